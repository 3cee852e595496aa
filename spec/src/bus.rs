//! The shape of a transaction: CS falls, three ID bits follow, then the rest.

use core::time::Duration;

/// The ID of a command transaction, high bit first.
pub const ID_COMMAND: u8 = 0b100;
/// The ID of a write, and of a read-modify-write.
pub const ID_WRITE: u8 = 0b101;
/// The ID of a read.
pub const ID_READ: u8 = 0b110;

/// Clocks that an ID takes.
pub const ID_BITS: u32 = 3;
/// Clocks that an address takes, high bit first.
pub const ADDRESS_BITS: u32 = 6;
/// Clocks that a command takes: its code, high bit first, and one bit that the chip ignores.
pub const COMMAND_BITS: u32 = 9;
/// Clocks that a nibble takes, D0 first.
pub const NIBBLE_BITS: u32 = 4;

/// Addresses that the counter runs through before it wraps, in both families.
pub const ADDRESSES: usize = 1 << ADDRESS_BITS;

/// The longest that WR may rest within a transaction.
pub const LONGEST_WR_PHASE: Duration = Duration::from_micros(125);
/// The time from power-up until CS may first fall.
pub const POWER_UP: Duration = Duration::from_millis(1);
