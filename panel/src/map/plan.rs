//! Decides what to ask next.
//!
//! Asking about many bits at once saves answers if none of them lights anything, and wastes one
//! answer otherwise. Such a question is asked only while earlier ones have saved enough to pay for
//! it. A glass with no order in it therefore costs no more than asking about each bit.

use std::collections::BTreeSet;

use ht162x_spec::Cell;

use super::closing::ClosingTests;
use super::proposal::{self, Proposal};
use super::scan::Scan;
use crate::draft::BitRoles;
use crate::panel::{BitRole, DigitId};

/// After so many unused bits in a row, the next are likely to be unused too. If no answers have
/// been saved yet, it takes twice as many.
const RUN: usize = 4;

pub enum Question {
    /// How many digits are there?
    Opening,
    /// What does this bit light?
    Bit(Cell),
    /// Do these bits, which have no answer yet, light anything?
    Range(Vec<Cell>),
    /// Does the glass show the proposal's text with this index?
    ProposedText(Proposal, usize),
    /// Do these bits light anything, although they were said not to?
    Unused(Vec<Cell>),
    /// Does the glass show the text with this index, of those that test the whole map?
    ClosingText(Proposal, usize),
    Done,
}

/// What the dialogue remembers, apart from the answers.
#[derive(Clone, Default)]
pub struct Plan {
    /// Whether to ask about many bits at once.
    pub is_quick: bool,
    /// How many digits the glass has. Once that many are found, all other bits are asked about
    /// together, and this is cleared.
    pub digits: Option<usize>,
    pub skipped: BTreeSet<Cell>,
    /// The digits that are not wired like another.
    pub irregular: BTreeSet<DigitId>,
    /// The answers that were saved, minus those that were wasted.
    pub answers_saved: isize,
    /// The last range that lit something.
    pub lit: Vec<Cell>,
    pub closing: ClosingTests,
}

impl Plan {
    pub fn next(&mut self, scan: Scan, answers: &BitRoles) -> Question {
        if let Some(&cell) = self.closing.suspects.first() {
            return Question::Bit(cell);
        }
        let cells = scan.cells();
        let is_open = |cell: &Cell| !answers.contains_key(cell) && !self.skipped.contains(cell);
        let mut open: Vec<Cell> = cells.iter().copied().filter(is_open).collect();
        let mut proposed = BitRoles::new();
        if self.is_quick {
            proposed = proposal::segments(answers, &open, &self.irregular);
        }
        let first_open = open.first().copied();
        open.retain(|cell| !proposed.contains_key(cell));

        let Some(&first) = open.first() else {
            let Some(cell) = first_open else { return self.closing_question(scan, answers) };
            let proposal = Proposal::new(scan, answers, proposed);
            let proposal = proposal.filter(|it| (1..it.roles.len()).contains(&it.texts.len()));
            return proposal.map_or(Question::Bit(cell), |it| Question::ProposedText(it, 0));
        };
        let is_unused = |cell: &&Cell| answers.get(cell) == Some(&BitRole::Nothing);
        let run =
            cells.iter().rev().skip_while(|&&cell| cell >= first).take_while(is_unused).count();
        // Checking a proposal takes fewer answers than half of its bits.
        let answers_saved = self.answers_saved + proposed.len() as isize / 2;
        let is_worth = answers_saved > 0 && run >= RUN || answers_saved == 0 && run >= 2 * RUN;
        if self.is_quick && is_worth {
            let range = self.range(open, run, answers, &proposed);
            if range.len() >= RUN {
                return Question::Range(range);
            }
        }
        Question::Bit(first)
    }

    fn closing_question(&mut self, scan: Scan, answers: &BitRoles) -> Question {
        let closing = &mut self.closing;
        if closing.passed || scan.cells().iter().any(|cell| !answers.contains_key(cell)) {
            return Question::Done;
        }
        let (unused, used): (BitRoles, BitRoles) =
            answers.clone().into_iter().partition(|(_, role)| *role == BitRole::Nothing);
        match closing.search[..] {
            [] if !closing.unused_are_dark => {
                return Question::Unused(unused.into_keys().collect());
            }
            [] => {}
            [cell] => {
                closing.search.clear();
                closing.suspects.insert(cell);
            }
            ref cells => return Question::Unused(cells[..cells.len() / 2].to_vec()),
        }
        if closing.suspects.is_empty() {
            closing.suspect_untestable(answers);
        }
        if let Some(&cell) = closing.suspects.first() {
            return Question::Bit(cell);
        }
        match Proposal::new(scan, &unused, used).filter(|whole| !whole.texts.is_empty()) {
            Some(whole) => Question::ClosingText(whole, 0),
            None => Question::Done,
        }
    }

    /// The open bits to ask about together, after a run of unused ones.
    fn range(
        &mut self,
        mut open: Vec<Cell>,
        run: usize,
        answers: &BitRoles,
        proposed: &BitRoles,
    ) -> Vec<Cell> {
        let is_used = |cell| answers.get(cell).is_some_and(|role| *role != BitRole::Nothing);
        let unexplained = open.iter().filter(|cell| self.lit.contains(cell)).count();
        let found: BitRoles = answers.clone().into_iter().chain(proposed.clone()).collect();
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
