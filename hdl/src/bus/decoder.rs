use ht162x_spec::bus::{ID_COMMAND, ID_READ, ID_WRITE};

use super::synchronizer::{PinFilter, PinSynchronizer};
use crate::kit::*;

/// The field of the transaction that the next WR pulses belong to.
#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Field {
    /// WR is ignored until CS has been high for the first time since power-up.
    Unarmed,
    Id,
    Command,
    WriteAddress,
    ReadAddress,
    Nibble,
    /// WR is ignored, because RD clocks the rest of a read.
    Reading,
    /// WR is ignored, because the ID was not that of a command, a write or a read.
    Ignored,
}

/// The slave's serial interface. It decodes the bus pins into commands, writes and reads.
#[apply(hardware!)]
pub struct Decoder {
    pub clock: Signal<In, Clock>,
    pub cs_n: Signal<In, Bit>,
    pub wr_n: Signal<In, Bit>,
    pub rd_n: Signal<In, Bit>,
    pub data_in: Signal<In, Bit>,
    pub data_out: Signal<Out, Bit>,
    pub data_enable: Signal<Out, Bit>,
    /// The address counter.
    pub address: Signal<Out, Bits<6>>,
    /// Pulses when `address` has changed.
    pub moved: Signal<Out, Bit>,
    /// The RAM's nibble at `address`. It must be valid two cycles after `moved`.
    pub stored: Signal<In, Bits<4>>,
    /// Pulses when `nibble` is to be written at `address`.
    pub write: Signal<Out, Bit>,
    pub nibble: Signal<Out, Bits<4>>,
    /// Pulses when `code` is a whole command.
    pub command: Signal<Out, Bit>,
    pub code: Signal<Out, Bits<8>>,
    /// Pulses at the end of each CS pulse in which a clock rose.
    pub ended: Signal<Out, Bit>,
    // The levels of CS and WR after synchronization.
    pub selected: Signal<Out, Bit>,
    pub wr_high: Signal<Out, Bit>,
    /// Pulses when the filter drops a pulse on CS, or on WR within a transaction.
    pub glitch: Signal<Out, Bit>,

    cs: PinSynchronizer,
    wr: PinSynchronizer,
    rd: PinSynchronizer,
    data: PinSynchronizer,
    field: DFF<Field>,
    /// How many bits of the field remain after the next one.
    left: DFF<Bits<4>>,
    /// The bits so far, with the latest lowest.
    shift: DFF<Bits<9>>,
    // One of these is high in the cycle after a field's last bit, and says what `shift` holds.
    has_command: DFF<Bit>,
    has_address: DFF<Bit>,
    has_nibble: DFF<Bit>,
    /// The chip's address counter.
    at: DFF<Bits<6>>,
    just_moved: DFF<Bit>,
    /// The bit that the next fall of RD asks for.
    read_bit: DFF<Bits<2>>,
    answer: DFF<Bit>,
    answering: DFF<Bit>,
    clocked: DFF<Bit>,
    /// A clock edge in the very cycle of a CS edge is inside the transaction.
    in_transaction: Signal<Local, Bit>,
    shifted: Signal<Local, Bits<9>>,
    id: Signal<Local, Bits<3>>,
    asked: Signal<Local, Bit>,
    advancing: Signal<Local, Bit>,
    id_command: Constant<Bits<3>>,
    id_write: Constant<Bits<3>>,
    id_read: Constant<Bits<3>>,
}

impl Decoder {
    pub fn new(filter: PinFilter) -> Self {
        Self {
            cs: PinSynchronizer::new(filter.delay, filter.filters_cs),
            wr: PinSynchronizer::new(filter.delay, true),
            rd: PinSynchronizer::new(filter.delay, true),
            data: PinSynchronizer::new(filter.delay, false),
            id_command: constant(ID_COMMAND),
            id_write: constant(ID_WRITE),
            id_read: constant(ID_READ),
            ..Blank::blank()
        }
    }
}

impl Logic for Decoder {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, field, left, shift, has_command, has_address, has_nibble);
        dff_setup!(self, clock, at, just_moved, read_bit, answer, answering, clocked);
        clock!(self, clock, cs, wr, rd, data);
        self.cs.pin.next = self.cs_n.val();
        self.wr.pin.next = self.wr_n.val();
        self.rd.pin.next = self.rd_n.val();
        self.data.pin.next = self.data_in.val();
        self.selected.next = !self.cs.high.val() && self.field.q.val() != Field::Unarmed;
        self.in_transaction.next = !self.cs.high.val() || self.cs.rose.val();
        self.wr_high.next = self.wr.high.val();
        self.glitch.next = self.cs.glitch.val() || (self.wr.glitch.val() && self.selected.val());
        self.data_out.next = self.answer.q.val();
        self.data_enable.next = self.answering.q.val();
        self.address.next = self.at.q.val();
        self.moved.next = self.just_moved.q.val();
        self.write.next = self.has_nibble.q.val();
        self.command.next = self.has_command.q.val();
        self.ended.next = self.cs.high.val() && self.clocked.q.val();
        self.clocked.d.next = self.selected.val()
            && (self.clocked.q.val() || self.wr.rose.val() || self.rd.rose.val());

        // A command's ninth bit is ignored, and a nibble comes D0 first.
        self.code.next = 0.into();
        self.nibble.next = 0.into();
        self.shifted.next = bit_cast::<9, 1>(self.data.high.val().into());
        for i in 0..8 {
            self.code.next = self.code.val().replace_bit(i, self.shift.q.val().get_bit(i + 1));
            self.shifted.next =
                self.shifted.val().replace_bit(i + 1, self.shift.q.val().get_bit(i));
        }
        for i in 0..4 {
            self.nibble.next = self.nibble.val().replace_bit(i, self.shift.q.val().get_bit(3 - i));
        }

        // WR rises: a bit comes in.
        self.id.next = bit_cast::<3, 9>(self.shifted.val());
        self.has_command.d.next = false;
        self.has_address.d.next = false;
        self.has_nibble.d.next = false;
        if self.wr.rose.val() && self.in_transaction.val() {
            self.shift.d.next = self.shifted.val();
            self.left.d.next = self.left.q.val() - 1;
            if self.left.q.val() == 0 {
                self.left.d.next = 3.into();
                match self.field.q.val() {
                    Field::Id => {
                        self.left.d.next = 5.into();
                        if self.id.val() == self.id_command.val() {
                            self.left.d.next = 8.into();
                            self.field.d.next = Field::Command;
                        } else if self.id.val() == self.id_write.val() {
                            self.field.d.next = Field::WriteAddress;
                        } else if self.id.val() == self.id_read.val() {
                            self.field.d.next = Field::ReadAddress;
                        } else {
                            self.field.d.next = Field::Ignored;
                        }
                    }
                    Field::Command => {
                        self.left.d.next = 8.into();
                        self.has_command.d.next = true;
                    }
                    Field::WriteAddress => {
                        self.has_address.d.next = true;
                        self.field.d.next = Field::Nibble;
                    }
                    Field::ReadAddress => {
                        self.has_address.d.next = true;
                        self.field.d.next = Field::Reading;
                    }
                    Field::Nibble => self.has_nibble.d.next = true,
                    _ => {}
                }
            }
        }

        // RD falls: a bit goes out.
        self.asked.next = self.rd.fell.val()
            && (self.field.q.val() == Field::Reading || self.field.q.val() == Field::Nibble);
        if self.asked.val() {
            self.answer.d.next = self.stored.val().get_bit(self.read_bit.q.val().index());
            self.answering.d.next = true;
            self.read_bit.d.next = self.read_bit.q.val() + 1;
        } else if self.wr.fell.val() {
            self.answering.d.next = false;
        }

        // In a read-modify-write, it is the write that advances the address.
        self.advancing.next = self.has_nibble.q.val()
            || (self.asked.val()
                && self.field.q.val() == Field::Reading
                && self.read_bit.q.val().all());
        self.just_moved.d.next = self.has_address.q.val() || self.advancing.val();
        if self.has_address.q.val() {
            self.at.d.next = bit_cast::<6, 9>(self.shift.q.val());
            self.read_bit.d.next = 0.into();
        } else if self.advancing.val() {
            self.at.d.next = self.at.q.val() + 1;
            self.read_bit.d.next = 0.into();
        }

        if self.cs.high.val() {
            self.field.d.next = Field::Id;
            self.left.d.next = 2.into();
            self.answering.d.next = false;
        }
    }
}
