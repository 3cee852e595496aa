//! The values that commands select.

use core::fmt;

/// Where the system clock comes from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum ClockSource {
    /// The oscillator on the chip.
    #[default]
    Rc,
    /// A 32.768 kHz crystal. The 1622 has no pins for one.
    Crystal,
    /// A clock on OSCI: 256 kHz for a 1621, 32 kHz for a 1622.
    External,
}

/// The share of the LCD voltage across a dark segment. A 1622 is fixed at a quarter.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Bias {
    /// 1/2.
    Half = 2,
    /// 1/3.
    #[default]
    Third = 3,
}

/// How many COM outputs a 1621 scans. A 1622 always scans eight.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Coms {
    /// COM0 and COM1.
    Two = 2,
    /// COM0 to COM2.
    Three = 3,
    /// COM0 to COM3.
    #[default]
    Four = 4,
}

/// The buzzer's frequency.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Pitch {
    /// 2 kHz.
    Low = 2000,
    /// 4 kHz.
    High = 4000,
}

/// The frequency of the time base, named for its hertz. The watchdog runs out after four periods.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs)]
pub enum Rate {
    F1,
    F2,
    F4,
    F8,
    F16,
    F32,
    F64,
    F128,
}

impl Bias {
    /// 2 for 1/2, 3 for 1/3.
    pub const fn denominator(self) -> u8 {
        self as u8
    }
}

impl fmt::Display for Bias {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "1/{}", self.denominator())
    }
}

impl Coms {
    /// The setting that scans `count` COM outputs, if there is one.
    pub fn new(count: u8) -> Option<Self> {
        [Self::Two, Self::Three, Self::Four].into_iter().find(|coms| coms.count() == count)
    }

    /// 2, 3 or 4.
    pub const fn count(self) -> u8 {
        self as u8
    }
}

impl Pitch {
    /// The nominal frequency.
    pub const fn hertz(self) -> u32 {
        self as u32
    }
}

impl Rate {
    /// Every rate, from the slowest.
    pub const ALL: [Self; 8] =
        [Self::F1, Self::F2, Self::F4, Self::F8, Self::F16, Self::F32, Self::F64, Self::F128];

    /// Periods of the time base after which the watchdog runs out.
    pub const WATCHDOG_PERIODS: u32 = 4;

    /// The nominal frequency.
    pub const fn hertz(self) -> u32 {
        1 << self as u32
    }
}
