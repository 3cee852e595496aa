//! A generated driver: a start-up and some writes, with legal times that are its own.

use fastrand::Rng;
use ht162x_spec::{Chip, Family, Rule};

use crate::wave::Wave;

pub const NAMES: [&str; 4] = ["CS", "WR", "DATA", "RD"];
pub const CS: usize = 0;
pub const WR: usize = 1;
pub const DATA: usize = 2;
pub const RD: usize = 3;

/// Its times are in ns.
pub struct Driver {
    pub chip: Chip,
    /// The bits on WR of each transaction.
    pub transactions: Vec<Vec<u8>>,
    cs_high: u64,
    cs_setup: u64,
    cs_hold: u64,
    pub low: u64,
    high: u64,
    /// From the fall of WR to the change of DATA. A negative time is before the fall.
    pub data_delay: i64,
    /// The low and the high phase of RD, if it ends with a read.
    read: Option<(u64, u64)>,
}

fn bits(value: u8, count: u8) -> impl Iterator<Item = u8> {
    (0..count).rev().map(move |bit| value >> bit & 1)
}

impl Driver {
    /// `constant` gives the code that the driver sends for each command.
    pub fn new(chip: Chip, random: &mut Rng, constant: impl Fn(u8) -> u8) -> Self {
        let bias = (chip.family() == Family::Ht1621).then_some(0x29);
        let codes = Vec::from_iter(bias.into_iter().chain([0x18, 0x01, 0x03]).map(constant));
        let mut transactions = Vec::from_iter(codes.chunks(random.usize(1..=4)).map(|codes| {
            bits(0b100, 3).chain(codes.iter().flat_map(|&it| bits(it, 8).chain([0]))).collect()
        }));
        let nibbles = chip.family().nibbles();
        for write in 0..random.u8(4..8) {
            let count = random.u8(1..=8);
            // The last address is always used, as it is by a driver that fills the glass.
            let address = if write == 0 { nibbles - count } else { random.u8(..=nibbles - count) };
            let data = Vec::from_iter((0..count).flat_map(|_| bits(random.u8(1..16), 4)));
            transactions.push(bits(0b101, 3).chain(bits(address, 6)).chain(data).collect());
        }
        Self {
            chip,
            transactions,
            cs_high: random.u64(3000..50_000),
            cs_setup: random.u64(1000..5000),
            cs_hold: random.u64(1000..5000),
            low: random.u64(3500..9000),
            high: random.u64(3500..9000),
            data_delay: [0, 200, -200][random.usize(..3)],
            read: None,
        }
    }

    /// A period cannot be too short while both of its phases are long enough.
    pub fn can_break(&self, rule: Rule) -> bool {
        self.chip.limit(rule).is_some() && !matches!(rule, Rule::WrPeriod | Rule::RdPeriod)
    }

    /// Makes one time 10% to 90% of its limit.
    pub fn breaking(mut self, rule: Rule, random: &mut Rng) -> Self {
        let short = self.chip.limit(rule).unwrap().as_nanos() as u64 * random.u64(10..90) / 100;
        match rule {
            Rule::CsHigh => self.cs_high = short,
            Rule::CsSetup => {
                self.cs_setup = short;
                self.data_delay = 0;
            }
            Rule::CsHold => self.cs_hold = short,
            Rule::WrLow => self.low = short,
            Rule::WrHigh => self.high = short,
            Rule::DataSetup => self.data_delay = (self.low - short) as i64,
            Rule::DataHold => self.data_delay = -((self.high - short) as i64),
            Rule::RdLow => self.read = Some((short, 15_000)),
            Rule::RdHigh => self.read = Some((15_000, short)),
            _ => unreachable!("see can_break"),
        }
        self
    }

    pub fn wave(&self) -> Wave {
        let mut wave = Wave::idle();
        for bits in &self.transactions {
            wave = self.send(wave, bits).wait(self.cs_hold).cs(1);
        }
        if let Some((low, high)) = self.read {
            wave = self.send(wave, &[1, 1, 0, 0, 0, 0, 0, 0, 0]).wait(15_000).data(1);
            wave = (0..3).fold(wave, |wave, _| wave.wait(high).rd(0).wait(low).rd(1));
            wave = wave.wait(self.cs_hold).cs(1);
        }
        wave.wait(10_000)
    }

    fn send(&self, wave: Wave, bits: &[u8]) -> Wave {
        let mut wave = wave.wait(self.cs_high).cs(0);
        let delay = self.data_delay.unsigned_abs();
        for (index, &bit) in bits.iter().enumerate() {
            let before = if index == 0 { self.cs_setup } else { self.high };
            wave = if self.data_delay < 0 {
                let early = delay.min(before);
                wave.wait(before - early).data(bit).wait(early).wr(0).wait(self.low).wr(1)
            } else {
                wave.wait(before).wr(0).wait(delay).data(bit).wait(self.low - delay).wr(1)
            };
        }
        wave
    }
}
