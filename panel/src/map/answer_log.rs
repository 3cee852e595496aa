//! The answers so far, kept on disk beside the panel file that they make.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use ht162x_files::{may_replace, write_whole};
use ht162x_spec::{Cell, Family};

use super::error::MapError;
use super::scan::Scan;
use crate::draft::{BitRoles, Remarks, tables};
use crate::input::Lines;
use crate::panel::{BitRole, Panel};

/// The `.answers` file, and the panel file that is made from it.
///
/// Each answer adds a line of `address.bit answer`. The last line for a bit is the one that counts.
pub struct AnswerLog {
    scan: Scan,
    panel: PathBuf,
    log_path: PathBuf,
    /// The log's lines. It is written whole, because an editor may have saved it in another form.
    lines: Vec<AnswerLine>,
}

struct AnswerLine {
    cell: Cell,
    role: BitRole,
    text: String,
}

/// The panel file that these answers make.
pub fn draft(scan: Scan, answers: &BitRoles) -> String {
    let mut text = format!("# Written by ht162x map.\nformat = 1\npart = \"{}\"\n", scan.part);
    if scan.part.family() == Family::Ht1621 {
        text += &format!("bias = \"{}\"\ncoms = {}\n", scan.bias, scan.coms.count());
    }
    text + &tables(answers, &[], &Remarks::new())
}

impl AnswerLog {
    /// Reads any earlier answers. A panel file that they did not make is someone's own work, and is
    /// refused.
    pub fn open(panel: &Path, scan: Scan) -> Result<Self, MapError> {
        let log_path = PathBuf::from([panel.as_os_str(), ".answers".as_ref()].join("".as_ref()));
        let mut log = Self { scan, panel: panel.into(), log_path, lines: Vec::new() };
        if log.log_path.exists() {
            let lines = Lines::new(File::open(&log.log_path).map_err(failed(&log.log_path))?);
            for (text, line) in lines.zip(1..) {
                let bad = || MapError::Answers { path: log.log_path.clone(), line };
                let text = text.map_err(|_| bad())?;
                if !text.is_empty() {
                    log.lines.push(parse(text).ok_or_else(bad)?);
                }
            }
        }
        // A kill may have come between some answers and their panel file.
        let is_a_draft =
            |old: &[u8]| (0..=log.count()).rev().any(|it| log.draft(it).as_bytes() == old);
        if !may_replace(panel, is_a_draft).map_err(failed(panel))? {
            return Err(MapError::Foreign(panel.into()));
        }
        log.write_panel()?;
        Ok(log)
    }

    /// How many lines the log has.
    pub fn count(&self) -> usize {
        self.lines.len()
    }

    pub fn answers(&self) -> BitRoles {
        self.first(self.count())
    }

    fn first(&self, count: usize) -> BitRoles {
        self.lines[..count].iter().map(|line| (line.cell, line.role.clone())).collect()
    }

    fn draft(&self, count: usize) -> String {
        draft(self.scan, &self.first(count))
    }

    /// Why the panel file could not hold this answer, if it could not.
    pub fn objection(&self, cell: Cell, role: &BitRole) -> Option<String> {
        self.objection_among(self.answers(), cell, role)
    }

    /// The bit whose earlier answer is all that stands in the way of this one, if there is one.
    pub fn obstacle(&self, cell: Cell, role: &BitRole) -> Option<Cell> {
        let answers = self.answers();
        let mut used =
            answers.iter().filter(|&(&other, it)| other != cell && *it != BitRole::Nothing);
        let is_obstacle = |other: &Cell| {
            let mut rest = answers.clone();
            rest.remove(other);
            self.objection_among(rest, cell, role).is_none()
        };
        used.rfind(|(other, _)| is_obstacle(other)).map(|(&other, _)| other)
    }

    fn objection_among(&self, mut answers: BitRoles, cell: Cell, role: &BitRole) -> Option<String> {
        let has_one_bit = matches!(role, BitRole::Segment { .. } | BitRole::Bar { .. });
        let same = answers.iter().find(|&(&other, given)| other != cell && given == role);
        if let Some((other, _)) = same.filter(|_| has_one_bit) {
            return Some(format!("that was the answer for bit {other}"));
        }
        answers.insert(cell, role.clone());
        draft(self.scan, &answers).parse::<Panel>().err().map(|error| error.message)
    }

    /// Keeps answers, each with the words that gave it.
    pub fn add(
        &mut self,
        answers: impl IntoIterator<Item = (Cell, BitRole, String)>,
    ) -> Result<(), MapError> {
        for (cell, role, words) in answers {
            self.lines.push(AnswerLine { cell, role, text: format!("{cell} {words}") });
        }
        self.write_log().and_then(|()| self.write_panel())
    }

    /// Removes answers until the log has `count` lines. The panel file is never ahead of the log.
    pub fn forget(&mut self, count: usize) -> Result<(), MapError> {
        self.lines.truncate(count);
        self.write_panel().and_then(|()| self.write_log())
    }

    fn write_log(&self) -> Result<(), MapError> {
        let lines = self.lines.iter().flat_map(|line| [&line.text, "\n"]);
        write_whole(&self.log_path, lines.collect::<String>().as_bytes())
            .map_err(failed(&self.log_path))
    }

    fn write_panel(&self) -> Result<(), MapError> {
        write_whole(&self.panel, self.draft(self.count()).as_bytes()).map_err(failed(&self.panel))
    }
}

fn parse(text: String) -> Option<AnswerLine> {
    let (place, words) = text.split_once(' ').unwrap_or((&text, ""));
    let (address, bit) = place.split_once('.')?;
    let cell = Cell { address: address.parse().ok()?, bit: bit.parse().ok()? };
    Some(AnswerLine { cell, role: words.parse().ok()?, text })
}

fn failed(path: &Path) -> impl FnOnce(io::Error) -> MapError {
    move |cause| MapError::File { path: path.into(), cause }
}
