//! One thing on the glass, and the bits that could be the one that lights it.

use ht162x_spec::Cell;

use crate::panel::{BitRole, DigitId, Mark};

/// One thing on the glass that a bit can light. Rows, digits and steps count from 1.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum GlassElement {
    Segment { row: usize, digit: usize, name: &'static str },
    Mark { row: usize, digit: usize, mark: Mark },
    Minus { row: usize },
    Icon(String),
    Step { name: String, step: usize },
}

impl GlassElement {
    /// The digit, if this is a segment.
    pub fn digit(&self) -> Option<DigitId> {
        match *self {
            Self::Segment { row, digit, .. } => Some((row, digit)),
            _ => None,
        }
    }

    /// The segment's name, if this is a segment.
    pub fn segment(&self) -> Option<&'static str> {
        match *self {
            Self::Segment { name, .. } => Some(name),
            _ => None,
        }
    }

    /// The name, if this is an icon or a step of a bar.
    pub fn symbol(&self) -> Option<&str> {
        match self {
            Self::Icon(name) | Self::Step { name, .. } => Some(name),
            _ => None,
        }
    }

    pub fn role(&self) -> BitRole {
        match self.clone() {
            Self::Segment { row, digit, name } => {
                BitRole::Segment { row, digit, name: name.into() }
            }
            Self::Mark { row, digit, mark } => BitRole::Marks { row, digit, marks: vec![mark] },
            Self::Minus { row } => BitRole::Minus { row },
            Self::Icon(name) => BitRole::Icons(vec![name]),
            Self::Step { name, step } => BitRole::Bar { name, step },
        }
    }

    pub fn is_colon(&self) -> bool {
        matches!(self, Self::Mark { mark: Mark::Colon, .. })
    }
}

/// The bits that were lit exactly when an element was.
#[derive(Clone, Debug)]
pub struct BitCandidates {
    pub element: GlassElement,
    /// Whether the element was lit in each reading. `None` where the text does not say.
    pub lit: Vec<Option<bool>>,
    /// The bits that fit every reading, in order.
    pub cells: Vec<Cell>,
    /// Why the element is not settled, even if only one bit fits.
    pub caveat: Option<Caveat>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Caveat {
    /// The bit is dark in some readings that name the element.
    Blinks,
    /// The readings fit just as well with a minus or a degree sign in another place.
    Layout,
    /// The segment's digit never changed, so it may be at an address that the recording missed.
    Unwritten,
}

impl BitCandidates {
    /// Whether any reading had the element in this state.
    pub fn was(&self, lit: bool) -> bool {
        self.lit.contains(&Some(lit))
    }

    /// The element's bit, if that is certain. It must have been seen both lit and dark, because
    /// what was never dark may be printed on the glass, and what was never lit may not be there.
    pub fn settled_bit(&self) -> Option<Cell> {
        let is_sure = self.caveat.is_none() && self.was(true) && self.was(false);
        (is_sure && self.cells.len() == 1).then(|| self.cells[0])
    }

    /// Whether the element was lit, although no bit fits.
    pub fn lacks_a_bit(&self) -> bool {
        self.cells.is_empty() && self.was(true)
    }

    /// Whether some bit fits both elements.
    pub fn overlaps(&self, other: &Self) -> bool {
        self.cells.iter().any(|cell| other.cells.binary_search(cell).is_ok())
    }
}
