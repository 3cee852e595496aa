//! Why `learn` writes no panel file.

use std::fmt;
use std::io;
use std::path::PathBuf;

/// How many conflicts a message spells out.
pub const SHOWN_CONFLICTS: usize = 8;

/// Why no panel file was written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages describe each")]
pub enum LearnError {
    #[error("line {line}: {message}")]
    Line { line: usize, message: String },
    #[error(
        "no line has both HEX and text; after the HEX, and before any #, type a tab and what the \
         glass showed"
    )]
    NoReadings,
    #[error("{}", describe(.0))]
    Contradictions(Vec<Conflict>),
    #[error("a digit has 7, 14 or 16 segments, not {0}")]
    Segments(usize),
    #[error("the texts need more than a panel can have ({0}); check that they are readings")]
    TooMuch(String),
    #[error("{0:?} was edited or has another source, so it was left alone; choose another name")]
    Foreign(PathBuf),
    #[error("could not use {path:?} ({cause}); choose a place that you can write to")]
    File { path: PathBuf, cause: io::Error },
    #[error(
        "line {line} says {typed:?}, but the learnt panel reads it as {read:?}, so nothing was \
         written; correct the line, or put # before it"
    )]
    ReadBack { line: usize, typed: String, read: String },
}

/// A line that cannot be right if certain other lines are.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Conflict {
    /// The line that is most likely to be wrong, counting from 1.
    pub line: usize,
    /// The text on that line.
    pub text: String,
    /// The lines that it contradicts. They are given for the first eight conflicts only.
    pub others: Vec<usize>,
    /// The part of the glass that the lines disagree on.
    pub what: String,
}

impl fmt::Display for Conflict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { line, text, others, what } = self;
        let others: Vec<String> = others.iter().map(|line| format!("line {line}")).collect();
        let others = if others.is_empty() { "its own HEX".into() } else { others.join(", ") };
        write!(f, "line {line} ({text:?}) contradicts {others}: no bit of the RAM matches {what}")
    }
}

fn describe(conflicts: &[Conflict]) -> String {
    let shown = conflicts.iter().take(SHOWN_CONFLICTS);
    let lines: String = shown.map(|conflict| format!("\n  {conflict}")).collect();
    let more = match conflicts.len().saturating_sub(SHOWN_CONFLICTS) {
        0 => String::new(),
        count => format!("\n  and {count} more"),
    };
    format!(
        "the readings contradict each other, so nothing was written{lines}{more}\n\
         Correct each line, or put # before it. Type leading zeros, put units in braces, and quote \
         text that ends in blank digits. If many lines are named, a digit may be at an address \
         that is - in the HEX, so record from power-on. Or the alignment or the number of segments \
         may be wrong; in the command, check --align and --segments"
    )
}
