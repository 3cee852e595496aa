//! The bus as a waveform shows it.

use crate::Time;

/// The level of a pin. A released pin is high, because every bus pin has a pull-up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Level {
    /// 0.
    Low,
    /// 1 or z.
    High,
    /// x: not recorded, not yet initialised, or driven from both ends.
    Unknown,
}

impl From<bool> for Level {
    fn from(high: bool) -> Self {
        if high { Self::High } else { Self::Low }
    }
}

/// The four bus pins, from a moment until the next sample.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sample {
    /// When they took these levels.
    pub time: Time,
    /// Chip select, active low.
    pub cs: Level,
    /// The write clock.
    pub wr: Level,
    /// The read clock. High throughout where it was not recorded.
    pub rd: Level,
    /// The data line.
    pub data: Level,
}
