//! Finding outside programs.

use std::env::{self, consts::EXE_SUFFIX};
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

/// A program that has been found.
pub(crate) struct Tool {
    pub name: &'static str,
    pub path: PathBuf,
}

impl Tool {
    /// The first of `names` that is on the PATH.
    pub fn find(names: [&'static str; 2], install: &'static str) -> Result<Self, ToolError> {
        let folders = env::var_os("PATH").unwrap_or_default();
        let locate = |name: &'static str| {
            let mut paths =
                env::split_paths(&folders).map(|at| at.join(format!("{name}{EXE_SUFFIX}")));
            Some(Self { name, path: path::absolute(paths.find(|path| path.is_file())?).ok()? })
        };
        names.into_iter().find_map(locate).ok_or(ToolError::Missing { name: names[0], install })
    }

    pub fn did_not_start(&self, cause: io::Error) -> ToolError {
        ToolError::Start { path: self.path.clone(), cause }
    }
}
