//! The chip's serial interface. It decodes the edges on the bus into commands and RAM accesses.

use std::sync::LazyLock;

use ht162x_spec::bus::{
    ADDRESS_BITS, ADDRESSES, COMMAND_BITS, ID_BITS, ID_COMMAND, ID_READ, ID_WRITE, NIBBLE_BITS,
};
use ht162x_spec::{Cell, Command, Family};

/// The levels of the three control pins CS, WR and RD at one moment. True is high.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ControlLevels {
    pub cs: bool,
    pub wr: bool,
    pub rd: bool,
}

/// A rise or a fall of one of the control pins CS, WR and RD.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BusEdge {
    CsFall,
    WrFall,
    WrRise,
    RdFall,
    RdRise,
    CsRise,
}

impl ControlLevels {
    pub const IDLE: Self = Self { cs: true, wr: true, rd: true };

    /// Calls `visit` for each edge between these levels and `next`, in the order in which the chip
    /// takes them. Clock edges are skipped while CS stays high.
    ///
    /// A clock edge at the same moment as a CS edge counts as inside the transaction. There is one
    /// exception: a clock edge at the rise of CS is skipped if no clock has risen since CS fell.
    /// `clocked` says whether one has.
    #[inline(always)]
    pub fn edges(self, next: Self, clocked: bool, mut visit: impl FnMut(BusEdge)) {
        if self.cs && !next.cs {
            visit(BusEdge::CsFall);
        }
        if !next.cs || (!self.cs && clocked) {
            if self.wr != next.wr {
                visit(if next.wr { BusEdge::WrRise } else { BusEdge::WrFall });
            }
            if self.rd != next.rd {
                visit(if next.rd { BusEdge::RdRise } else { BusEdge::RdFall });
            }
        }
        if !self.cs && next.cs {
            visit(BusEdge::CsRise);
        }
    }
}

/// What the serial interface has decoded at an edge, for the rest of the chip to act on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    /// The three ID bits are complete.
    Id(u8),
    /// The start address of a read or a write is complete.
    Address(u8),
    /// A command with this code is complete.
    Command(u8),
    /// A nibble is complete, and is to be stored at this address.
    Write { address: u8, nibble: u8 },
    /// The chip is to put this RAM bit on DATA.
    Read(Cell),
}

/// The part of a transaction that the next bits clocked by WR belong to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum ExpectedField {
    #[default]
    Id,
    Command,
    WriteAddress,
    ReadAddress,
    Nibble,
    /// A read is under way. Its bits are clocked by RD, so bits on WR complete nothing.
    Reading,
    /// The ID was not that of a command, a write or a read, so all further bits are ignored.
    Ignored,
}

/// The state machine of the chip's serial interface. It takes the edges of one transaction, and
/// returns an [`Action`] whenever a field is complete. Each edge of CS resets it.
#[derive(Clone, Copy, Debug, Default)]
pub struct Interface {
    field: ExpectedField,
    /// The shift register, which holds the bits of the current field so far.
    shift: u16,
    /// How many bits of the current field have arrived.
    bits: u32,
    address: u8,
    next_read_bit: u8,
    clocked: bool,
}

impl Interface {
    /// Whether WR or RD has risen since CS fell. A CS pulse without such a rise is not a
    /// transaction.
    pub fn clocked(&self) -> bool {
        self.clocked
    }

    /// How many bits WR has clocked in since the last complete field.
    pub fn spare_bits(&self) -> u32 {
        self.bits
    }

    /// Processes one edge. `data` is the level of DATA at that edge.
    #[inline(always)]
    pub fn step(&mut self, edge: BusEdge, data: bool) -> Option<Action> {
        self.clocked |= matches!(edge, BusEdge::WrRise | BusEdge::RdRise);
        match edge {
            BusEdge::WrRise => return self.shift_in(data),
            BusEdge::RdFall => return self.read_next_bit(),
            BusEdge::CsFall | BusEdge::CsRise => *self = Self::default(),
            BusEdge::WrFall | BusEdge::RdRise => {}
        }
        None
    }

    /// Handles a rise of WR: shifts one bit in.
    #[inline]
    fn shift_in(&mut self, bit: bool) -> Option<Action> {
        self.shift = self.shift << 1 | u16::from(bit);
        self.bits = self.bits.saturating_add(1);
        let value = self.shift as u8;
        let (next, action) = match (self.field, self.bits) {
            (ExpectedField::Id, ID_BITS) => {
                let next = match value {
                    ID_COMMAND => ExpectedField::Command,
                    ID_WRITE => ExpectedField::WriteAddress,
                    ID_READ => ExpectedField::ReadAddress,
                    _ => ExpectedField::Ignored,
                };
                (next, Action::Id(value))
            }
            (ExpectedField::Command, COMMAND_BITS) => {
                (ExpectedField::Command, Action::Command((self.shift >> 1) as u8))
            }
            (ExpectedField::WriteAddress | ExpectedField::ReadAddress, ADDRESS_BITS) => {
                self.address = value;
                let writing = self.field == ExpectedField::WriteAddress;
                (
                    if writing { ExpectedField::Nibble } else { ExpectedField::Reading },
                    Action::Address(value),
                )
            }
            (ExpectedField::Nibble, NIBBLE_BITS) => {
                let write =
                    Action::Write { address: self.address, nibble: value.reverse_bits() >> 4 };
                self.advance_address();
                (ExpectedField::Nibble, write)
            }
            _ => return None,
        };
        self.field = next;
        self.shift = 0;
        self.bits = 0;
        Some(action)
    }

    /// Handles a fall of RD: selects the next RAM bit to be read.
    fn read_next_bit(&mut self) -> Option<Action> {
        if !matches!(self.field, ExpectedField::Reading | ExpectedField::Nibble) {
            return None;
        }
        let cell = Cell { address: self.address, bit: self.next_read_bit };
        self.next_read_bit = (cell.bit + 1) % NIBBLE_BITS as u8;
        // In a read-modify-write, it is the write that advances the address.
        if self.next_read_bit == 0 && self.field == ExpectedField::Reading {
            self.advance_address();
        }
        Some(Action::Read(cell))
    }

    fn advance_address(&mut self) {
        self.address = (self.address + 1) % ADDRESSES as u8;
        self.next_read_bit = 0;
    }
}

/// Gives the same result as [`Command::decode`], from a table. The speed matters for waveforms that
/// hold millions of commands.
pub fn decode(code: u8, family: Family) -> Option<Command> {
    static TABLES: LazyLock<[[Option<Command>; 256]; 2]> = LazyLock::new(|| {
        let table = |family| std::array::from_fn(|code| Command::decode(code as u8, family));
        [Family::Ht1621, Family::Ht1622].map(table)
    });
    TABLES[usize::from(family == Family::Ht1622)][usize::from(code)]
}
