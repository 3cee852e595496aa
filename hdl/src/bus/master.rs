use ht162x_spec::Hertz;
use ht162x_spec::bus::{ID_COMMAND, ID_READ, ID_WRITE};

use super::{Kind, Nibbles, Pins, Request, pacer::Pacer};
use crate::config::{ConfigError, check_clock};
use crate::kit::*;

/// The field of a request that is being sent. A request that joins an open transaction leaves out
/// the head, and begins at its body.
///
/// | Kind      | Head, in bits       | Body                |
/// |-----------|---------------------|---------------------|
/// | `Command` | `Id` 3              | `Code` 9            |
/// | `Write`   | `Id` 3, `Address` 6 | `Write` 4           |
/// | `Read`    | `Id` 3, `Address` 6 | `Read` 4            |
/// | `Modify`  | `Id` 3, `Address` 6 | `Read` 4, `Write` 4 |
#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Field {
    Nothing,
    Id,
    Address,
    Code,
    Read,
    Write,
}

/// The HT162x bus master, for up to 16 chips in lock-step.
///
/// Requests follow the crate's [handshake](crate#the-handshake). `ready` comes as a request's
/// last bit begins, and the transaction stays open to the end of that bit: a request that
/// `follows` joins it if offered four cycles before then, and a later one gets a transaction of
/// its own.
///
/// There is no reset, but dropping `valid` withdraws a request. A bit begins on the bus only if
/// `valid` was high two cycles before. So a request that is withdrawn two or more cycles before
/// `ready` was due has no effect: CS rises, and the chip ignores the unfinished command or nibble.
/// A request that is withdrawn later is carried out in full, even though `ready` pulses only if
/// `valid` was high in the cycle before. Nothing starts within 1 ms of power-up.
///
/// CS and DATA times meet the strictest part's limits, provided that both half-periods are at
/// least those of [`Chip::wr_half`](ht162x_spec::Chip::wr_half) and `rd_half` for some chip.
#[apply(hardware!)]
pub struct Master {
    /// The clock, at the frequency given to [`Master::new`].
    pub clock: Signal<In, Clock>,
    /// Cycles in each half of a WR period.
    pub wr_half: Signal<In, Bits<12>>,
    /// Cycles in each half of an RD period.
    pub rd_half: Signal<In, Bits<12>>,
    /// The command, write, read or read-modify-write to carry out.
    pub request: Signal<In, Request>,
    /// A request is on offer.
    pub valid: Signal<In, Bit>,
    /// The request is accepted at this clock edge, and will finish on the bus.
    pub ready: Signal<Out, Bit>,
    /// The nibbles that a read or a read-modify-write found. They stay valid for one RD period.
    pub response: Signal<Out, Nibbles>,
    /// Pulses when `response` is new.
    pub response_valid: Signal<Out, Bit>,
    /// No request is under way, CS is high, and the last read's `response` is whole.
    pub idle: Signal<Out, Bit>,
    /// The bus outputs, to the chips.
    pub pins: Signal<Out, Pins>,
    /// Each lane's DATA pad. It is synchronized inside.
    pub data_in: Signal<In, Bits<16>>,

    pacer: Pacer,
    field: DFF<Field>,
    /// How many bits of the field remain after the one on offer.
    left: DFF<Bits<4>>,
    // The values that `field` and `left` take when the pacer accepts the bit.
    next_field: DFF<Field>,
    next_left: DFF<Bits<4>>,
    /// This is the request's last bit.
    finishing: DFF<Bit>,
    /// CS has risen, so the request must begin with its ID.
    too_late: DFF<Bit>,
    // Working out a bit takes two cycles, so that the design reaches 100 MHz. These registers hold
    // the first cycle's results.
    /// `field` and `left` did not just change, so `shared_bit` and `replacing` are up to date.
    steady: DFF<Bit>,
    /// The bit of `shared` that is to be sent.
    shared_bit: DFF<Bit>,
    /// A written bit comes from the request, and is not the one that was read.
    replacing: DFF<Bit>,
    // The bit on offer to the pacer.
    offering: DFF<Bit>,
    read: DFF<Bit>,
    data: DFF<Bits<16>>,
    /// The kind of the last request.
    previous: DFF<Kind>,
    /// The previous request was accepted and no other has begun, so the chip is ready for another
    /// body.
    whole: DFF<Bit>,
    /// `left` of the bit that is on the wire, which is one behind the bit on offer.
    on_wire: DFF<Bits<2>>,
    // `response` and `response_valid`.
    found: DFF<Nibbles>,
    responding: DFF<Bit>,
    /// The bit is the first of an ID, which only a new transaction can carry.
    opens: Signal<Local, Bit>,
    // The first field of the request's body, and `left` at its first bit.
    body: Signal<Local, Field>,
    body_left: Signal<Local, Bits<4>>,
    /// The field's value, if it is the same on every lane. Its high bit goes first.
    shared: Signal<Local, Bits<16>>,
    /// Where a written bit comes from.
    nibbles: Signal<Local, Nibbles>,
    /// The mask, which is all ones for a plain write.
    replaced: Signal<Local, Bits<4>>,
    id_command: Constant<Bits<16>>,
    id_write: Constant<Bits<16>>,
    id_read: Constant<Bits<16>>,
}

impl Master {
    /// Builds a master for a clock of this frequency.
    ///
    /// # Errors
    ///
    /// If the clock is not from 50 kHz to 250 MHz.
    pub fn new(clock: Hertz) -> Result<Self, ConfigError> {
        check_clock(clock)?;
        Ok(Self {
            pacer: Pacer::new(clock),
            id_command: constant(ID_COMMAND),
            id_write: constant(ID_WRITE),
            id_read: constant(ID_READ),
            ..Blank::blank()
        })
    }
}

impl Logic for Master {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, field, left, next_field, next_left, finishing, too_late);
        dff_setup!(self, clock, steady, shared_bit, replacing);
        dff_setup!(self, clock, offering, read, data);
        dff_setup!(self, clock, previous, whole, on_wire, found, responding);
        clock!(self, clock, pacer);
        self.opens.next = self.field.q.val() == Field::Id && self.left.q.val() == 2;
        self.pacer.wr_half.next = self.wr_half.val();
        self.pacer.rd_half.next = self.rd_half.val();
        self.pacer.offered.next = self.offering.q.val();
        self.pacer.lanes.next = self.request.val().lanes;
        self.pacer.read.next = self.read.q.val();
        self.pacer.data.next = self.data.q.val();
        self.pacer.data_in.next = self.data_in.val();
        self.pins.next = self.pacer.pins.val();
        // CS rises a cycle before the last bit of a read is in `response`.
        self.idle.next = !self.pacer.sampled.val()
            && self.field.q.val() == Field::Nothing
            && self.pacer.resting.val();
        self.response.next = self.found.q.val();
        self.response_valid.next = self.responding.q.val();

        // The ID and the body of each kind of request.
        self.shared.next = self.id_write.val();
        self.body.next = Field::Read;
        self.body_left.next = 3.into();
        self.replaced.next = 15.into();
        match self.request.val().kind {
            Kind::Command => {
                self.shared.next = self.id_command.val();
                self.body.next = Field::Code;
                self.body_left.next = 8.into();
            }
            Kind::Write => self.body.next = Field::Write,
            Kind::Read => self.shared.next = self.id_read.val(),
            _ => self.replaced.next = self.request.val().mask,
        }
        if self.field.q.val() == Field::Address {
            self.shared.next = bit_cast::<16, 6>(self.request.val().address);
        } else if self.field.q.val() == Field::Code {
            // The ninth bit, which the chip ignores, is 0.
            self.shared.next = bit_cast::<16, 8>(self.request.val().code) << BitsAlong(1);
        }

        // The bit to offer.
        self.shared_bit.d.next = self.shared.val().get_bit(self.left.q.val().index());
        // D0 goes first, so the bit's number is 3 - `left`: in two bits, `!left`.
        self.replacing.d.next =
            self.replaced.val().get_bit(bit_cast::<2, 4>(!self.left.q.val()).index());
        // Through `body`, synthesis can see when a design never reads, and drops the logic for it.
        self.read.d.next = self.field.q.val() == Field::Read && self.body.val() == Field::Read;
        self.data.d.next = 0.into();
        self.nibbles.next = self.found.q.val();
        if self.replacing.q.val() {
            self.nibbles.next = self.request.val().nibbles;
        }
        if self.field.q.val() == Field::Write {
            match bit_cast::<2, 4>(self.left.q.val()).index() {
                3 => self.data.d.next = self.nibbles.val().d0,
                2 => self.data.d.next = self.nibbles.val().d1,
                1 => self.data.d.next = self.nibbles.val().d2,
                _ => self.data.d.next = self.nibbles.val().d3,
            }
        } else if self.shared_bit.q.val() {
            self.data.d.next = 0xffff.into();
        }

        // Store a bit that was read.
        self.responding.d.next = self.pacer.sampled.val() && self.on_wire.q.val() == 0;
        if self.pacer.sampled.val() {
            match self.on_wire.q.val().index() {
                3 => self.found.d.next.d0 = self.pacer.heard.val(),
                2 => self.found.d.next.d1 = self.pacer.heard.val(),
                1 => self.found.d.next.d2 = self.pacer.heard.val(),
                _ => self.found.d.next.d3 = self.pacer.heard.val(),
            }
        }
        if self.pacer.taken.val() {
            self.on_wire.d.next = bit_cast::<2, 4>(self.left.q.val());
        }

        // Work out which bit follows the one on offer.
        self.next_field.d.next = self.field.q.val();
        self.next_left.d.next = self.left.q.val() - 1;
        self.finishing.d.next = false;
        if self.left.q.val() == 0 {
            self.next_field.d.next = self.body.val();
            self.next_left.d.next = self.body_left.val();
            if self.field.q.val() == Field::Id && self.request.val().kind != Kind::Command {
                self.next_field.d.next = Field::Address;
                self.next_left.d.next = 5.into();
            } else if self.field.q.val() == Field::Read && self.request.val().kind == Kind::Modify {
                self.next_field.d.next = Field::Write;
            } else if self.field.q.val() != Field::Id && self.field.q.val() != Field::Address {
                self.next_field.d.next = Field::Nothing;
                self.finishing.d.next = self.valid.val();
            }
        }

        // Go to the start of a request, go to its next bit, or stay.
        self.too_late.d.next = self.pacer.resting.val() && !self.opens.val();
        self.ready.next = self.pacer.taken.val() && self.finishing.q.val();
        self.steady.d.next = false;
        if self.field.q.val() == Field::Nothing || self.too_late.q.val() {
            self.field.d.next = Field::Id;
            self.left.d.next = 2.into();
            if self.request.val().follows
                && self.whole.q.val()
                && !self.too_late.q.val()
                && self.request.val().kind == self.previous.q.val()
            {
                self.field.d.next = self.body.val();
                self.left.d.next = self.body_left.val();
            }
        } else if self.pacer.taken.val() {
            self.field.d.next = self.next_field.q.val();
            self.left.d.next = self.next_left.q.val();
            self.previous.d.next = self.request.val().kind;
            self.whole.d.next = self.finishing.q.val() && self.valid.val();
        } else {
            self.steady.d.next = self.valid.val();
            self.whole.d.next = false;
        }

        self.offering.d.next = self.valid.val() && self.steady.q.val();
        if self.opens.val() && !self.pacer.starting.val() {
            // A transaction is still open. With nothing on offer, the pacer ends it.
            self.offering.d.next = false;
        } else if !self.opens.val() && self.pacer.starting.val() {
            // The transaction that this was to join has ended. `too_late` goes back to the ID.
            self.offering.d.next = false;
        }
        if !self.valid.val() {
            self.field.d.next = Field::Nothing;
        }
    }
}
