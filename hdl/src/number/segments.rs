//! The font and the wiring of one thing on the glass.

use std::collections::BTreeMap;

use ht162x_panel::panel::tables::DigitTable;
use ht162x_spec::Cell;

use super::decimal::{CHARACTERS, POINT};
use crate::kit::*;

/// Looks up which RAM bits a digit, a sign, an icon or a bar's step lights.
#[apply(hardware!)]
pub struct Segments {
    pub clock: Signal<In, Clock>,
    /// What is shown: a character's code for a digit, and otherwise 1 for lit.
    pub code: Signal<In, Bits<5>>,
    /// The glass can show `code` here. If it cannot, nothing is lit.
    pub drawable: Signal<Out, Bit>,
    pub address: Signal<In, Bits<6>>,
    /// The bits that are lit at the address of the cycle before.
    pub nibble: Signal<Out, Bits<4>>,

    found: DFF<Bits<4>>,
    lit: Signal<Local, Bits<4>>,
    /// A bit for each code that can be shown.
    codes: Constant<Bits<32>>,
    // For each segment: its address, its bit as a mask, and a bit for each code that lights it.
    addresses: Vec<Constant<Bits<6>>>,
    masks: Vec<Constant<Bits<4>>>,
    lit_by: Vec<Constant<Bits<32>>>,
}

impl Segments {
    pub fn digit(digit: &DigitTable) -> Self {
        let mut glyphs = Vec::new();
        for (code, character) in (0..).zip(CHARACTERS) {
            let Some(cells) = digit.glyph(character) else { continue };
            glyphs.push((code, cells.to_vec()));
            if !digit.point.is_empty() {
                glyphs.push((code + POINT, [cells, &digit.point].concat()));
            }
        }
        Self::new(&glyphs)
    }

    /// Bits that are lit or dark together.
    pub fn icon(cells: &[Cell]) -> Self {
        Self::new(&[(0, Vec::new()), (1, cells.to_vec())])
    }

    fn new(glyphs: &[(u8, Vec<Cell>)]) -> Self {
        let mut lit_by: BTreeMap<Cell, u32> = BTreeMap::new();
        for (code, cells) in glyphs {
            cells.iter().for_each(|&cell| *lit_by.entry(cell).or_default() |= 1 << code);
        }
        Self {
            codes: constant(glyphs.iter().map(|(code, _)| 1_u32 << code).sum::<u32>()),
            addresses: lit_by.keys().map(|cell| constant(cell.address)).collect(),
            masks: lit_by.keys().map(|cell| constant(1_u8 << cell.bit)).collect(),
            lit_by: lit_by.into_values().map(constant).collect(),
            ..Blank::blank()
        }
    }
}

impl Logic for Segments {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, found);
        self.drawable.next = self.codes.val().get_bit(self.code.val().index());
        self.lit.next = 0.into();
        for i in 0..self.addresses.len() {
            if self.address.val() == self.addresses[i].val()
                && self.lit_by[i].val().get_bit(self.code.val().index())
            {
                self.lit.next = self.lit.val() | self.masks[i].val();
            }
        }
        self.found.d.next = self.lit.val();
        self.nibble.next = self.found.q.val();
    }
}
