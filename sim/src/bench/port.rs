//! The host's serial port, and the line's faults.

use std::io;

use super::Conditions;

/// On a bad line, one byte in so many has a bit flipped.
const DAMAGED_ONE_IN: u32 = 61;

/// The simulated host's serial port: its baud rate, and the damage that the line does to its bytes.
pub struct HostPort {
    /// The rate that the host has asked for.
    pub baud: u32,
    /// The rate on the wire.
    pub true_baud: u32,
    pub conditions: Conditions,
    /// Bytes so far, both ways.
    carried: u32,
}

impl HostPort {
    pub fn new(baud: u32, conditions: Conditions) -> Self {
        let mut port = Self { baud, true_baud: baud, conditions, carried: 0 };
        port.set(conditions.host_baud.unwrap_or(baud));
        port
    }

    pub fn set(&mut self, baud: u32) {
        self.baud = baud;
        self.true_baud = (f64::from(baud) * (1.0 + self.conditions.baud_error)).round() as u32;
    }

    /// As [`set`](Self::set), unless the host's driver refuses.
    pub fn request(&mut self, baud: u32) -> io::Result<()> {
        let fastest = self.conditions.fastest_baud.unwrap_or(u32::MAX);
        if baud != self.baud && !(1..=fastest).contains(&baud) {
            return Err(io::ErrorKind::InvalidInput.into());
        }
        self.set(baud);
        Ok(())
    }

    /// Returns a byte as it arrives at the other end of the line, which may have damaged it.
    pub fn carry(&mut self, byte: u8) -> u8 {
        self.carried = self.carried.wrapping_add(1);
        let bad = self.conditions.clean_baud.is_some_and(|clean| self.baud > clean);
        byte ^ u8::from(bad && self.carried.is_multiple_of(DAMAGED_ONE_IN)) << (self.carried % 8)
    }
}
