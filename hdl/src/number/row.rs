//! One row of digits.

use ht162x_panel::panel::tables::RowTable;

use super::decimal::{DASH, DecimalConverter};
use super::segments::Segments;
use crate::kit::*;

/// Lays a number out on a row's digits, or dashes if they cannot show it.
#[apply(hardware!)]
pub struct NumberRow {
    pub clock: Signal<In, Clock>,
    /// Samples `value` and `decimals`.
    pub start: Signal<In, Bit>,
    pub value: Signal<In, Bits<32>>,
    pub decimals: Signal<In, Bits<3>>,
    /// High from the cycle after `start`. `nibble` is right from two cycles after this falls.
    pub busy: Signal<Out, Bit>,
    pub overflow: Signal<Out, Bit>,
    pub address: Signal<In, Bits<6>>,
    /// The row's bits at the address of the cycle before.
    pub nibble: Signal<Out, Bits<4>>,

    converter: DecimalConverter,
    /// Each digit's character, from the left. Characters enter there, and move to the right.
    codes: Vec<DFF<Bits<5>>>,
    digits: Vec<Segments>,
    minus: Segments,
    converting: DFF<Bit>,
    /// How many characters have entered.
    entered: DFF<Bits<7>>,
    overflowed: DFF<Bit>,
    from_left: Signal<Local, Bits<5>>,
    all_drawable: Signal<Local, Bit>,
    count: Constant<Bits<7>>,
    count_bits: Constant<Bits<7>>,
    sign_takes_digit: Constant<Bit>,
    dash: Constant<Bits<5>>,
}

impl NumberRow {
    pub fn new(row: &RowTable) -> Self {
        let count = row.digits.len();
        Self {
            converter: DecimalConverter::new(),
            codes: blanks(count),
            digits: row.digits.iter().map(Segments::digit).collect(),
            minus: Segments::icon(&row.minus),
            count: constant(count as u64),
            count_bits: ones_up_to(count as u64),
            sign_takes_digit: Constant::new(row.minus.is_empty()),
            dash: constant(DASH),
            ..Blank::blank()
        }
    }
}

impl Logic for NumberRow {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, converting, entered, overflowed);
        clock!(self, clock, converter, minus);
        self.converter.start.next = self.start.val();
        self.converter.value.next = self.value.val();
        self.converter.decimals.next = self.decimals.val();
        self.converter.with_sign.next = self.sign_takes_digit.val();
        self.busy.next = self.converting.q.val();
        self.overflow.next = self.overflowed.q.val();

        self.minus.address.next = self.address.val();
        self.minus.code.next = 0.into();
        if self.converter.negative.val() && !self.overflowed.q.val() {
            self.minus.code.next = 1.into();
        }
        self.nibble.next = self.minus.nibble.val();
        self.from_left.next = self.converter.code.val();
        self.all_drawable.next = true;
        for i in 0..self.digits.len() {
            self.codes[i].clock.next = self.clock.val();
            self.codes[i].d.next = self.codes[i].q.val();
            if self.converting.q.val() && self.converter.valid.val() {
                self.codes[i].d.next = self.from_left.val();
            } else if !self.converting.q.val() && self.overflowed.q.val() {
                self.codes[i].d.next = self.dash.val();
            }
            self.from_left.next = self.codes[i].q.val();
            self.digits[i].clock.next = self.clock.val();
            self.digits[i].code.next = self.codes[i].q.val();
            self.digits[i].address.next = self.address.val();
            self.all_drawable.next = self.all_drawable.val() && self.digits[i].drawable.val();
            self.nibble.next = self.nibble.val() | self.digits[i].nibble.val();
        }

        if !self.converting.q.val() {
            self.entered.d.next = 0.into();
            self.converting.d.next = self.start.val();
        } else if self.entered.q.val() == self.count.val() {
            self.converting.d.next = false;
            self.overflowed.d.next = self.converter.unfinished.val() || !self.all_drawable.val();
        } else if self.converter.valid.val() {
            self.entered.d.next = (self.entered.q.val() + 1) & self.count_bits.val();
        }
    }
}
