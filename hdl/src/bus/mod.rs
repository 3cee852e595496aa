//! Both ends of the bus. `pacer` times the master's pins, and `decoder` decodes the slave's.

#![allow(missing_docs, reason = "`LogicStruct` derives public methods that have none")]

mod decoder;
mod master;
mod pacer;
mod slave;
mod switches;
mod synchronizer;

use rust_hdl::prelude::*;

pub use master::Master;
pub use slave::Slave;

/// The bus outputs. Each comes straight from a register, and starts idle.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Pins {
    /// CS of each lane.
    pub cs_n: Bits<16>,
    /// WR, shared.
    pub wr_n: Bit,
    /// RD, shared.
    pub rd_n: Bit,
    /// DATA of each lane, for its pad to drive while `drive` is high.
    pub data: Bits<16>,
    /// The enable of every DATA pad, and the direction of a level shifter.
    pub drive: Bit,
}

/// A nibble for each lane: bit n of a field belongs to lane n.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Nibbles {
    /// D0, first on the wire.
    pub d0: Bits<16>,
    /// D1.
    pub d1: Bits<16>,
    /// D2.
    pub d2: Bits<16>,
    /// D3.
    pub d3: Bits<16>,
}

/// The kinds of transaction.
#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
pub enum Kind {
    /// Sends `code`.
    Command,
    /// Writes `nibbles` to `address`.
    Write,
    /// Reads `address`.
    Read,
    /// Reads `address`, and writes it back with the bits of `mask` taken from `nibbles`.
    Modify,
}

/// A request to the [`Master`]: one command, or one address of a write, a read or a
/// read-modify-write.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Request {
    /// The kind of transaction.
    pub kind: Kind,
    /// The lanes whose CS falls.
    pub lanes: Bits<16>,
    /// The sender promises that the previous request had the same lanes and, unless this is a
    /// command, the previous address. This request then joins the previous transaction, if that is
    /// of the same kind and is still open.
    pub follows: Bit,
    /// The 8-bit code, for a command.
    pub code: Bits<8>,
    /// The RAM address.
    pub address: Bits<6>,
    /// The nibbles to write, for a write or a read-modify-write.
    pub nibbles: Nibbles,
    /// The bits that a read-modify-write replaces: bit 0 for D0.
    pub mask: Bits<4>,
}
