//! The questions in words, and what each reply does.

use std::mem;
use std::path::Path;

use ht162x_spec::{Cell, Ram};

use super::answer::HELP;
use super::notes::Notes;
use super::plan::{Plan, Question};
use super::{MapError, Scan};
use crate::panel::{Role, parse_digit};
use crate::picture::{self, Style};

pub struct Dialogue {
    scan: Scan,
    notes: Notes,
    plan: Plan,
    question: Question,
    /// For `back` in a quick dialogue: the log's length and the plan, before each question.
    history: Vec<(usize, Plan)>,
    /// The same, before this one.
    before: (usize, Plan),
}

/// What to tell the user of a reply that was not taken.
type Heard = Result<Option<String>, MapError>;

impl Dialogue {
    pub fn open(path: &Path, scan: Scan) -> Result<Self, MapError> {
        let (plan, history, before) = Default::default();
        let notes = Notes::open(path, scan)?;
        Ok(Self { scan, notes, plan, question: Question::Opening, history, before })
    }

    pub fn unanswered(&self) -> usize {
        let answers = self.notes.answers();
        self.scan.cells().iter().filter(|cell| !answers.contains_key(cell)).count()
    }

    /// What to show, and what to ask of it.
    pub fn question(&self) -> Option<(Ram, String)> {
        let (family, cells) = (self.scan.part.family(), self.scan.cells());
        let lighting = |cells: &[Cell]| {
            let mut ram = Ram::blank(family);
            cells.iter().for_each(|&cell| ram.light(cell, true));
            ram
        };
        Some(match &self.question {
            Question::Opening => {
                let ask = "Every segment is lit. How many digits are there? That saves most questions.\n\
                           To go through every bit instead, press Enter to begin: ";
                (Ram::filled(family, 0xf), format!("{HELP}\n\n{ask}"))
            }
            &Question::Bit(cell) => {
                let number = cells.partition_point(|&other| other <= cell);
                let (seg, com) = (cell.seg(family), cell.com(family));
                let ask =
                    format!("{number} of {}, bit {} (SEG{seg} COM{com}): ", cells.len(), cell);
                (lighting(&[cell]), ask)
            }
            Question::Range(range) => {
                let (count, first, last) = (range.len(), range.first()?, range.last()?);
                (
                    lighting(range),
                    format!("{count} bits, from {first} to {last}. Is anything lit? yes or no: "),
                )
            }
            Question::Text(proposal, index) => {
                let ((text, ram), count) = (&proposal.texts[*index], proposal.texts.len());
                let drawing = picture::terminal(&proposal.panel, ram, Style::Plain);
                let ask = format!(
                    "Text {} of {count}. If the digits are wired alike, the glass now looks like this.\n\
                     {drawing}Does it show just \"{text}\"? yes, no, or the number of a wrong digit: ",
                    index + 1
                );
                (*ram, ask)
            }
            Question::Closing => {
                (lighting(&[]), "That was the last bit. Press Enter to finish: ".into())
            }
            Question::Done => return None,
        })
    }

    pub fn hear(&mut self, reply: &str) -> Heard {
        let word = reply.to_lowercase();
        let (is_yes, is_no) = (matches!(&*word, "y" | "yes"), matches!(&*word, "n" | "no"));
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
            (_, Question::Closing) => self.question = Question::Done,
            ("skip", &mut Question::Bit(cell)) => self.skip(vec![cell]),
            ("skip", Question::Range(range)) => {
                let range = mem::take(range);
                self.skip(range);
            }
            ("skip", Question::Text(proposal, _)) => {
                let cells = proposal.roles.keys().copied().collect();
                self.skip(cells);
            }
            (_, &mut Question::Bit(cell)) => {
                let Ok(role) = reply.parse() else { return no_answer("help") };
                if let Some(objection) = self.notes.objection(cell, &role) {
                    return Ok(Some(format!("not kept: {objection}")));
                }
                self.keep(vec![(cell, role, reply.into())], 1)?;
            }
            (_, Question::Range(range)) if is_no || reply.parse() == Ok(Role::Nothing) => {
                let answers =
                    range.iter().map(|&cell| (cell, Role::Nothing, "none".into())).collect();
                self.keep(answers, 1)?;
            }
            (_, Question::Range(range)) if is_yes || reply.parse::<Role>().is_ok() => {
                self.plan.lit = mem::take(range);
                self.plan.winnings -= 1;
                self.go_on();
            }
            (_, Question::Range(_)) => return no_answer("yes or no"),
            (_, Question::Text(proposal, index)) if is_yes && *index + 1 < proposal.texts.len() => {
                *index += 1
            }
            (_, Question::Text(proposal, index)) if is_yes => {
                let answers = proposal.roles.iter().filter_map(|(&cell, role)| match role {
                    Role::Segment { row, digit, name } => {
                        Some((cell, role.clone(), format!("{row}/{digit}{name}")))
                    }
                    _ => None,
                });
                let (answers, cost) = (answers.collect(), *index + 1);
                self.keep(answers, cost)?;
            }
            (_, Question::Text(proposal, index)) => {
                let (digits, wrong) = (proposal.digits(), parse_digit(reply).ok());
                if wrong.is_none() && !is_no {
                    return no_answer("yes, no, or a digit as in 3 or 2/3");
                }
                self.plan.winnings -= *index as isize + 1;
                // Trying the other digits again is a new bet. And if the wrong one is none of them,
                // any of them may have lit it.
                match wrong.filter(|wrong| digits.contains(wrong) && self.plan.winnings >= 0) {
                    Some(wrong) => _ = self.plan.unlike.insert(wrong),
                    None => self.plan.unlike.extend(digits),
                }
                self.go_on();
            }
        }
        Ok(None)
    }

    /// Keeps answers that took so many replies.
    fn keep(&mut self, answers: Vec<(Cell, Role, String)>, replies: usize) -> Result<(), MapError> {
        self.plan.winnings += answers.len() as isize - replies as isize;
        for (cell, role, words) in answers {
            self.notes.add(cell, role, &words)?;
        }
        self.go_on();
        Ok(())
    }

    fn skip(&mut self, cells: Vec<Cell>) {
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
        self.before = (self.notes.count(), self.plan.clone());
        self.question = self.plan.next(self.scan, &self.notes.answers());
    }

    /// Takes the last reply back. With none to take, asks about the bit before this one again.
    fn back(&mut self) -> Result<(), MapError> {
        if let Question::Text(_, index @ 1..) = &mut self.question {
            *index -= 1;
        } else if let Some((count, plan)) = self.history.pop() {
            self.notes.forget(count)?;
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
            self.question = Question::Bit(cell);
        }
        Ok(())
    }
}
