//! Why mapping stops early.

use std::io;
use std::path::PathBuf;

use crate::input::InputError;

/// Why mapping stopped early. The answers so far are kept.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages describe each")]
pub enum MapError {
    #[error(
        "{0:?} is not what its answers and these options make, so it was left alone; choose \
         another name, or resume with the options that you began with"
    )]
    Foreign(PathBuf),
    #[error("{path:?}, line {line}: this is no answer; correct or remove the line")]
    Answers { path: PathBuf, line: usize },
    #[error("could not use {path:?} ({cause}); choose a place that you can write to")]
    File { path: PathBuf, cause: io::Error },
    #[error("no answer: {0}")]
    Input(#[from] InputError),
    #[error("could not ask")]
    Output(#[from] io::Error),
}
