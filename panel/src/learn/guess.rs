//! Assigns a RAM bit to each element of the glass. The bits that are certain come first. The rest
//! are guessed where possible, and each guess records its reason.
//!
//! Guesses are used only to draw text. Reading text from RAM never depends on a guess.

use ht162x_spec::Cell;

use super::element::{BitCandidates, Caveat, GlassElement};
use super::evidence::Evidence;
use super::pattern;
use crate::draft::{BitRoles, Remarks};
use crate::panel::{BitRole, Mark, stroke};

/// How sure the choice of an element's bit is.
#[derive(Clone, Copy, PartialEq)]
pub enum Certainty {
    /// No bit was assigned to the element.
    Open,
    /// The element has a likely bit, for this reason.
    Guess(&'static str),
    /// The readings prove which bit lights the element.
    Settled,
}

/// The result of assigning RAM bits to the elements of the glass, with how sure each choice is.
pub struct Assignment {
    /// What each assigned bit lights.
    pub roles: BitRoles,
    /// The reason for each bit that is a guess.
    pub remarks: Remarks,
    /// The status of each element, in the same order as the list of [`BitCandidates`].
    pub statuses: Vec<Certainty>,
}

/// Finds candidate bits for icons, bar steps and colons that blink. People type a blinking element
/// even for a reading in which it was dark, so no bit matches it exactly.
pub fn allow_blinking(all: &mut [BitCandidates], evidence: &Evidence) {
    let changing = all.iter().filter(|candidates| candidates.was(true) && candidates.was(false));
    let taken: Vec<Cell> = changing.flat_map(|candidates| candidates.cells.clone()).collect();
    for candidates in all {
        let may_blink = candidates.element.is_colon()
            || matches!(candidates.element, GlassElement::Icon(_) | GlassElement::Step { .. });
        // A clock's colon is typed in every reading. Any bit that is always set would match it
        // exactly, so a blinking bit is preferred.
        if may_blink
            && (candidates.lacks_a_bit() || candidates.element.is_colon() && !candidates.was(false))
        {
            let blinks = |&cell: &Cell| {
                let mut mismatches = evidence.mismatches(cell, &candidates.lit);
                evidence.changes(cell)
                    && mismatches.all(|index| candidates.lit[index] == Some(true))
            };
            let free = evidence.cells.iter().copied().filter(|cell| !taken.contains(cell));
            let cells: Vec<Cell> = free.filter(blinks).collect();
            if !cells.is_empty() {
                candidates.cells = cells;
                candidates.caveat = Some(Caveat::Blinks);
            }
        }
    }
}

/// Marks the digits that never changed, if the recording seems to have missed some addresses. A
/// product that writes only what changes may keep such a digit there.
pub fn allow_missed_addresses(all: &mut [BitCandidates], evidence: &Evidence) {
    if evidence.missed_addresses().is_empty() {
        return;
    }
    for digit in all.chunk_by_mut(|a, b| a.element.digit() == b.element.digit()) {
        let changes = digit.iter().any(|segment| segment.was(true) && segment.was(false));
        if digit[0].element.digit().is_some() && !changes {
            digit.iter_mut().for_each(|segment| segment.caveat = Some(Caveat::Unwritten));
        }
    }
}

/// Assigns bits in three rounds: the bits that are certain, then those that follow from the pattern
/// of neighbouring digits, and then those that no other element could have.
pub fn assign(all: &[BitCandidates], evidence: &Evidence) -> Assignment {
    let statuses = vec![Certainty::Open; all.len()];
    let assignment = Assignment { roles: BitRoles::new(), remarks: Remarks::new(), statuses };
    let mut assigner = Assigner { assignment, all, evidence };
    for (at, candidates) in all.iter().enumerate() {
        candidates
            .settled_bit()
            .into_iter()
            .for_each(|cell| assigner.assign_bit(at, cell, Certainty::Settled));
    }
    let narrowed = pattern::narrow(all);
    for (at, cells) in narrowed.iter().enumerate() {
        if let ([cell], 2..) = (&cells[..], all[at].cells.len()) {
            assigner.guess(at, &[*cell], "from the pattern of the neighbouring digits");
        }
    }
    for at in (0..all.len()).filter(|&at| all[at].was(true)) {
        assigner.guess_by_elimination(at, &narrowed);
    }
    assigner.finish()
}

/// Builds an [`Assignment`]. Its methods identify an element by `at`, its index in `all`.
struct Assigner<'a> {
    assignment: Assignment,
    all: &'a [BitCandidates],
    evidence: &'a Evidence,
}

impl Assigner<'_> {
    /// Assigns a bit to an element. If the bit is already assigned, nothing happens, unless both
    /// elements are segments of the same digit. They then share the bit.
    fn assign_bit(&mut self, at: usize, cell: Cell, status: Certainty) {
        let element = &self.all[at].element;
        match self.assignment.roles.get_mut(&cell) {
            None => _ = self.assignment.roles.insert(cell, element.role()),
            Some(BitRole::Segment { row, digit, name })
                if element.digit() == Some((*row, *digit)) =>
            {
                name.extend(element.segment());
            }
            Some(_) => return,
        }
        self.assignment.statuses[at] = status;
        if let Certainty::Guess(reason) = status {
            let is_mark = matches!(element, GlassElement::Mark { .. });
            let which =
                if is_mark { format!(" for {}", self.evidence.name(element)) } else { "".into() };
            self.assignment.remarks.insert(cell, format!("guess{which}: {reason}"));
        }
    }

    /// Assigns these bits to an element as a guess. Nothing happens if the element already has a
    /// bit, or if any of the bits is already assigned.
    fn guess(&mut self, at: usize, cells: &[Cell], reason: &'static str) {
        if self.assignment.statuses[at] == Certainty::Open && self.unassigned(cells) == cells {
            cells.iter().for_each(|&cell| self.assign_bit(at, cell, Certainty::Guess(reason)));
        }
    }

    /// The bits among `cells` that are not yet assigned.
    fn unassigned(&self, cells: &[Cell]) -> Vec<Cell> {
        cells.iter().copied().filter(|cell| !self.assignment.roles.contains_key(cell)).collect()
    }

    /// Guesses an element's bits by elimination: if no other element without a bit could have them.
    /// `narrowed` holds each element's candidate bits.
    fn guess_by_elimination(&mut self, at: usize, narrowed: &[Vec<Cell>]) {
        let candidates = &self.all[at];
        let cells = self.unassigned(&narrowed[at]);
        let contenders = (0..self.all.len()).filter(|&other| {
            let overlaps = || narrowed[other].iter().any(|cell| cells.contains(cell));
            self.assignment.statuses[other] == Certainty::Open
                && self.all[other].was(true)
                && overlaps()
        });
        // If the element has no bit yet, this list includes the element itself.
        let contenders: Vec<usize> = contenders.collect();
        let is_indistinguishable = |&other: &usize| {
            let digit = self.all[other].element.digit();
            digit.is_some()
                && digit == candidates.element.digit()
                && self.unassigned(&narrowed[other]) == cells
        };
        let changes_with_first = |&cell: &Cell| {
            let history = |cell| self.evidence.history(cell);
            self.evidence.changes(cell) && history(cell).eq(history(cells[0]))
        };
        let may_have_several =
            candidates.element.is_colon() || matches!(candidates.element, GlassElement::Icon(_));
        let reason = match (candidates.caveat, candidates.was(false), cells.len()) {
            (Some(Caveat::Blinks), ..) => "it fits if it blinks",
            (Some(Caveat::Layout), ..) => "a minus or a degree sign may be on a digit",
            (_, false, _) => "it was never dark",
            (_, true, 1) => "the other bits that fit are taken",
            (_, true, _) => "these bits are always lit together",
        };
        if contenders == [at]
            && (cells.len() == 1 || may_have_several && cells.iter().all(changes_with_first))
        {
            self.guess(at, &cells, reason);
        } else if contenders.len() == cells.len() && contenders.iter().all(is_indistinguishable) {
            self.guess_indistinguishable(contenders, cells);
        }
    }

    /// Assigns bits to equally many segments of one digit, when the readings cannot tell the
    /// segments apart. The bit that is set more often goes to the segment that more variant glyphs
    /// use, such as a1 in a 6 with half a tail.
    fn guess_indistinguishable(&mut self, mut segments: Vec<usize>, mut cells: Vec<Cell>) {
        segments.sort_by_key(|&at| {
            let segment = self.all[at].element.segment().map_or(0, stroke);
            self.evidence
                .shape
                .other_figures()
                .iter()
                .filter(|glyph| glyph.1 & segment != 0)
                .count()
        });
        cells.sort_by_key(|&cell| self.evidence.history(cell).flatten().filter(|&lit| lit).count());
        for (segment, cell) in segments.into_iter().zip(cells) {
            self.guess(segment, &[cell], "may be swapped, since no reading tells them apart");
        }
    }

    /// Drops each bar step that lacks the step below it, and finds the points that are also part of
    /// a colon.
    fn finish(mut self) -> Assignment {
        for (at, candidates) in self.all.iter().enumerate() {
            match candidates.element {
                // A panel file lists a bar's bits in order, so it cannot give a step without the
                // step below.
                GlassElement::Step { step: 2.., .. }
                    if self.assignment.statuses[at - 1] == Certainty::Open =>
                {
                    self.assignment.roles.retain(|_, role| *role != candidates.element.role());
                    self.assignment
                        .remarks
                        .retain(|cell, _| self.assignment.roles.contains_key(cell));
                    self.assignment.statuses[at] = Certainty::Open;
                }
                // A point that is lit whenever the colon is lit is the colon's lower dot.
                GlassElement::Mark { row, digit, mark: Mark::Colon }
                    if self.assignment.statuses[at] != Certainty::Open =>
                {
                    let point = BitRole::Marks { row, digit, marks: vec![Mark::Point] };
                    for (&cell, role) in
                        self.assignment.roles.iter_mut().filter(|entry| *entry.1 == point)
                    {
                        let mut pairs = self.evidence.history(cell).zip(&candidates.lit);
                        if pairs.all(|(bit, &colon)| colon != Some(true) || bit == Some(true)) {
                            *role = BitRole::Marks {
                                row,
                                digit,
                                marks: vec![Mark::Point, Mark::Colon],
                            };
                        }
                    }
                }
                _ => {}
            }
        }
        self.assignment
    }
}
