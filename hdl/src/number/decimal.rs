//! Turns a binary number into the characters of its text.

use crate::kit::*;

/// The characters that a digit may be given. A character's code is its index here, plus [`POINT`]
/// if the point after the digit is lit.
pub const CHARACTERS: [char; 12] = ['0', '1', '2', '3', '4', '5', '6', '7', '8', '9', '-', ' '];
pub const DASH: u8 = 10;
const BLANK: u8 = 11;
pub const POINT: u8 = 16;

/// Gives the code of each character of a number, from the right, and then blanks without end.
///
/// Each character takes 32 cycles: a long division by ten, at one bit a cycle. A negative number
/// is inverted as its bits pass, and the 1 that completes the negation is added to the figures.
#[apply(hardware!)]
pub struct DecimalConverter {
    pub clock: Signal<In, Clock>,
    /// Samples the three inputs below, and begins at the rightmost character.
    pub start: Signal<In, Bit>,
    pub value: Signal<In, Bits<32>>,
    pub decimals: Signal<In, Bits<3>>,
    /// The sign of a negative number is one of the characters.
    pub with_sign: Signal<In, Bit>,
    pub negative: Signal<Out, Bit>,
    pub code: Signal<Out, Bits<5>>,
    /// Pulses when `code` is the next character.
    pub valid: Signal<Out, Bit>,
    /// A figure or the sign is still to come.
    pub unfinished: Signal<Out, Bit>,

    /// The dividend leaves at the top, as the quotient enters at the bottom.
    dividend: DFF<Bits<31>>,
    remainder: DFF<Bits<4>>,
    step: DFF<Bits<5>>,
    divided: DFF<Bit>,
    has_quotient: DFF<Bit>,
    is_negative: DFF<Bit>,
    inverting: DFF<Bit>,
    carry: DFF<Bit>,
    decimals_left: DFF<Bits<3>>,
    point_due: DFF<Bit>,
    figure_due: DFF<Bit>,
    sign_due: DFF<Bit>,
    /// The remainder is 5 or more, so ten goes into it once the next bit has joined it.
    goes: Signal<Local, Bit>,
    reduced: Signal<Local, Bits<4>>,
    figure: Signal<Local, Bits<4>>,
    carrying: Signal<Local, Bit>,
    /// The numbers 0 to 9.
    figures: Vec<Constant<Bits<4>>>,
    dash: Constant<Bits<5>>,
    space: Constant<Bits<5>>,
    point: Constant<Bits<5>>,
}

impl DecimalConverter {
    pub fn new() -> Self {
        Self {
            figures: (0..10_u8).map(constant).collect(),
            dash: constant(DASH),
            space: constant(BLANK),
            point: constant(POINT),
            ..Blank::blank()
        }
    }
}

impl Logic for DecimalConverter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, dividend, remainder, step, divided, has_quotient, is_negative);
        dff_setup!(self, clock, inverting, carry, decimals_left, point_due, figure_due, sign_due);
        self.negative.next = self.is_negative.q.val();
        self.valid.next = self.divided.q.val();
        self.unfinished.next = self.figure_due.q.val() || self.sign_due.q.val();

        // Tables, because an adder's carry chain would be larger and slower.
        self.goes.next = false;
        self.reduced.next = self.remainder.q.val();
        self.figure.next = self.remainder.q.val();
        for i in 0..5 {
            if self.remainder.q.val() == self.figures[i + 5].val() {
                self.goes.next = true;
                self.reduced.next = self.figures[i].val();
            }
        }
        for i in 0..9 {
            if self.carry.q.val() && self.remainder.q.val() == self.figures[i].val() {
                self.figure.next = self.figures[i + 1].val();
            }
        }
        self.carrying.next = self.carry.q.val() && self.remainder.q.val() == 9;
        if self.carrying.val() {
            self.figure.next = 0.into();
        }

        // The character.
        self.code.next = bit_cast::<5, 4>(self.figure.val());
        if self.point_due.q.val() && self.decimals_left.q.val() == 0 {
            self.code.next = self.code.val() | self.point.val();
        }
        if !self.figure_due.q.val() {
            self.code.next = self.space.val();
            if self.sign_due.q.val() {
                self.code.next = self.dash.val();
            }
        }

        self.step.d.next = self.step.q.val() + 1;
        self.divided.d.next = self.step.q.val() == 30;
        if self.divided.q.val() {
            self.remainder.d.next = 0.into();
            self.has_quotient.d.next = false;
            self.inverting.d.next = false;
            self.carry.d.next = self.carrying.val();
            self.sign_due.d.next = self.sign_due.q.val() && self.figure_due.q.val();
            self.figure_due.d.next = self.has_quotient.q.val()
                || self.carrying.val()
                || self.decimals_left.q.val().any();
            self.point_due.d.next = self.decimals_left.q.val().any();
            if self.decimals_left.q.val().any() {
                self.decimals_left.d.next = self.decimals_left.q.val() - 1;
            }
        } else {
            self.remainder.d.next = self.reduced.val() << BitsAlong(1);
            if self.dividend.q.val().get_bit(30) != self.inverting.q.val() {
                self.remainder.d.next = (self.reduced.val() << BitsAlong(1)) | 1;
            }
            self.dividend.d.next =
                (self.dividend.q.val() << BitsAlong(1)) | bit_cast::<31, 1>(self.goes.val().into());
            self.has_quotient.d.next = self.has_quotient.q.val() || self.goes.val();
        }

        if self.start.val() {
            self.dividend.d.next = bit_cast::<31, 32>(self.value.val());
            self.remainder.d.next = 0.into();
            self.step.d.next = 0.into();
            self.divided.d.next = false;
            self.has_quotient.d.next = false;
            self.is_negative.d.next = self.value.val().get_bit(31);
            self.inverting.d.next = self.value.val().get_bit(31);
            self.carry.d.next = self.value.val().get_bit(31);
            self.decimals_left.d.next = self.decimals.val();
            self.point_due.d.next = false;
            self.figure_due.d.next = true;
            self.sign_due.d.next = self.value.val().get_bit(31) && self.with_sign.val();
        }
    }
}
