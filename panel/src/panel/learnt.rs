//! What a learnt panel knows that it does not know.
//!
//! `learn` has seen only some of what a product shows. It therefore stores the candidate bits of
//! everything that it could not decide, and which bits never changed. A panel without this record
//! is taken as complete.

use ht162x_spec::{Cell, Ram};

use super::light::Light;
use super::{Mark, Strokes};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LearningRecord {
    /// The bits that were lit in every reading. An address is unknown unless every reading had it.
    pub always_lit: Ram,
    /// The bits that were lit in any reading. An address is unknown if no reading had it.
    pub ever_lit: Ram,
    /// Pairs of bits that were never lit together, and that would be ambiguous if they were.
    pub never_together: Vec<[Cell; 2]>,
    /// The rows, counting from 0, that had a minus in every reading. Such a minus may be on a bit
    /// that never changed, so its absence from the digits proves nothing.
    pub always_negative: Vec<usize>,
    /// Each undecided part of the glass, with everything that might light it.
    pub undecided: Vec<(GlassPart, Vec<Candidate>)>,
}

/// A part of the glass. The numbers are indices into the panel's lists, so they count from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GlassPart {
    Segments { row: usize, digit: usize, strokes: Strokes },
    Mark { row: usize, digit: usize, mark: Mark },
    Minus { row: usize },
    Icon { symbol: usize },
    Step { symbol: usize, step: usize },
}

/// Something that might light an undecided part of the glass.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Candidate {
    Bit(Cell),
    /// Any bit that was always lit or never written, or no bit: the part may be printed on the glass.
    AlwaysLit,
    /// Any bit that was never lit, or no bit: the glass may lack the part.
    NeverLit,
    /// A bit at an address that no reading had. Nothing is ever known of it.
    NeverWritten,
}

impl Candidate {
    pub const ALWAYS_LIT: &str = "always lit";
    pub const NEVER_LIT: &str = "never lit";
    pub const NEVER_WRITTEN: &str = "never written";
}

impl LearningRecord {
    /// The state of each undecided part. It is known only where all of its candidates agree.
    pub fn lights(&self, ram: &Ram) -> impl Iterator<Item = (GlassPart, Light)> {
        let is_complete = self.missing_addresses(ram).next().is_none();
        let has_new_address = self
            .addresses()
            .any(|address| ram.get(address).is_some() && self.ever_lit.get(address).is_none());
        let known_if = |is_known, light| if is_known { light } else { Light::Unknown };
        let still_lit = is_complete && !has_new_address && self.newly_dark(ram).next().is_none();
        let always_lit = known_if(still_lit, Light::Lit);
        let never_lit = known_if(is_complete && self.newly_lit(ram).next().is_none(), Light::Dark);

        self.undecided.iter().map(move |(target, candidates)| {
            let possibilities = candidates.iter().map(|&candidate| match candidate {
                Candidate::Bit(cell) => Light::of(cell, ram),
                Candidate::AlwaysLit => always_lit,
                Candidate::NeverLit => never_lit,
                Candidate::NeverWritten => Light::Unknown,
            });
            (*target, Light::agreed(possibilities))
        })
    }

    /// The bits that are in a state which no reading showed. They may belong to a digit or a sign
    /// that the panel knows nothing of.
    pub fn unexplained_bits(&self, ram: &Ram) -> Vec<Cell> {
        let together = self.never_together.iter();
        let together = together.filter(|pair| Light::of_all(*pair, ram) == Some(Light::Lit));
        let mut bits: Vec<Cell> = together.flatten().copied().collect();
        bits.extend(self.newly_lit(ram).chain(self.newly_dark(ram)));
        bits.sort();
        bits.dedup();
        bits
    }

    /// The addresses that every reading had, and that this RAM lacks.
    pub fn missing_addresses(&self, ram: &Ram) -> impl Iterator<Item = u8> {
        self.addresses().filter(|&at| ram.get(at).is_none() && self.always_lit.get(at).is_some())
    }

    /// Every bit that is a candidate for something.
    pub fn candidate_bits(&self) -> impl Iterator<Item = Cell> {
        let candidates = self.undecided.iter().flat_map(|(_, candidates)| candidates);
        candidates.filter_map(|&candidate| match candidate {
            Candidate::Bit(cell) => Some(cell),
            Candidate::AlwaysLit | Candidate::NeverLit | Candidate::NeverWritten => None,
        })
    }

    fn newly_lit(&self, ram: &Ram) -> impl Iterator<Item = Cell> {
        self.cells().filter(|&cell| ram.is_lit(cell) && !self.ever_lit.is_lit(cell))
    }

    fn newly_dark(&self, ram: &Ram) -> impl Iterator<Item = Cell> {
        self.cells()
            .filter(|&cell| self.always_lit.is_lit(cell) && Light::of(cell, ram) == Light::Dark)
    }

    fn cells(&self) -> impl Iterator<Item = Cell> + use<> {
        Cell::all(self.ever_lit.family())
    }

    fn addresses(&self) -> impl Iterator<Item = u8> + use<> {
        0..self.ever_lit.family().nibbles()
    }
}
