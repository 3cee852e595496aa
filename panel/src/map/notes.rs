//! The answers so far, kept on disk beside the panel file that they make.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use ht162x_spec::{Cell, Family};

use super::{MapError, Scan};
use crate::draft::{Remarks, Roles, tables};
use crate::input::Lines;
use crate::panel::{Panel, Role};

/// A line of `address.bit answer` is added for each answer, and the last for a bit counts.
pub struct Notes {
    scan: Scan,
    panel: PathBuf,
    log: PathBuf,
    /// The log's lines. It is written whole, because an editor may have saved it in another form.
    lines: Vec<Line>,
}

struct Line {
    cell: Cell,
    role: Role,
    text: String,
}

/// The panel file that these answers make.
pub fn draft(scan: Scan, answers: &Roles) -> String {
    let mut text = format!("# Written by ht162x map.\nformat = 1\npart = \"{}\"\n", scan.part);
    if scan.part.family() == Family::Ht1621 {
        text += &format!("bias = \"{}\"\ncoms = {}\n", scan.bias, scan.coms.count());
    }
    text + &tables(answers, &[], &Remarks::new())
}

impl Notes {
    /// Takes up earlier answers. A panel file that they did not make is someone's own work.
    pub fn open(panel: &Path, scan: Scan) -> Result<Self, MapError> {
        let log = PathBuf::from([panel.as_os_str(), ".answers".as_ref()].join("".as_ref()));
        let mut notes = Self { scan, panel: panel.into(), log, lines: Vec::new() };
        if notes.log.exists() {
            let lines = Lines::new(File::open(&notes.log).map_err(failed(&notes.log))?);
            for (text, line) in lines.zip(1..) {
                let bad = || MapError::Answers { path: notes.log.clone(), line };
                let text = text.map_err(|_| bad())?;
                if !text.is_empty() {
                    notes.lines.push(parse(text).ok_or_else(bad)?);
                }
            }
        }
        // A kill may have come between an answer and its panel file.
        let counts = [notes.count(), notes.count().saturating_sub(1)];
        let drafts = counts.map(|count| notes.draft(count).into_bytes());
        if panel.exists() && !drafts.contains(&fs::read(panel).map_err(failed(panel))?) {
            return Err(MapError::Foreign(panel.into()));
        }
        notes.write_panel()?;
        Ok(notes)
    }

    /// How many lines the log has.
    pub fn count(&self) -> usize {
        self.lines.len()
    }

    pub fn answers(&self) -> Roles {
        self.first(self.count())
    }

    fn first(&self, count: usize) -> Roles {
        self.lines[..count].iter().map(|line| (line.cell, line.role.clone())).collect()
    }

    fn draft(&self, count: usize) -> String {
        draft(self.scan, &self.first(count))
    }

    /// Why the panel file could not hold this answer, if it could not.
    pub fn objection(&self, cell: Cell, role: &Role) -> Option<String> {
        let mut answers = self.answers();
        let is_single = matches!(role, Role::Segment { .. } | Role::Bar { .. });
        let same = answers.iter().find(|&(&other, given)| other != cell && given == role);
        if let Some((&other, _)) = same.filter(|_| is_single) {
            return Some(format!(
                "that was the answer for bit {other}; go back if it was wrong there"
            ));
        }
        answers.insert(cell, role.clone());
        draft(self.scan, &answers).parse::<Panel>().err().map(|error| error.message)
    }

    /// Keeps an answer, with the words that give it.
    pub fn add(&mut self, cell: Cell, role: Role, words: &str) -> Result<(), MapError> {
        self.lines.push(Line { cell, role, text: format!("{cell} {words}") });
        self.write_log().and_then(|()| self.write_panel())
    }

    /// Goes back to when the log had so many lines. The panel file is never more than one behind.
    pub fn forget(&mut self, count: usize) -> Result<(), MapError> {
        while self.count() > count {
            self.lines.pop();
            self.write_panel().and_then(|()| self.write_log())?;
        }
        Ok(())
    }

    fn write_log(&self) -> Result<(), MapError> {
        let lines = self.lines.iter().flat_map(|line| [&line.text, "\n"]);
        self.replace(&self.log, &lines.collect::<String>())
    }

    fn write_panel(&self) -> Result<(), MapError> {
        self.replace(&self.panel, &self.draft(self.count()))
    }

    /// A kill leaves the old file or the new, never a part.
    fn replace(&self, path: &Path, text: &str) -> Result<(), MapError> {
        let fresh = self.log.with_extension("answers-new");
        fs::write(&fresh, text).and_then(|()| fs::rename(&fresh, path)).map_err(failed(path))
    }
}

fn parse(text: String) -> Option<Line> {
    let (place, words) = text.split_once(' ').unwrap_or((&text, ""));
    let (address, bit) = place.split_once('.')?;
    let cell = Cell { address: address.parse().ok()?, bit: bit.parse().ok()? };
    Some(Line { cell, role: words.parse().ok()?, text })
}

fn failed(path: &Path) -> impl FnOnce(io::Error) -> MapError {
    move |cause| MapError::File { path: path.into(), cause }
}
