//! Bus traffic for the tap: generated, and from other people's captures.

use std::path::{Path, PathBuf};

use fastrand::Rng;
use ht162x_check::capture::{Capture, Level, Sample, Selection, Time};
use ht162x_spec::{Chip, Ram, Supply};
use serde_json::Value;

/// The bits of a transaction that writes these nibbles.
pub fn write(address: u8, nibbles: impl IntoIterator<Item = u8>) -> String {
    let nibbles = nibbles.into_iter().map(|nibble| format!("{:04b}", nibble.reverse_bits() >> 4));
    format!("101{address:06b}{}", String::from_iter(nibbles))
}

/// The bits of a transaction that sends one command.
pub fn command(code: u8) -> String {
    format!("100{code:08b}0")
}

/// The transactions that write all of a RAM, in pieces of this many nibbles.
pub fn frame(ram: Ram, piece: u8) -> Vec<String> {
    let starts = (0..ram.family().nibbles()).step_by(piece.into());
    starts.map(|start| write(start, (start..start + piece).filter_map(|at| ram.get(at)))).collect()
}

/// Any ID and any length, so some wrap round the RAM and some end within a nibble.
pub fn random_transaction(rng: &mut Rng) -> String {
    let id = rng.choice(["101", "101", "101", "100", "110", ""]).unwrap();
    let longest = rng.choice([3, 20, 20, 600]).unwrap();
    id.chars().chain((0..rng.usize(..longest)).map(|_| rng.digit(2))).collect()
}

/// How a driver moves its pins, in nanoseconds.
#[derive(Clone, Copy, Debug)]
pub struct Timing {
    pub low: u64,
    pub high: u64,
    /// From the fall of WR until DATA changes. A negative time is before the fall.
    pub data_delay: i64,
    /// From the fall of CS to the first fall of WR, and also from the last rise of WR to CS's rise.
    pub select: u64,
    pub gap: u64,
}

/// A waveform that is being built. It begins with an idle bus.
pub struct Wave {
    pub samples: Vec<Sample>,
}

impl Wave {
    pub fn new() -> Self {
        let high = Level::High;
        Self {
            samples: vec![Sample { time: Time::ZERO, cs: high, wr: high, rd: high, data: high }],
        }
    }

    /// The time of the last sample, in nanoseconds.
    pub fn end(&self) -> u64 {
        self.samples[self.samples.len() - 1].time.ns()
    }

    /// Adds a sample so many nanoseconds after the last one.
    pub fn after(&mut self, ns: u64, change: impl FnOnce(&mut Sample)) {
        let mut sample = self.samples[self.samples.len() - 1];
        sample.time = sample.time + Time::from_ns(ns);
        change(&mut sample);
        self.samples.push(sample);
    }

    pub fn send(&mut self, bits: &str, timing: Timing) {
        let early = timing.data_delay.min(0).unsigned_abs();
        let late = timing.data_delay.max(0).unsigned_abs();
        self.after(timing.gap, |pins| pins.cs = Level::Low);
        let mut until_fall = timing.select.max(early);
        for bit in bits.chars().map(|bit| Level::from(bit == '1')) {
            self.after(until_fall - early, |pins| {
                pins.data = if late == 0 { bit } else { pins.data }
            });
            self.after(early, |pins| pins.wr = Level::Low);
            self.after(late, |pins| pins.data = bit);
            self.after(timing.low - late, |pins| pins.wr = Level::High);
            until_fall = timing.high;
        }
        self.after(timing.select, |pins| pins.cs = Level::High);
    }
}

pub fn captures() -> PathBuf {
    std::env::var_os("HT162X_CAPTURES").expect("set HT162X_CAPTURES").into()
}

/// Each outside capture, with its chip and the HEX of the RAM that it is known to leave.
pub fn outside_captures() -> Vec<(PathBuf, Chip, String)> {
    let expected = std::fs::read(captures().join("expected.json")).unwrap();
    let mut all = Vec::new();
    for case in serde_json::from_slice::<Vec<Value>>(&expected).unwrap() {
        let chip = Chip::new(case["chip"].as_str().unwrap().parse().unwrap(), Supply::V3);
        for file in case["files"].as_array().unwrap() {
            let ram = case["ram"].as_str().unwrap().into();
            all.push((captures().join(file.as_str().unwrap()), chip, ram));
        }
    }
    assert!(!all.is_empty());
    all
}

pub fn samples_of(path: &Path) -> Vec<Sample> {
    Capture::open(path, &Selection::default()).unwrap().map(Result::unwrap).collect()
}
