//! Simulated and recorded time.

use std::fmt;
use std::ops::{Add, Sub};
use std::time::Duration;

/// A time since the start of a waveform, or the span between two such times.
///
/// It counts picoseconds, because an analyser's samples do not fall on whole nanoseconds. Addition
/// and subtraction saturate, so they never panic.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Time(u64);

impl Time {
    /// The start of a waveform.
    pub const ZERO: Self = Self(0);
    /// The latest possible time, about 213 days.
    pub const MAX: Self = Self(u64::MAX);

    /// A time of this many picoseconds.
    pub const fn from_ps(ps: u64) -> Self {
        Self(ps)
    }

    /// A time of this many nanoseconds.
    pub const fn from_ns(ns: u64) -> Self {
        Self(ns.saturating_mul(1000))
    }

    /// The time in picoseconds.
    pub const fn ps(self) -> u64 {
        self.0
    }

    /// The time in whole nanoseconds, rounded down.
    pub const fn ns(self) -> u64 {
        self.0 / 1000
    }

    /// The time in seconds.
    pub fn seconds(self) -> f64 {
        self.0 as f64 / 1e12
    }

    /// The time as reports write it.
    #[doc(hidden)]
    pub fn stamp(self) -> Stamp {
        Stamp(self)
    }
}

/// Prints a time as every report does: `1.250000 ms`. With `{:#}` it is padded, so that the times
/// on successive lines align.
#[derive(Clone, Copy)]
pub struct Stamp(Time);

impl fmt::Display for Stamp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let ns = self.0.ns();
        let digits = if f.alternate() { 7 } else { 1 };
        write!(f, "{:digits$}.{:06} ms", ns / 1_000_000, ns % 1_000_000)
    }
}

impl From<Duration> for Time {
    fn from(duration: Duration) -> Self {
        Self::from_ns(duration.as_nanos().try_into().unwrap_or(u64::MAX))
    }
}

impl From<Time> for Duration {
    fn from(time: Time) -> Self {
        Self::from_nanos(time.ns())
    }
}

impl Add for Time {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(self.0.saturating_add(other.0))
    }
}

impl Sub for Time {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(self.0.saturating_sub(other.0))
    }
}

impl fmt::Display for Time {
    /// Prints the time to the nanosecond, in the largest unit that leaves a whole part: `3.34 us`.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let units = [(1_000_000_000, "s"), (1_000_000, "ms"), (1000, "us")];
        let (size, unit) = units.into_iter().find(|unit| self.ns() >= unit.0).unwrap_or((1, "ns"));
        f.pad(&format!("{} {unit}", self.ns() as f64 / size as f64))
    }
}
