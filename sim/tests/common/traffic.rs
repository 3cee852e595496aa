//! Any master's traffic, made from a seed.

use ht162x_sim::{Sample, Time};
use ht162x_spec::Command;
use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};

pub fn rng(seed: u64) -> TestRng {
    TestRng::from_seed(RngAlgorithm::ChaCha, &[seed.to_le_bytes(); 4].concat())
}

/// Draws a waveform, with each phase from `shortest` to twice that.
pub struct Pen {
    pub samples: Vec<Sample>,
    rng: TestRng,
    shortest: Time,
}

impl Pen {
    pub fn new(seed: u64, shortest: Time) -> Self {
        let high = true.into();
        let idle = Sample { time: Time::ZERO, cs: high, wr: high, rd: high, data: high };
        Self { samples: vec![idle], rng: rng(seed), shortest }
    }

    fn pick(&mut self, below: u64) -> u64 {
        self.rng.next_u64() % below
    }

    pub fn now(&self) -> Time {
        self.samples.last().unwrap().time
    }

    /// Half of all phases are the shortest.
    fn step(&mut self, change: impl FnOnce(&mut Sample)) {
        let extra = self.pick(2) * self.pick(self.shortest.ps());
        self.rest(self.shortest + Time::from_ps(extra));
        change(self.samples.last_mut().unwrap());
    }

    pub fn rest(&mut self, time: Time) {
        self.samples.push(Sample { time: self.now() + time, ..*self.samples.last().unwrap() });
    }

    pub fn select(&mut self, selected: bool) {
        self.step(|pins| pins.cs = (!selected).into());
    }

    /// A pulse on WR for each 0 or 1, and on RD for each r.
    pub fn bits(&mut self, bits: &str) {
        for bit in bits.chars() {
            if bit == 'r' {
                [false, true].into_iter().for_each(|high| self.step(|pins| pins.rd = high.into()));
            } else {
                self.step(|pins| (pins.wr, pins.data) = (false.into(), (bit == '1').into()));
                self.step(|pins| pins.wr = true.into());
            }
        }
    }

    pub fn transaction(&mut self, bits: &str) {
        self.select(true);
        self.bits(bits);
        self.select(false);
    }

    /// A transaction of any kind, which may be cut short or padded; or clocks with CS high.
    pub fn anything(&mut self) {
        let codes: Vec<u8> = Command::all().map(Command::code).collect();
        let address = self.pick(64);
        let kind = self.pick(9);
        let mut bits = match kind {
            0 | 1 => "100".into(),
            2..=5 => format!("101{address:06b}"),
            6 | 7 => format!("110{address:06b}"),
            _ => format!("{:03b}", self.pick(8)),
        };
        let longest = [1, 4, 70][self.pick(16) as usize * 3 / 15 % 3];
        for _ in 0..1 + self.pick(longest) {
            let any = self.pick(512);
            let nibble = self.pick(16);
            // The first four switch the glass on and off.
            let known =
                u64::from(codes[self.pick([4, 21][any as usize % 2]) as usize]) << 1 | any >> 8;
            bits += &match kind {
                0 => format!("{known:09b}"),
                1 | 8 => format!("{:09b}", if nibble < 8 { any } else { known }),
                5 => format!("rrrr{nibble:04b}"),
                6 | 7 => "rrrr".into(),
                _ => format!("{nibble:04b}"),
            };
        }
        match self.pick(8) {
            0 => bits.truncate(self.pick(bits.len() as u64) as usize),
            1 => bits += &"0000000"[self.pick(7) as usize..],
            2 => bits
                .insert(self.pick(bits.len() as u64) as usize, ['r', '1'][self.pick(2) as usize]),
            3 => self.bits(&bits[..3]),
            // As SPI mode 0 leaves it.
            4 => self.step(|pins| pins.wr = false.into()),
            _ => {}
        }
        self.transaction(&bits);
    }
}

/// The bits that write these nibbles from an address on.
pub fn write(address: u8, nibbles: impl IntoIterator<Item = u8>) -> String {
    let nibbles = nibbles.into_iter().map(|nibble| format!("{:04b}", nibble.reverse_bits() >> 4));
    format!("101{address:06b}{}", nibbles.collect::<String>())
}
