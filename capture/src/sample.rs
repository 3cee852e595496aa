//! The bus as a waveform shows it.

use crate::time::Time;

/// The level of a pin. A pin that nothing drives is high, because every bus pin has a pull-up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Level {
    /// A 0 in the file.
    Low,
    /// A 1 or a z in the file.
    High,
    /// An x in the file: the pin is not recorded, not yet initialised, or driven from both ends.
    Unknown,
}

impl Level {
    /// The level that a character of Verilog, or of VHDL's `std_logic`, stands for.
    #[inline]
    pub(crate) fn from_character(character: u8) -> Option<Self> {
        match character {
            b'0' | b'l' | b'L' => Some(Self::Low),
            b'1' | b'h' | b'H' | b'z' | b'Z' => Some(Self::High),
            b'x' | b'X' | b'u' | b'U' | b'w' | b'W' | b'-' => Some(Self::Unknown),
            _ => None,
        }
    }
}

impl From<bool> for Level {
    fn from(high: bool) -> Self {
        if high { Self::High } else { Self::Low }
    }
}

/// The levels of the four bus pins. They hold from this sample's time until the next sample's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sample {
    /// When the pins took these levels.
    pub time: Time,
    /// Chip select, active low.
    pub cs: Level,
    /// The write clock.
    pub wr: Level,
    /// The read clock. It is always high in a capture that did not record it.
    pub rd: Level,
    /// The data line.
    pub data: Level,
}
