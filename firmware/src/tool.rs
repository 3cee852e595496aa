//! Finding outside programs.

use std::path::{self, PathBuf};
use std::{env, io};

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

/// An outside program that has been found.
pub(crate) struct Tool {
    pub name: &'static str,
    pub path: PathBuf,
}

impl Tool {
    /// The first of `names` that is on the PATH, or else beside this program. pip puts the tools of
    /// the wheel's extra there, and that folder need not be on the PATH.
    pub fn find(names: [&'static str; 2], install: &'static str) -> Result<Self, ToolError> {
        let program = env::current_exe().and_then(|path| path.canonicalize()).unwrap_or_default();
        let on_path = names.map(|name| (name, PathBuf::from(name)));
        let beside = names.map(|name| (name, program.with_file_name(name)));
        // The tools run in another folder, where a relative path would lead nowhere.
        let locate = |(name, path)| {
            Some(Self { name, path: path::absolute(which::which(path).ok()?).ok()? })
        };
        let found = on_path.into_iter().chain(beside).find_map(locate);
        found.ok_or(ToolError::Missing { name: names[0], install })
    }

    pub fn did_not_start(&self, cause: io::Error) -> ToolError {
        ToolError::Start { path: self.path.clone(), cause }
    }
}
