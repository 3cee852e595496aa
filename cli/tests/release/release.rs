//! A release: its files in git, and its command.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use crate::lists::RELEASES;
use crate::rig::*;
use crate::workspace;

#[derive(Clone, Copy, PartialEq)]
pub struct Release {
    commit: &'static str,
    /// The start of the commit's hash.
    pub name: &'static str,
}

impl Release {
    pub fn all() -> impl Iterator<Item = Self> {
        RELEASES.iter().map(|commit| Self { commit, name: &commit[..7] })
    }

    pub fn newest() -> Self {
        Self::all().last().unwrap()
    }

    pub fn is_newest(self) -> bool {
        self == Self::newest()
    }

    /// Unpacks the release into a new folder of its name in `parent`. The files have the commit's
    /// date, so cargo does not build them a second time.
    pub fn unpack(self, parent: &Path) {
        let archive = parent.join("release.tar");
        let prefix = format!("--prefix={}/", self.name);
        let mut git = Command::new("git");
        git.current_dir(repository()).args(["archive", &prefix, self.commit, "-o"]).arg(&archive);
        let output = git.output().expect("git is not installed");
        assert!(
            output.status.success(),
            "git cannot give the released commit {}; use a full clone, or run `git fetch \
             --unshallow` in a shallow one\n{}",
            self.name,
            String::from_utf8_lossy(&output.stderr)
        );
        succeed(Command::new("tar").arg("xf").arg(archive).current_dir(parent));
    }

    /// The folder that holds the release's files.
    pub fn folder(self) -> PathBuf {
        workspace::root().join(self.name)
    }

    /// The release's `ht162x`. The first call builds that of every release.
    pub fn command(self) -> PathBuf {
        static BUILT: LazyLock<String> =
            LazyLock::new(|| succeed(&mut workspace::cargo("build --example guard-*")));
        LazyLock::force(&BUILT);
        workspace::example(&format!("guard-command-{}", self.name))
    }

    /// A user of the release's command, and a user of today's.
    pub fn users(self) -> [User; 2] {
        [User::of(self.command()), User::of(TODAY)]
    }
}
