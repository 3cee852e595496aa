//! Why a reading is not sure, and what the user can do about it.

use std::collections::BTreeSet;
use std::fmt;

use ht162x_spec::{Cell, Ram};

use super::Panel;

/// Why a [`Reading`](super::Reading) is not sure. It prints as the reason and the next step.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Uncertainty {
    /// What is not known.
    pub reason: Reason,
    /// For a panel that `learn` wrote: the image to add to its readings.
    pub image_to_add: Option<Ram>,
}

/// What a reading does not know.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reason {
    /// The glass depends on these addresses, and they were never seen written.
    Unwritten(Vec<u8>),
    /// These bits are in a state that they never had while the panel was learnt.
    NeverSeen(Vec<Cell>),
    /// The panel has several candidate bits for something, and they disagree.
    Undecided,
    /// A digit's segments form no character.
    NoCharacter,
}

/// What a reading's text has a `?` for.
#[derive(Clone, Copy, Default)]
pub(super) struct Gaps {
    /// Something is neither known to be lit nor known to be dark.
    pub unknown: bool,
    pub no_character: bool,
}

impl Panel {
    pub(super) fn doubt(&self, ram: &Ram, gaps: Gaps) -> Option<Uncertainty> {
        let mut unwritten = BTreeSet::new();
        let mut never_seen = Vec::new();
        if gaps.unknown {
            let addresses = self.cells().map(|cell| cell.address);
            unwritten.extend(addresses.filter(|&address| ram.get(address).is_none()));
        }
        if let Some(learnt) = &self.learnt {
            unwritten.extend(learnt.missing_addresses(ram));
            never_seen = learnt.unexplained_bits(ram);
        }
        let reason = if !unwritten.is_empty() {
            Reason::Unwritten(unwritten.into_iter().collect())
        } else if !never_seen.is_empty() {
            Reason::NeverSeen(never_seen)
        } else if gaps.unknown {
            Reason::Undecided
        } else if gaps.no_character {
            Reason::NoCharacter
        } else {
            return None;
        };
        Some(Uncertainty { reason, image_to_add: self.learnt.as_ref().map(|_| *ram) })
    }

    /// Every bit that lights something, or may.
    fn cells(&self) -> impl Iterator<Item = Cell> {
        let candidates = self.learnt.iter().flat_map(|learnt| learnt.candidate_bits());
        self.wired_cells().chain(candidates)
    }

    /// Every bit that is assigned to something.
    pub(super) fn wired_cells(&self) -> impl Iterator<Item = Cell> {
        let digits = self.rows.iter().flat_map(|row| &row.digits);
        let segments = digits.clone().flat_map(|digit| &digit.segments).map(|(_, cell)| cell);
        let marks = digits.flat_map(|digit| digit.marks.iter().flatten());
        let minuses = self.rows.iter().flat_map(|row| &row.minus);
        let symbols = self.symbols.iter().flat_map(|symbol| &symbol.cells);
        segments.chain(marks).chain(minuses).chain(symbols).copied()
    }
}

impl fmt::Display for Uncertainty {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.reason {
            Reason::Unwritten(addresses) => write!(
                f,
                "no write to {} was seen; start recording before the product is switched on",
                listed("address", "addresses", addresses)
            )?,
            Reason::NeverSeen(bits) => {
                write!(f, "no learnt reading had {} like this", listed("bit", "bits", bits))?;
            }
            Reason::Undecided => f.write_str("the learnt readings did not decide this image")?,
            Reason::NoCharacter => f.write_str("a digit's segments form no character")?,
        }
        let Some(image) = self.image_to_add else { return Ok(()) };
        let joint = if matches!(self.reason, Reason::Unwritten(_)) { ", or" } else { ";" };
        write!(f, "{joint} add {image} to the readings with what the glass shows, and learn again")
    }
}

/// Such as `bit 3.1` or `bits 3.1 4.0 and 9 more`.
fn listed(singular: &str, plural: &str, items: &[impl fmt::Display]) -> String {
    const SHOWN: usize = 6;
    let mut words = vec![if items.len() == 1 { singular } else { plural }.to_owned()];
    words.extend(items.iter().take(SHOWN).map(ToString::to_string));
    words.extend((items.len() > SHOWN).then(|| format!("and {} more", items.len() - SHOWN)));
    words.join(" ")
}
