//! A UART that follows its host's rate: eight data bits, no parity, one stop bit.

mod baud_detector;
mod receiver;
mod transmitter;

use ht162x_spec::{Hertz, link::SLOWEST_BAUD};

pub use {receiver::Receiver, transmitter::Transmitter};

/// The range of baud rates that a UART is built for.
#[derive(Clone, Copy)]
pub struct BaudRange {
    /// The cycles that nine bits take at power-up. That is also the length of one bit in ninths of
    /// a cycle.
    first: u64,
    /// The cycles that nine bits take at the slowest rate that the UART can follow.
    longest: u64,
    follows: bool,
}

impl BaudRange {
    /// The UART starts at `baud`. It stays there unless it `follows` the host.
    pub fn new(clock: Hertz, baud: u32, follows: bool) -> Self {
        let nine_bits = |baud: u32| (9.0 * f64::from(clock.0) / f64::from(baud)).round() as u64;
        // A host may be 2% slow.
        let slowest = if follows { baud.min(SLOWEST_BAUD) * 49 / 50 } else { baud };
        Self { first: nine_bits(baud), longest: nine_bits(slowest), follows }
    }
}
