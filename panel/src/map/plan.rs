//! What to ask next.
//!
//! Asking about many bits at once is a bet: it saves answers if it comes off, and wastes one if it
//! does not. Only winnings are staked, and the closing question, so a glass with no order in it
//! costs no more than asking about each bit.

use std::collections::BTreeSet;

use ht162x_spec::Cell;

use super::Scan;
use super::proposal::{self, DigitId, Proposal};
use crate::draft::Roles;
use crate::panel::Role;

/// After so many unused bits in a row, the next are likely to be unused too. With no winnings to
/// stake, it takes twice as many.
const RUN: usize = 4;

pub enum Question {
    /// How many digits are there?
    Opening,
    /// What does this bit light?
    Bit(Cell),
    /// Do these light anything?
    Range(Vec<Cell>),
    /// Does the glass show the proposal's text with this index?
    Text(Proposal, usize),
    /// A chance to change the last answer.
    Closing,
    Done,
}

#[derive(Clone, Default)]
pub struct Plan {
    /// Whether to ask about many bits at once.
    pub is_quick: bool,
    /// How many digits the glass has, until the bet that nothing follows them is made.
    pub digits: Option<usize>,
    pub skipped: BTreeSet<Cell>,
    /// The digits that are not wired like another.
    pub unlike: BTreeSet<DigitId>,
    /// Answers saved, less answers wasted.
    pub winnings: isize,
    /// The last range that lit something.
    pub lit: Vec<Cell>,
}

impl Plan {
    pub fn next(&mut self, scan: Scan, answers: &Roles) -> Question {
        let cells = scan.cells();
        let is_open = |cell: &Cell| !answers.contains_key(cell) && !self.skipped.contains(cell);
        let mut open: Vec<Cell> = cells.iter().copied().filter(is_open).collect();
        let mut proposed = Roles::new();
        if self.is_quick {
            proposed = proposal::segments(answers, &open, &self.unlike);
        }
        let first_open = open.first().copied();
        open.retain(|cell| !proposed.contains_key(cell));

        let Some(&first) = open.first() else {
            return match (first_open, Proposal::new(scan, answers, proposed)) {
                (Some(_), Some(proposal)) => Question::Text(proposal, 0),
                (Some(cell), None) => Question::Bit(cell),
                (None, _) if self.winnings < 0 => Question::Done,
                (None, _) => Question::Closing,
            };
        };
        let is_unused = |cell: &&Cell| answers.get(cell) == Some(&Role::Nothing);
        let run =
            cells.iter().rev().skip_while(|&&cell| cell >= first).take_while(is_unused).count();
        // Checking a proposal takes fewer answers than half of its bits.
        let winnings = self.winnings + proposed.len() as isize / 2;
        let is_worth = winnings > 0 && run >= RUN || winnings == 0 && run >= 2 * RUN;
        if self.is_quick && is_worth {
            let range = self.range(open, run, answers, &proposed);
            if range.len() >= RUN {
                return Question::Range(range);
            }
        }
        Question::Bit(first)
    }

    /// The open bits to ask about together, after a run of unused ones.
    fn range(
        &mut self,
        mut open: Vec<Cell>,
        run: usize,
        answers: &Roles,
        proposed: &Roles,
    ) -> Vec<Cell> {
        let is_used = |cell| answers.get(cell).is_some_and(|role| *role != Role::Nothing);
        let unexplained = open.iter().filter(|cell| self.lit.contains(cell)).count();
        let found: Roles = answers.clone().into_iter().chain(proposed.clone()).collect();
        let size =
            if self.digits.take_if(|digits| proposal::whole(&found).len() >= *digits).is_some() {
                open.len()
            } else if unexplained > 0 && !self.lit.iter().any(is_used) {
                run.min(unexplained / 2)
            } else {
                run
            };
        open.truncate(size);
        open
    }
}
