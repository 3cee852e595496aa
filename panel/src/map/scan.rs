//! The chip behind the glass that is being mapped.

use ht162x_spec::{Bias, Cell, Coms, Family, Part};

/// The chip behind the glass, and how it scans it. The panel file records these.
#[derive(Clone, Copy, Debug)]
pub struct Scan {
    pub(super) part: Part,
    pub(super) bias: Bias,
    pub(super) coms: Coms,
}

impl Scan {
    /// A 1622's bias and COM count are fixed, so `bias` and `coms` count only for a 1621.
    pub fn new(part: Part, bias: Bias, coms: Coms) -> Self {
        Self { part, bias, coms }
    }

    /// The bits that reach the glass.
    pub(super) fn cells(self) -> Vec<Cell> {
        let family = self.part.family();
        let is_scanned =
            |cell: &Cell| family == Family::Ht1622 || cell.com(family) < self.coms.count();
        Cell::all(family).filter(is_scanned).collect()
    }
}
