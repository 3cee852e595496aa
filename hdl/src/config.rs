//! The blocks' parameters, and the checks that refuse impossible ones.

use std::time::Duration;

use ht162x_spec::link::{MAX_LANES, SLOWEST_BAUD};
use ht162x_spec::{Cycles, Hertz};
use rust_hdl::prelude::*;

/// Why a block cannot be built.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ConfigError {
    /// There are no lanes, or too many.
    #[error("cannot drive {0} lanes; ask for 1 to {MAX_LANES}")]
    Lanes(usize),
    /// A slave was given more than one lane.
    #[error("a slave stands in for one chip; ask for one lane")]
    OneLane,
    /// The clock cannot keep the bus timing.
    #[error(
        "a clock of {0} is too slow to keep every WR phase under 125 us; use {SLOWEST_CLOCK} or more"
    )]
    SlowClock(Hertz),
    /// The clock would overflow the counters.
    #[error("a clock of {0} is too fast for the counters; divide it to {FASTEST_CLOCK} or less")]
    FastClock(Hertz),
    /// The clock does not divide to the baud rate.
    #[error(
        "a clock of {clock} cannot make {baud} baud; choose a rate from {SLOWEST_BAUD} to an \
         eighth of the clock that divides it to within 1%, such as 1000000"
    )]
    Baud {
        /// The clock frequency.
        clock: Hertz,
        /// The rate asked for.
        baud: u32,
    },
    /// The baud rate is out of the clock's reach.
    #[error(
        "a clock of {clock} cannot make {baud} baud; choose a rate from {SLOWEST_BAUD} to {}",
        clock.0 / 8
    )]
    Rate {
        /// The clock.
        clock: Hertz,
        /// The rate asked for.
        baud: u32,
    },
    /// The text cannot name a Verilog module.
    #[error(
        "{0:?} cannot name a Verilog module; use up to 64 letters, digits and _, starting with a \
         letter, and no keyword"
    )]
    Name(String),
    /// A signal of the module has this name.
    #[error("{0:?} names one of the module's own signals, which Verilator rejects; choose another")]
    NameTaken(String),
}

/// Where DATA changes direction, a WR phase lasts three times the shortest phase. At a slower clock
/// that would exceed 125 us.
const SLOWEST_CLOCK: Hertz = Hertz(50_000);
const FASTEST_CLOCK: Hertz = Hertz(250_000_000);

pub(crate) fn check_clock(clock: Hertz) -> Result<(), ConfigError> {
    match clock {
        _ if clock < SLOWEST_CLOCK => Err(ConfigError::SlowClock(clock)),
        _ if clock > FASTEST_CLOCK => Err(ConfigError::FastClock(clock)),
        _ => Ok(()),
    }
}

fn check_baud(clock: Hertz, baud: u32) -> Result<(), ConfigError> {
    let fits = (SLOWEST_BAUD..=clock.0 / 8).contains(&baud);
    fits.then_some(()).ok_or(ConfigError::Rate { clock, baud })
}

/// Checks that a UART bit lasts at least eight cycles, and a whole number of cycles to within 1%.
pub(crate) fn check_whole_bits(clock: Hertz, baud: u32) -> Result<(), ConfigError> {
    let exact = f64::from(clock.0) / f64::from(baud);
    let fits = check_baud(clock, baud).is_ok() && (exact.round() / exact - 1.0).abs() <= 0.01;
    fits.then_some(()).ok_or(ConfigError::Baud { clock, baud })
}

/// The parameters of a [`Bridge`](crate::Bridge): its clock, its UART, its lanes and its optional
/// features.
#[derive(Clone, Copy, Debug)]
pub struct LinkConfig {
    pub(crate) clock: Hertz,
    pub(crate) baud: u32,
    pub(crate) lanes: Lanes,
    /// The UART follows the host to any rate from 115200 baud to an eighth of the clock. Default:
    /// on.
    pub any_rate: bool,
    /// The host can turn the refresh on. Default: on.
    pub refresh: bool,
    /// Each lane's DATA is read from a [`Slave`](crate::Slave) inside, and not from its pin. Default: off.
    pub loopback: bool,
    /// A listener measures the age of the RAM apart from the age of the image. Default: on.
    #[doc(hidden)]
    pub ram_age: bool,
    /// The board's number in the status report: one more than its index in
    /// [`BOARDS`](ht162x_spec::link::BOARDS), or 0 for none.
    pub board: u8,
    /// The size of the request buffer in bytes, a power of two.
    pub(crate) inbox: u16,
}

impl LinkConfig {
    /// The default configuration for this clock, power-up baud rate and number of lanes.
    ///
    /// # Errors
    ///
    /// If the clock is not from 50 kHz to 250 MHz, or `baud` is not from 115200 to an eighth of the
    /// clock.
    pub fn new(clock: Hertz, baud: u32, lanes: Lanes) -> Result<Self, ConfigError> {
        check_clock(clock)?;
        check_baud(clock, baud)?;
        Ok(Self {
            clock,
            baud,
            lanes,
            any_rate: true,
            refresh: true,
            loopback: false,
            ram_age: true,
            board: 0,
            inbox: 8192,
        })
    }

    /// Sets the size of the request buffer, to save RAM blocks. The size is the largest of 1024,
    /// 2048, 4096 and 8192 bytes that does not exceed `bytes`, and at least 1024. Each 4096 bytes
    /// take nine blocks.
    #[must_use]
    pub fn with_inbox(self, bytes: u16) -> Self {
        Self { inbox: 1 << bytes.clamp(1024, 8192).ilog2(), ..self }
    }

    /// Shrinks the design for tests. With the slowest clock and a small request buffer, a refresh
    /// or an overflow takes few cycles. The baud rate is then too slow for a real host's timeouts.
    #[doc(hidden)]
    pub fn miniature(self) -> Self {
        Self { clock: SLOWEST_CLOCK, baud: SLOWEST_CLOCK.0 / 8, inbox: 128, ..self }
    }

    /// The clock.
    pub fn clock(self) -> Hertz {
        self.clock
    }

    /// The baud rate at power-up.
    pub fn baud(self) -> u32 {
        self.baud
    }

    /// How many lanes there are.
    pub fn lanes(self) -> Lanes {
        self.lanes
    }
}

/// A number of lanes, from 1 to 16. A lane is one chip's connection to the FPGA.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Lanes(usize);

impl Lanes {
    /// A single chip.
    pub const ONE: Self = Self(1);

    /// Checks a number of lanes.
    ///
    /// # Errors
    ///
    /// If `count` is not from 1 to 16.
    pub fn new(count: usize) -> Result<Self, ConfigError> {
        (1..=MAX_LANES).contains(&count).then_some(Self(count)).ok_or(ConfigError::Lanes(count))
    }

    /// The number of lanes.
    pub const fn count(self) -> usize {
        self.0
    }

    /// A mask with one bit set for each lane.
    pub(crate) const fn mask(self) -> u64 {
        (1 << self.0) - 1
    }

    /// The highest lane's number.
    pub(crate) const fn last(self) -> u64 {
        self.0 as u64 - 1
    }
}

/// A constant with this value.
pub fn constant<const N: usize>(value: impl Into<u64>) -> Constant<Bits<N>> {
    Constant::new(bits(value.into()))
}

/// A mask of the bits that the numbers up to `most` need. If a counter is masked with it, synthesis
/// drops the counter's other bits.
pub fn ones_up_to<const N: usize>(most: u64) -> Constant<Bits<N>> {
    constant((most + 1).next_power_of_two() - 1)
}

/// The count to give a `Timer` so that it waits at least `time`.
pub fn delay<const N: usize>(clock: Hertz, time: Duration) -> Constant<Bits<N>> {
    constant(clock.at_least(time).max(Cycles::SHORTEST_PHASE).0)
}
