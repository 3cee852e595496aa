//! Finds the two levels of an oscilloscope's channel, and turns its voltages into logic.
//! All voltages here are in millivolts.

use std::fmt;

use crate::sample::Level;

/// The width of each of a histogram's bins.
const BIN: i32 = 10;
/// A voltage this far from ground, or further, counts as off the screen.
const RANGE: i32 = 50_000;
/// Two levels that are closer together than this are one level and its noise.
const LEAST_SWING: i32 = 200;
/// In a long record, this many samples at either extreme may be spikes, and are ignored.
const SPIKES: u64 = 4;
/// No part takes a higher voltage than this for a low.
const HIGHEST_LOW: i32 = 1000;

/// How many of a channel's samples were at each voltage.
pub struct VoltageHistogram(Vec<u64>);

impl VoltageHistogram {
    pub fn new() -> Self {
        Self(vec![0; (2 * RANGE / BIN) as usize + 1])
    }

    pub fn add(&mut self, millivolts: i32) {
        if millivolts.saturating_abs() < RANGE {
            self.0[((millivolts + RANGE + BIN / 2) / BIN) as usize] += 1;
        }
    }

    /// Finds the low and the high. They are the medians of the samples below and above the point
    /// half-way between them. That works for a pin that is almost always idle, and it is not moved
    /// by overshoot.
    pub fn swing(&self) -> Swing {
        let counts = &self.0;
        let total = counts.iter().sum::<u64>();
        let spikes = SPIKES.min(total / 500);
        let extremes =
            nth_bin(counts, spikes).zip(nth_bin(counts, total.saturating_sub(spikes + 1)));
        let Some((mut low_bin, mut high_bin)) = extremes else { return Swing::Steady(0) };
        for _ in 0..8 {
            let (below, above) = counts.split_at((low_bin + high_bin).div_ceil(2));
            low_bin = median_bin(below).unwrap_or(low_bin);
            high_bin = median_bin(above).map_or(high_bin, |bin| below.len() + bin);
        }
        let voltage = |bin: usize| bin as i32 * BIN - RANGE;
        let low = voltage(low_bin);
        let high = voltage(high_bin);
        if high - low >= LEAST_SWING && low <= HIGHEST_LOW.max(high / 2) && high > LEAST_SWING {
            return Swing::Between { low, high };
        }
        Swing::Steady(median_bin(counts).map_or(0, voltage))
    }
}

/// The bin of the sample that has `n` lower samples.
fn nth_bin(counts: &[u64], n: u64) -> Option<usize> {
    let mut sum = 0;
    counts.iter().position(|count| {
        sum += count;
        sum > n
    })
}

fn median_bin(counts: &[u64]) -> Option<usize> {
    nth_bin(counts, counts.iter().sum::<u64>() / 2)
}

/// The voltages at which a channel rests.
#[derive(Clone, Copy)]
pub enum Swing {
    /// The channel never changes its level.
    Steady(i32),
    Between {
        low: i32,
        high: i32,
    },
}

impl Swing {
    /// The voltage of the channel's high, unless it is always low.
    pub fn high(self) -> Option<i32> {
        match self {
            Self::Steady(level) => (level > HIGHEST_LOW).then_some(level),
            Self::Between { high, .. } => Some(high),
        }
    }

    /// The logic level at this voltage. Between the two thresholds, it stays as it was `before`.
    pub fn level(self, millivolts: i32, before: Level) -> Level {
        let Self::Between { low, high } = self else { return self.high().is_some().into() };
        let (falling, rising) = thresholds(low, high);
        match before {
            Level::High => millivolts > falling,
            Level::Low => millivolts >= rising,
            Level::Unknown => millivolts > low.midpoint(high),
        }
        .into()
    }
}

/// The thresholds for a falling edge and a rising edge: two fifths and three fifths of the swing.
/// They delay both edges equally, and a 3.3 V high still counts on a line that is pulled up to 5 V.
fn thresholds(low: i32, high: i32) -> (i32, i32) {
    (low + (high - low) * 2 / 5, low + (high - low) * 3 / 5)
}

impl fmt::Display for Swing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let volts = |millivolts: i32| format!("{:.2} V", f64::from(millivolts) / 1e3);
        match *self {
            Self::Steady(level) => {
                let taken = if self.high().is_some() { "high" } else { "low" };
                write!(f, "stays at {}, taken as {taken}", volts(level))
            }
            Self::Between { low, high } => {
                let (falling, rising) = thresholds(low, high);
                let [low, high, falling, rising] = [low, high, falling, rising].map(volts);
                write!(
                    f,
                    "swings from {low} to {high}; thresholds {rising} rising, {falling} falling"
                )
            }
        }
    }
}
