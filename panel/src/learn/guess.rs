//! Assigns a bit to each element: first the settled bits, and then guesses, each with its reason.
//!
//! The assignment is what text is drawn with. A reading never rests on a guess.

use ht162x_spec::Cell;

use super::element::{BitCandidates, Caveat, GlassElement};
use super::evidence::Evidence;
use super::pattern;
use crate::draft::{Remarks, Roles};
use crate::panel::{Mark, Role, stroke};

#[derive(Clone, Copy, PartialEq)]
pub enum Status {
    /// The element has no bit.
    Open,
    /// The element has a likely bit, for this reason.
    Guess(&'static str),
    Settled,
}

/// The bit that each element was given.
pub struct Assignment {
    pub roles: Roles,
    /// The reason for each bit that is a guess.
    pub remarks: Remarks,
    /// The status of each element, in the order of their candidates.
    pub statuses: Vec<Status>,
}

/// Finds candidates for icons and colons that blink. People type those even while they are dark.
pub fn allow_blinking(all: &mut [BitCandidates], evidence: &Evidence) {
    let changing = all.iter().filter(|candidates| candidates.was(true) && candidates.was(false));
    let taken: Vec<Cell> = changing.flat_map(|candidates| candidates.cells.clone()).collect();
    for candidates in all {
        let may_blink = candidates.element.is_colon()
            || matches!(candidates.element, GlassElement::Icon(_) | GlassElement::Step { .. });
        // A clock's colon is in every text, and then some other bit that is always lit would fit.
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

pub fn assign(all: &[BitCandidates], evidence: &Evidence) -> Assignment {
    let statuses = vec![Status::Open; all.len()];
    let assignment = Assignment { roles: Roles::new(), remarks: Remarks::new(), statuses };
    let mut assigner = Assigner { assignment, all, evidence };
    for (at, candidates) in all.iter().enumerate() {
        candidates
            .settled_bit()
            .into_iter()
            .for_each(|cell| assigner.give(at, cell, Status::Settled));
    }
    let narrowed = pattern::narrow(all);
    for (at, cells) in narrowed.iter().enumerate() {
        if let ([cell], 2..) = (&cells[..], all[at].cells.len()) {
            assigner.guess(at, &[*cell], "from the pattern of the neighbouring digits");
        }
    }
    for at in (0..all.len()).filter(|&at| all[at].was(true)) {
        assigner.guess_rest(at, &narrowed);
    }
    assigner.finish()
}

struct Assigner<'a> {
    assignment: Assignment,
    all: &'a [BitCandidates],
    evidence: &'a Evidence,
}

impl Assigner<'_> {
    /// Gives an element a bit. A bit that is taken is shared only between segments of one digit.
    fn give(&mut self, at: usize, cell: Cell, status: Status) {
        let element = &self.all[at].element;
        match self.assignment.roles.get_mut(&cell) {
            None => _ = self.assignment.roles.insert(cell, element.role()),
            Some(Role::Segment { row, digit, name }) if element.digit() == Some((*row, *digit)) => {
                name.extend(element.segment());
            }
            Some(_) => return,
        }
        self.assignment.statuses[at] = status;
        if let Status::Guess(reason) = status {
            let is_mark = matches!(element, GlassElement::Mark { .. });
            let which =
                if is_mark { format!(" for {}", self.evidence.name(element)) } else { "".into() };
            self.assignment.remarks.insert(cell, format!("guess{which}: {reason}"));
        }
    }

    /// Gives an element these bits as a guess, unless it has a bit or they are taken.
    fn guess(&mut self, at: usize, cells: &[Cell], reason: &'static str) {
        if self.assignment.statuses[at] == Status::Open && self.free(cells) == cells {
            cells.iter().for_each(|&cell| self.give(at, cell, Status::Guess(reason)));
        }
    }

    fn free(&self, cells: &[Cell]) -> Vec<Cell> {
        cells.iter().copied().filter(|cell| !self.assignment.roles.contains_key(cell)).collect()
    }

    /// Guesses an element's bits if no other open element could have them.
    fn guess_rest(&mut self, at: usize, narrowed: &[Vec<Cell>]) {
        let (candidates, cells) = (&self.all[at], self.free(&narrowed[at]));
        let rivals = (0..self.all.len()).filter(|&other| {
            let overlaps = || narrowed[other].iter().any(|cell| cells.contains(cell));
            self.assignment.statuses[other] == Status::Open
                && self.all[other].was(true)
                && overlaps()
        });
        // The element itself is among its rivals.
        let rivals: Vec<usize> = rivals.collect();
        let is_twin = |&other: &usize| {
            let digit = self.all[other].element.digit();
            digit.is_some()
                && digit == candidates.element.digit()
                && self.free(&narrowed[other]) == cells
        };
        let is_one = |&cell: &Cell| {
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
        if rivals == [at] && (cells.len() == 1 || may_have_several && cells.iter().all(is_one)) {
            self.guess(at, &cells, reason);
        } else if rivals.len() == cells.len() && rivals.iter().all(is_twin) {
            self.guess_twins(rivals, cells);
        }
    }

    /// Shares some bits out among equally many segments of one digit. The bit that is lit more often
    /// goes to the segment that more fonts use, such as a1 in a 6 with half a tail.
    fn guess_twins(&mut self, mut twins: Vec<usize>, mut cells: Vec<Cell>) {
        twins.sort_by_key(|&at| {
            let segment = self.all[at].element.segment().map_or(0, stroke);
            self.evidence
                .shape
                .other_figures()
                .iter()
                .filter(|glyph| glyph.1 & segment != 0)
                .count()
        });
        cells.sort_by_key(|&cell| self.evidence.history(cell).flatten().filter(|&lit| lit).count());
        for (twin, cell) in twins.into_iter().zip(cells) {
            self.guess(twin, &[cell], "may be swapped, since no reading tells them apart");
        }
    }

    fn finish(mut self) -> Assignment {
        for (at, candidates) in self.all.iter().enumerate() {
            match candidates.element {
                // A bar is a list of bits, so a step has no place without the step below it.
                GlassElement::Step { step: 2.., .. }
                    if self.assignment.statuses[at - 1] == Status::Open =>
                {
                    self.assignment.roles.retain(|_, role| *role != candidates.element.role());
                    self.assignment
                        .remarks
                        .retain(|cell, _| self.assignment.roles.contains_key(cell));
                    self.assignment.statuses[at] = Status::Open;
                }
                // A point that is lit whenever the colon is lit is the colon's lower dot.
                GlassElement::Mark { row, digit, mark: Mark::Colon }
                    if self.assignment.statuses[at] != Status::Open =>
                {
                    let point = Role::Marks { row, digit, marks: vec![Mark::Point] };
                    for (&cell, role) in
                        self.assignment.roles.iter_mut().filter(|entry| *entry.1 == point)
                    {
                        let mut pairs = self.evidence.history(cell).zip(&candidates.lit);
                        if pairs.all(|(bit, &colon)| colon != Some(true) || bit == Some(true)) {
                            *role =
                                Role::Marks { row, digit, marks: vec![Mark::Point, Mark::Colon] };
                        }
                    }
                }
                _ => {}
            }
        }
        self.assignment
    }
}
