//! Finding outside programs.

use std::io;
use std::path::{self, PathBuf};

/// Why an outside program did not run.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages describe each")]
pub enum ToolError {
    #[error("{name} is not on the PATH; install it with {install}")]
    Missing { name: &'static str, install: &'static str },
    #[error("could not start {path:?} ({cause}); check that it runs by itself")]
    Start { path: PathBuf, cause: io::Error },
}

/// An outside program that was found on the PATH.
pub(crate) struct Tool {
    pub name: &'static str,
    pub path: PathBuf,
}

impl Tool {
    /// The first of `names` that is on the PATH.
    pub fn find(names: [&'static str; 2], install: &'static str) -> Result<Self, ToolError> {
        // The tools run in another folder, where a relative path would lead nowhere.
        let locate = |name: &'static str| {
            Some(Self { name, path: path::absolute(which::which(name).ok()?).ok()? })
        };
        names.into_iter().find_map(locate).ok_or(ToolError::Missing { name: names[0], install })
    }

    pub fn did_not_start(&self, cause: io::Error) -> ToolError {
        ToolError::Start { path: self.path.clone(), cause }
    }
}
