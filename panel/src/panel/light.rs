//! Lit, dark or unknown: the three-valued logic in which a glass is read.

use ht162x_spec::{Cell, Ram};

/// Whether a segment, a mark or an icon is lit.
///
/// The order makes `min` the logical "and", and `max` the logical "or".
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Light {
    Dark,
    Unknown,
    Lit,
}

impl Light {
    /// The state of one bit. It is unknown if its address was never written.
    pub fn of(cell: Cell, ram: &Ram) -> Self {
        match ram.get(cell.address) {
            None => Self::Unknown,
            Some(_) if ram.is_lit(cell) => Self::Lit,
            Some(_) => Self::Dark,
        }
    }

    /// Whether all of these bits are lit. `None` if there are no bits.
    pub fn of_all(cells: &[Cell], ram: &Ram) -> Option<Self> {
        cells.iter().map(|&cell| Self::of(cell, ram)).min()
    }

    /// Whether any of these bits is lit. `None` if there are no bits.
    pub fn of_any(cells: &[Cell], ram: &Ram) -> Option<Self> {
        cells.iter().map(|&cell| Self::of(cell, ram)).max()
    }

    /// The state that all of the possibilities have, or unknown if they differ.
    pub fn agreed(possibilities: impl Iterator<Item = Self>) -> Self {
        let agreed = possibilities.reduce(|all, one| if all == one { all } else { Self::Unknown });
        agreed.unwrap_or(Self::Unknown)
    }

    /// Lit if `self` is lit and `other` is not.
    pub fn unless(self, other: Self) -> Self {
        match other {
            Self::Dark => self,
            Self::Unknown => self.min(Self::Unknown),
            Self::Lit => Self::Dark,
        }
    }
}
