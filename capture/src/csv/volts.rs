//! Finds the two levels of an oscilloscope's channel, and turns its voltages into logic.

use std::fmt;

use crate::Level;
use crate::number::scaled;

/// Voltages are counted in steps of so many millivolts, up to so many either side of ground.
const STEP: i32 = 10;
const RANGE: i32 = 50_000;
/// Levels that are closer together are one level and its noise.
const LEAST_SWING: i32 = 200;
/// In a long record, so many samples at either extreme may be spikes, and set no level.
const SPIKES: u64 = 4;
/// No part takes more than this for a low.
const MOST_LOW: i32 = 1000;

/// A cell in units of ten to the `power` millivolts. Past the screen's edge, some write infinity.
pub fn millivolts(cell: &[u8], power: i32) -> Option<i32> {
    let voltage = scaled(cell, power).or_else(|| {
        let size = cell.strip_prefix(b"-");
        let word = size.or(cell.strip_prefix(b"+")).unwrap_or(cell);
        let words = ["inf", "infinity", "\u{221e}"];
        let is_infinite = words.iter().any(|it| it.as_bytes().eq_ignore_ascii_case(word));
        is_infinite.then_some(if size.is_some() { i128::MIN } else { i128::MAX })
    })?;
    Some(voltage.clamp((-RANGE).into(), RANGE.into()) as i32)
}

/// How often a channel was at each voltage.
pub struct Histogram(Vec<u64>);

impl Histogram {
    pub fn new() -> Self {
        Self(vec![0; (2 * RANGE / STEP) as usize + 1])
    }

    pub fn add(&mut self, millivolts: i32) {
        if millivolts.abs() < RANGE {
            self.0[((millivolts + RANGE + STEP / 2) / STEP) as usize] += 1;
        }
    }

    /// The levels are the medians of the voltages below and above the point half-way between
    /// them. That holds for a pin that is almost always idle, and whatever its edges overshoot.
    pub fn swing(&self) -> Swing {
        let (counts, total) = (&self.0, self.0.iter().sum::<u64>());
        let spikes = SPIKES.min(total / 500);
        let Some((mut low, mut high)) =
            nth(counts, spikes).zip(nth(counts, total.saturating_sub(spikes + 1)))
        else {
            return Swing::Steady(0);
        };
        for _ in 0..8 {
            let (below, above) = counts.split_at((low + high).div_ceil(2));
            low = median(below).unwrap_or(low);
            high = median(above).map_or(high, |step| below.len() + step);
        }
        let voltage = |step: usize| step as i32 * STEP - RANGE;
        let (low, high) = (voltage(low), voltage(high));
        if high - low >= LEAST_SWING && low <= MOST_LOW.max(high / 2) && high > LEAST_SWING {
            return Swing::Between(low, high);
        }
        Swing::Steady(median(counts).map_or(0, voltage))
    }
}

/// The step of the sample that has so many below it.
fn nth(counts: &[u64], below: u64) -> Option<usize> {
    let mut sum = 0;
    counts.iter().position(|count| {
        sum += count;
        sum > below
    })
}

fn median(counts: &[u64]) -> Option<usize> {
    nth(counts, counts.iter().sum::<u64>() / 2)
}

/// A channel's levels, in millivolts.
#[derive(Clone, Copy)]
pub enum Swing {
    Steady(i32),
    Between(i32, i32),
}

impl Swing {
    pub fn high(self) -> Option<i32> {
        match self {
            Self::Steady(level) => (level > MOST_LOW).then_some(level),
            Self::Between(_, high) => Some(high),
        }
    }

    /// Where it falls, and where it rises. Two and three fifths delay both edges alike, and a
    /// 3.3 V high still counts on a line that is pulled up to 5 V.
    fn thresholds(low: i32, high: i32) -> (i32, i32) {
        (low + (high - low) * 2 / 5, low + (high - low) * 3 / 5)
    }

    pub fn level(self, millivolts: i32, before: Level) -> Level {
        let Self::Between(low, high) = self else { return self.high().is_some().into() };
        let (falls, rises) = Self::thresholds(low, high);
        match before {
            Level::High => millivolts > falls,
            Level::Low => millivolts >= rises,
            Level::Unknown => 2 * millivolts > low + high,
        }
        .into()
    }
}

impl fmt::Display for Swing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let volts = |millivolts: i32| format!("{:.2} V", f64::from(millivolts) / 1e3);
        match *self {
            Self::Steady(level) => {
                let taken = if self.high().is_some() { "high" } else { "low" };
                write!(f, "stays at {}, taken as {taken}", volts(level))
            }
            Self::Between(low, high) => {
                let (falls, rises) = Self::thresholds(low, high);
                let [low, high, falls, rises] = [low, high, falls, rises].map(volts);
                write!(f, "swings from {low} to {high}; thresholds {rises} rising, {falls} falling")
            }
        }
    }
}
