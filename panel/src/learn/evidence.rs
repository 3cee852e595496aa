//! Holds the readings that `learn` works from, and finds the RAM bits that agree with their texts.

use std::collections::{BTreeMap, BTreeSet};

use ht162x_spec::{Cell, Family};

use super::element::{BitCandidates, GlassElement};
use super::lines::TypedReading;
use crate::panel::{Align, DigitId, DigitKind, is_same_name};

/// The input of `learn`: the readings, and what the user said about the glass. A reading is a RAM
/// image with the text that the user saw on the glass.
pub struct Evidence {
    /// There is at least one reading.
    pub readings: Vec<TypedReading>,
    /// The bits whose address was written in at least one reading.
    pub cells: Vec<Cell>,
    /// The kind of digit that the glass has.
    pub shape: DigitKind,
    /// The side of a row at which short texts are placed.
    pub align: Align,
    /// How many rows the texts have.
    pub rows: usize,
}

impl Evidence {
    pub fn new(readings: Vec<TypedReading>, shape: DigitKind, align: Align) -> Self {
        let is_given = |cell: &Cell| readings.iter().any(|one| one.bit(*cell).is_some());
        let cells = Cell::all(readings[0].ram.family()).filter(is_given).collect();
        let used = |one: &TypedReading| one.rows.iter().rposition(|row| !row.is_empty());
        let rows = readings.iter().filter_map(used).max().map_or(0, |last| last + 1);
        Self { readings, cells, shape, align, rows }
    }

    pub fn family(&self) -> Family {
        self.readings[0].ram.family()
    }

    /// Whether every address of the RAM was written in some reading.
    pub fn has_every_bit(&self) -> bool {
        self.cells.len() == Cell::all(self.family()).count()
    }

    /// The addresses that no reading has, if the recording seems to have begun after they were
    /// written. Many products never write a large part of the RAM, so that alone is no sign. The
    /// signs are that only a few addresses are missing, or that the readings differ in which are.
    pub fn missed_addresses(&self) -> Vec<u8> {
        const FEW: usize = 4;
        let unwritten = |reading: &TypedReading| {
            let addresses = 0..self.family().nibbles();
            BTreeSet::from_iter(addresses.filter(|&address| reading.ram.get(address).is_none()))
        };
        let sets: BTreeSet<_> = self.readings.iter().map(unwritten).collect();
        let in_all = sets.iter().cloned().reduce(|all, one| &all & &one).unwrap_or_default();
        let seems_late = in_all.len() <= FEW || sets.len() > 1;
        in_all.into_iter().filter(|_| seems_late).collect()
    }

    /// The state of a bit in each reading. `None` where its address had not been written.
    pub fn history(&self, cell: Cell) -> impl Iterator<Item = Option<bool>> + Clone {
        self.readings.iter().map(move |one| one.bit(cell))
    }

    /// Whether a bit was seen both lit and dark.
    pub fn changes(&self, cell: Cell) -> bool {
        [true, false].into_iter().all(|lit| self.history(cell).any(|was| was == Some(lit)))
    }

    /// The indices of the readings in which a bit differs from `lit`, an element's state in each
    /// reading. A reading in which either is unknown is skipped.
    pub fn mismatches(&self, cell: Cell, lit: &[Option<bool>]) -> impl Iterator<Item = usize> {
        let pairs = self.history(cell).zip(lit).enumerate();
        pairs.filter_map(|(index, (bit, &lit))| (bit? != lit?).then_some(index))
    }

    /// Finds the bits that fit an element, given whether it was lit in each reading.
    pub fn candidates(
        &self,
        element: GlassElement,
        lit: impl Iterator<Item = Option<bool>>,
    ) -> BitCandidates {
        let lit: Vec<_> = lit.collect();
        let fits = |&cell: &Cell| self.mismatches(cell, &lit).next().is_none();
        BitCandidates {
            element,
            cells: self.cells.iter().copied().filter(fits).collect(),
            lit,
            caveat: None,
        }
    }

    /// Finds the candidate bits of each icon, and of each step of each bar.
    pub fn symbol_candidates(&self) -> Vec<BitCandidates> {
        // The key is the name in lower case. The value is the name as it was first typed, and the
        // highest step if it is a bar.
        let mut all: BTreeMap<String, (&str, Option<usize>)> = BTreeMap::new();
        for (name, steps) in self.readings.iter().flat_map(|reading| &reading.symbols) {
            let (_, most) = all.entry(name.to_lowercase()).or_insert((name, None));
            *most = steps.as_ref().map(|steps| steps.iter().max().map_or(0, |&top| top)).max(*most);
        }
        let candidates = |element: GlassElement, name: &str, step: usize| {
            let lit = self.readings.iter().map(|reading| {
                let tag = reading.symbols.iter().rfind(|tag| is_same_name(&tag.0, name));
                Some(tag.is_some_and(|tag| tag.1.as_ref().is_none_or(|lit| lit.contains(&step))))
            });
            self.candidates(element, lit)
        };
        let each = all.into_values().flat_map(|(name, most)| match most {
            None => vec![candidates(GlassElement::Icon(name.into()), name, 1)],
            Some(most) => {
                let step =
                    |step| candidates(GlassElement::Step { name: name.into(), step }, name, step);
                (1..=most).map(step).collect()
            }
        });
        each.collect()
    }

    /// A digit's name in messages, such as `digit 2 of row 1`.
    pub fn digit_name(&self, (row, digit): DigitId) -> String {
        if self.rows > 1 { format!("digit {digit} of row {row}") } else { format!("digit {digit}") }
    }

    /// An element's name in messages, such as `segment a of digit 2`.
    pub fn name(&self, element: &GlassElement) -> String {
        match *element {
            GlassElement::Segment { row, digit, name } => {
                format!("segment {name} of {}", self.digit_name((row, digit)))
            }
            GlassElement::Mark { row, digit, mark } => {
                let mark = ["point", "colon", "degree mark"][mark as usize];
                format!("the {mark} after {}", self.digit_name((row, digit)))
            }
            GlassElement::Minus { row } if self.rows > 1 => format!("the minus of row {row}"),
            GlassElement::Minus { .. } => "the minus".into(),
            GlassElement::Icon(ref name) => format!("{{{name}}}"),
            GlassElement::Step { ref name, step } => format!("step {step} of {{{name}}}"),
        }
    }
}
