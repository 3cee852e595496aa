//! Puts each question into words, and acts on the reply.

use std::mem;
use std::path::Path;

use ht162x_spec::{Cell, Ram};

use super::answer_log::AnswerLog;
use super::closing::missing_segments;
use super::error::MapError;
use super::help::HELP;
use super::plan::{Plan, Question};
use super::proposal::Proposal;
use super::scan::Scan;
use crate::panel::{BitRole, parse_digit};
use crate::picture::{self, Style};

/// The state of a dialogue between two replies.
pub struct Dialogue {
    scan: Scan,
    log: AnswerLog,
    plan: Plan,
    question: Question,
    /// The length of the log and the plan before each earlier question, which `back` returns to.
    history: Vec<(usize, Plan)>,
    /// The same, before the present question.
    before: (usize, Plan),
    /// The last answer, if it clashed with an earlier one. The user may insist on it.
    refused: Option<(Cell, BitRole)>,
}

/// What to print about a reply, if it was not simply taken.
type Remark = Result<Option<String>, MapError>;

impl Dialogue {
    pub fn open(path: &Path, scan: Scan) -> Result<Self, MapError> {
        Ok(Self {
            scan,
            log: AnswerLog::open(path, scan)?,
            plan: Plan::default(),
            question: Question::Opening,
            history: Vec::new(),
            before: Default::default(),
            refused: None,
        })
    }

    pub fn unanswered(&self) -> usize {
        let answers = self.log.answers();
        self.scan.cells().iter().filter(|cell| !answers.contains_key(cell)).count()
    }

    pub fn is_tested(&self) -> bool {
        self.plan.closing.passed
    }

    /// What to show on the glass, and what to ask about it. `None` at the end.
    pub fn question(&self) -> Option<(Ram, String)> {
        let family = self.scan.part.family();
        let lighting = |cells: &[Cell]| {
            let mut ram = Ram::blank(family);
            cells.iter().for_each(|&cell| ram.light(cell, true));
            ram
        };
        Some(match &self.question {
            Question::Opening => {
                let ask = "Every segment is lit. How many digits are there? That saves most questions.\n\
                           Type the number, or nothing to go through every bit, and press Enter to begin: ";
                (Ram::filled(family, 0xf), format!("{HELP}\n\n{ask}"))
            }
            &Question::Bit(cell) => {
                let cells = self.scan.cells();
                let number = cells.partition_point(|&other| other <= cell);
                let again =
                    if self.plan.closing.suspects.contains(&cell) { "Once more, " } else { "" };
                let crossing = format!("SEG{} COM{}", cell.seg(family), cell.com(family));
                let ask = format!("{again}{number} of {}, bit {cell} ({crossing}): ", cells.len());
                (lighting(&[cell]), ask)
            }
            Question::Range(range) => {
                let bits =
                    format!("{} bits, from {} to {}", range.len(), range.first()?, range.last()?);
                (lighting(range), format!("{bits}. Is anything lit? yes or no: "))
            }
            Question::Unused(cells) => {
                let is_first = self.plan.closing.search.is_empty();
                let missing =
                    if is_first { missing_segments(&self.log.answers()) } else { "".into() };
                let bits = format!("These are {} of the bits that lit nothing", cells.len());
                (lighting(cells), format!("{missing}{bits}. Is anything lit? yes or no: "))
            }
            Question::ProposedText(proposal, index) => {
                ask_about_text(proposal, *index, "If the digits are wired alike")
            }
            Question::ClosingText(whole, index) => {
                ask_about_text(whole, *index, "If every answer was right")
            }
            Question::Done => return None,
        })
    }

    pub fn take_reply(&mut self, reply: &str) -> Remark {
        let word = reply.to_lowercase();
        let is_yes = matches!(&*word, "y" | "yes");
        let is_no = matches!(&*word, "n" | "no");
        let is_dark = is_no || reply.parse() == Ok(BitRole::Nothing);
        let is_lit = !is_dark && (is_yes || reply.parse::<BitRole>().is_ok());
        let no_answer = |choices| Ok(Some(format!("{reply:?} is no answer; say {choices}")));
        match (word.as_str(), &mut self.question) {
            ("stop", _) | (_, Question::Done) => self.question = Question::Done,
            (_, Question::Opening) => {
                // Rows may be counted apart, as in `4 4` or `4+4`.
                let counts = reply.split(|c: char| !c.is_ascii_digit()).flat_map(str::parse::<u8>);
                self.plan.digits = counts.map(usize::from).reduce(|all, more| all + more);
                self.plan.is_quick = self.plan.digits.is_some();
                self.ask_next();
            }
            ("back", _) => self.back()?,
            ("help" | "?", _) => return Ok(Some(HELP.into())),
            ("skip", _) => self.skip(),
            (_, &mut Question::Bit(cell)) => {
                let Ok(role) = reply.parse() else { return no_answer("help") };
                return self.take_role(cell, role, reply);
            }
            (_, Question::Range(_) | Question::Unused(_)) if !is_dark && !is_lit => {
                return no_answer("yes or no");
            }
            (_, Question::Range(range)) if is_dark => {
                let answers = range.iter().map(|&cell| (cell, BitRole::Nothing)).collect();
                self.keep(answers, 1)?;
            }
            (_, Question::Range(range)) => {
                self.plan.lit = mem::take(range);
                self.plan.answers_saved -= 1;
                self.go_on();
            }
            (_, Question::Unused(cells)) => {
                let closing = &mut self.plan.closing;
                closing.unused_are_dark = is_dark && closing.search.is_empty();
                closing.search.retain(|cell| !cells.contains(cell));
                if is_lit {
                    closing.search = mem::take(cells);
                }
                self.go_on();
            }
            (_, Question::ProposedText(it, index) | Question::ClosingText(it, index))
                if is_yes && *index + 1 < it.texts.len() =>
            {
                *index += 1;
            }
            (_, Question::ProposedText(proposal, index)) if is_yes => {
                let answers = mem::take(&mut proposal.roles).into_iter().collect();
                let replies = *index + 1;
                self.keep(answers, replies)?;
            }
            (_, Question::ClosingText(..)) if is_yes => {
                self.plan.closing.passed = true;
                self.go_on();
            }
            _ if !is_no && parse_digit(reply).is_err() => {
                return no_answer("yes, no, or a digit as in 3 or 2/3");
            }
            (_, Question::ProposedText(proposal, index)) => {
                self.plan.answers_saved -= *index as isize + 1;
                // The other digits are proposed again only if that can be paid for. If the wrong
                // digit was not proposed at all, any proposed bit may have lit it.
                let digits = proposal.digits();
                let wrong = parse_digit(reply).ok().filter(|wrong| digits.contains(wrong));
                match wrong.filter(|_| self.plan.answers_saved >= 0) {
                    Some(wrong) => _ = self.plan.irregular.insert(wrong),
                    None => self.plan.irregular.extend(digits),
                }
                self.go_on();
            }
            (_, Question::ClosingText(..)) => {
                self.plan.closing.fail_text(&self.log.answers(), parse_digit(reply).ok());
                self.go_on();
            }
        }
        Ok(None)
    }

    /// Takes the answer for one bit. If it clashes with an earlier answer, one of the two is a
    /// slip. The new one wins if the user gives it twice, or if the old one is suspected already.
    fn take_role(&mut self, cell: Cell, role: BitRole, words: &str) -> Remark {
        let insists = self.refused.take() == Some((cell, role.clone()));
        if let Some(objection) = self.log.objection(cell, &role) {
            let Some(other) = self.log.obstacle(cell, &role) else {
                return Ok(Some(format!("not kept: {objection}")));
            };
            if !insists && !self.plan.closing.suspects.contains(&other) {
                self.refused = Some((cell, role));
                let next =
                    format!("if it is right here, say it again, and bit {other} is asked again");
                return Ok(Some(format!("not kept: {objection}; {next}")));
            }
            self.log.add([(other, BitRole::Nothing, "none".into())])?;
            self.plan.closing.suspects.insert(other);
        }
        if self.plan.closing.suspects.remove(&cell) && role == BitRole::Nothing {
            self.plan.closing.unused_are_dark = false;
        }
        self.log.add([(cell, role, words.into())])?;
        self.go_on();
        Ok(None)
    }

    /// Keeps the roles of many bits, which took so many replies.
    fn keep(&mut self, answers: Vec<(Cell, BitRole)>, replies: usize) -> Result<(), MapError> {
        self.plan.answers_saved += answers.len() as isize - replies as isize;
        self.log
            .add(answers.into_iter().map(|(cell, role)| (cell, role.clone(), role.to_string())))?;
        self.go_on();
        Ok(())
    }

    /// Leaves the present question for the next run. To skip a closing test ends this run.
    fn skip(&mut self) {
        let cells = match &self.question {
            Question::Bit(cell) if !self.plan.closing.suspects.contains(cell) => vec![*cell],
            Question::Range(range) => range.clone(),
            Question::ProposedText(proposal, _) => proposal.roles.keys().copied().collect(),
            _ => return self.question = Question::Done,
        };
        self.plan.skipped.extend(cells);
        self.go_on();
    }

    fn go_on(&mut self) {
        if self.plan.is_quick {
            self.history.push(mem::take(&mut self.before));
        }
        self.ask_next();
    }

    fn ask_next(&mut self) {
        self.before = (self.log.count(), self.plan.clone());
        self.question = self.plan.next(self.scan, &self.log.answers());
    }

    /// Takes the last reply back. If there is none to take, asks about the previous bit again.
    fn back(&mut self) -> Result<(), MapError> {
        if let Question::ProposedText(_, index @ 1..) | Question::ClosingText(_, index @ 1..) =
            &mut self.question
        {
            *index -= 1;
        } else if let Some((count, plan)) = self.history.pop() {
            self.log.forget(count)?;
            self.plan = plan;
            self.ask_next();
        } else {
            let cells = self.scan.cells();
            let here = match &self.question {
                Question::Bit(cell) => Some(cell),
                Question::Range(range) => range.first(),
                _ => None,
            };
            let earlier = cells.partition_point(|cell| here.is_none_or(|here| cell < here));
            let cell = cells[earlier.saturating_sub(1)];
            self.plan.skipped.retain(|&skipped| skipped < cell);
            self.plan.closing.unused_are_dark = false;
            self.question = Question::Bit(cell);
        }
        Ok(())
    }
}

fn ask_about_text(proposal: &Proposal, index: usize, premise: &str) -> (Ram, String) {
    let (text, ram) = &proposal.texts[index];
    let drawing = picture::terminal(&proposal.panel, ram, Style::Plain);
    let ask = format!(
        "Text {} of {}. {premise}, the glass now looks like this.\n\
         {drawing}Does it show just \"{text}\"? yes, no, or the number of a wrong digit: ",
        index + 1,
        proposal.texts.len()
    );
    (*ram, ask)
}
