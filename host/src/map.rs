//! Mapping an unknown glass on a board. The dialogue is [`ht162x_panel::map`].

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use ht162x_panel::map::{self as dialogue, Scan};
use ht162x_spec::Ram;

use crate::input::InputError;
use crate::{Error, Settings};

/// Why mapping stopped early. The answers so far are kept.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages describe each")]
pub enum MapError {
    #[error("{}", dialogue::MapError::Foreign(.0.clone()))]
    Foreign(PathBuf),
    #[error("{}", dialogue::MapError::Answers { path: path.clone(), line: *line })]
    Answers { path: PathBuf, line: usize },
    #[error("could not use {path:?} ({cause}); choose a place that you can write to")]
    File { path: PathBuf, cause: io::Error },
    #[error("no answer: {0}")]
    Input(#[from] InputError),
    #[error("could not ask")]
    Output(#[from] io::Error),
    #[error(transparent)]
    Board(#[from] Error),
}

impl From<dialogue::MapError> for MapError {
    fn from(error: dialogue::MapError) -> Self {
        match error {
            dialogue::MapError::Foreign(path) => Self::Foreign(path),
            dialogue::MapError::Answers { path, line } => Self::Answers { path, line },
            dialogue::MapError::File { path, cause } => Self::File { path, cause },
            dialogue::MapError::Input(cause) => Self::Input(cause),
            dialogue::MapError::Output(cause) => Self::Output(cause),
            other => Self::Output(io::Error::other(other)),
        }
    }
}

/// Maps an unknown glass: lights one RAM bit at a time with `show`, and asks the user which segment
/// lit. Returns how many bits still have no answer.
///
/// The panel file at `path` is rewritten after each answer, and the answers are kept in
/// `path.answers`, so a later call resumes however this one ends.
///
/// # Errors
///
/// If `path` or its answers file is not from this dialogue or cannot be written, if asking or
/// reading an answer fails, or if `show` fails.
pub fn map(
    path: &Path,
    settings: Settings,
    replies: impl Iterator<Item = Result<String, InputError>>,
    out: impl Write,
    mut show: impl FnMut(&Ram) -> Result<(), Error>,
) -> Result<usize, MapError> {
    let scan = Scan::new(settings.chip.part, settings.bias, settings.coms);
    dialogue::map(path, scan, replies, out, |ram| Ok(show(ram)?))
}
