//! The closing tests, which catch a slip by the user once every bit has an answer.
//!
//! First, all the bits that were said to light nothing are lit together. Then texts test every
//! other bit. After a test fails, the bits that could be to blame are asked about again.

use std::collections::BTreeSet;

use ht162x_spec::Cell;

use super::proposal;
use crate::draft::BitRoles;
use crate::panel::{BitRole, DigitId, DigitKind, segment_names};

/// How far the closing tests have got.
#[derive(Clone, Default)]
pub struct ClosingTests {
    /// The user has confirmed that the unused bits light nothing.
    pub unused_are_dark: bool,
    /// Unused bits, of which at least one lights something.
    pub search: Vec<Cell>,
    /// The bits to ask about again.
    pub suspects: BTreeSet<Cell>,
    /// The answers that no text can test were asked about again.
    rechecked: bool,
    failed_texts: usize,
    pub passed: bool,
}

impl ClosingTests {
    /// Suspects, once, the answers that no text could show to be wrong: those for a digit that lacks
    /// a segment, and those that give one mark or icon several bits.
    pub fn suspect_untestable(&mut self, answers: &BitRoles) {
        if std::mem::replace(&mut self.rechecked, true) {
            return;
        }
        let incomplete = Vec::from_iter(incomplete_digits(answers).into_iter().map(|it| it.0));
        self.suspect(answers, |role| match role {
            BitRole::Nothing => false,
            BitRole::Segment { row, digit, .. } => incomplete.contains(&(*row, *digit)),
            _ => answers.values().filter(|other| overlap(role, other)).count() > 1,
        });
    }

    /// Suspects bits after a text looked wrong. The first time, they are those of the digit that
    /// the user named, or else all but the segments. Each further failure suspects more.
    pub fn fail_text(&mut self, answers: &BitRoles, wrong_digit: Option<DigitId>) {
        let failures = self.failed_texts;
        self.failed_texts += 1;
        self.unused_are_dark = false;
        self.suspect(answers, |role| match role {
            BitRole::Nothing => false,
            _ if failures >= 2 || (wrong_digit.is_some() && digit_of(role) == wrong_digit) => true,
            BitRole::Segment { .. } => false,
            _ => failures >= 1 || wrong_digit.is_none(),
        });
        if self.suspects.is_empty() {
            self.suspect(answers, |role| *role != BitRole::Nothing);
        }
    }

    fn suspect(&mut self, answers: &BitRoles, is_suspect: impl Fn(&BitRole) -> bool) {
        self.suspects.extend(answers.iter().filter(|(_, role)| is_suspect(role)).map(|it| it.0));
    }
}

/// Whether two roles are for the same mark, sign or icon.
fn overlap(one: &BitRole, other: &BitRole) -> bool {
    match (one, other) {
        (BitRole::Marks { marks, .. }, BitRole::Marks { marks: others, .. }) => {
            digit_of(one) == digit_of(other) && marks.iter().any(|mark| others.contains(mark))
        }
        (BitRole::Icons(names), BitRole::Icons(others)) => {
            names.iter().any(|name| others.contains(name))
        }
        _ => one == other,
    }
}

fn digit_of(role: &BitRole) -> Option<DigitId> {
    match *role {
        BitRole::Segment { row, digit, .. } | BitRole::Marks { row, digit, .. } => {
            Some((row, digit))
        }
        _ => None,
    }
}

/// Each digit that lacks segments, with their names. A half digit, with only b and c, lacks none.
fn incomplete_digits(answers: &BitRoles) -> Vec<(DigitId, Vec<&'static str>)> {
    let digits = proposal::digits(answers).into_iter().filter_map(|(digit, wiring)| {
        let names = wiring.keys().flat_map(|name| segment_names(name).unwrap_or_default());
        let names: BTreeSet<String> = names.collect();
        let has_all =
            |shape: &DigitKind| names.iter().all(|name| shape.segments().contains(&&**name));
        let segments = DigitKind::ALL.into_iter().find(has_all)?.segments().iter().copied();
        let missing: Vec<&str> = segments.filter(|&name| !names.contains(name)).collect();
        (!missing.is_empty() && !names.iter().eq(["b", "c"])).then_some((digit, missing))
    });
    digits.collect()
}

/// A line for each digit that lacks a segment.
pub fn missing_segments(answers: &BitRoles) -> String {
    let lines = incomplete_digits(answers).into_iter().map(|((row, digit), missing)| {
        let row = if row > 1 { format!(" of row {row}") } else { String::new() };
        format!("Digit {digit}{row} has no segment {}.\n", missing.join(", "))
    });
    lines.collect()
}
