//! Proposes that the other digits are wired like one that is known, which saves many questions.

use std::collections::{BTreeMap, BTreeSet};

use ht162x_spec::Cell;

use super::answer_log::draft;
use super::scan::Scan;
use super::test_texts::{TestText, test_texts};
use crate::draft::{BitRoles, CellOffset};
use crate::panel::{BitRole, DigitId, DigitKind, Panel};

/// The bit of each segment of one digit.
pub type DigitWiring<'a> = BTreeMap<&'a str, Cell>;

/// The digits that have at least one segment.
pub fn digits(roles: &BitRoles) -> BTreeMap<DigitId, DigitWiring<'_>> {
    let mut digits: BTreeMap<DigitId, DigitWiring> = BTreeMap::new();
    for (&cell, role) in roles {
        if let BitRole::Segment { row, digit, name } = role {
            digits.entry((*row, *digit)).or_default().insert(name, cell);
        }
    }
    digits
}

/// The digits that have every segment.
pub fn whole(roles: &BitRoles) -> Vec<(DigitId, DigitWiring<'_>)> {
    let has_all = |wiring: &DigitWiring| {
        DigitKind::ALL.iter().any(|shape| wiring.keys().eq(shape.segments()))
    };
    digits(roles).into_iter().filter(|(_, wiring)| has_all(wiring)).collect()
}

/// Proposes the missing segments of each digit whose known segments are those of a whole digit,
/// shifted along. Only `open` bits are proposed.
pub fn segments(answers: &BitRoles, open: &[Cell], irregular: &BTreeSet<DigitId>) -> BitRoles {
    let mut proposed = BitRoles::new();
    let mut models = whole(answers);
    for ((row, digit), known) in
        digits(answers).into_iter().filter(|(id, _)| !irregular.contains(id))
    {
        let complete = |(_, model): &(DigitId, DigitWiring)| {
            let (name, &cell) = known.first_key_value()?;
            let shift = CellOffset::between(*model.get(name)?, cell);
            let moved = |name: &str| shift.of(*model.get(name)?);
            if known.iter().any(|(name, &cell)| moved(name) != Some(cell)) {
                return None;
            }
            let missing = model.keys().filter(|name| !known.contains_key(*name)).map(|&name| {
                let cell = moved(name)
                    .filter(|cell| open.contains(cell) && !proposed.contains_key(cell))?;
                Some((cell, BitRole::Segment { row, digit, name: name.into() }))
            });
            missing.collect::<Option<BitRoles>>()
        };
        models.sort_by_key(|(id, _)| id.0 != row);
        let missing = models.iter().find_map(complete);
        proposed.extend(missing.unwrap_or_default());
    }
    proposed
}

/// BitRoles that the user has not confirmed yet, and the texts that test them.
pub struct Proposal {
    pub roles: BitRoles,
    /// The glass, if the roles are right.
    pub panel: Panel,
    pub texts: Vec<TestText>,
}

impl Proposal {
    /// `answers` are the roles that are known already. `None` if all of them make no valid panel.
    pub fn new(scan: Scan, answers: &BitRoles, roles: BitRoles) -> Option<Self> {
        let all: BitRoles = answers.clone().into_iter().chain(roles.clone()).collect();
        let panel: Panel = draft(scan, &all).parse().ok()?;
        let texts = test_texts(&panel, &roles.keys().copied().collect());
        Some(Self { roles, panel, texts })
    }

    pub fn digits(&self) -> BTreeSet<DigitId> {
        digits(&self.roles).into_keys().collect()
    }
}
