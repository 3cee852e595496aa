//! Running a version of the command, and other programs.

use std::fs::{self, File};
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use serde_json::{Value, json};
use tempfile::TempDir;

pub const TODAY: &str = env!("CARGO_BIN_EXE_ht162x");

pub fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

/// The standard output of a program that must succeed.
#[track_caller]
pub fn succeed(command: &mut Command) -> String {
    let output = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    let [out, err] = [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes));
    assert!(output.status.success(), "{command:?}\n{err}\n{out}");
    out.into()
}

pub fn cargo(workspace: &Path, arguments: &str) -> Command {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.current_dir(workspace).args(arguments.split(' '));
    cargo
}

/// What cargo knows of each member of a workspace.
pub fn packages(workspace: &Path) -> Vec<Value> {
    let metadata = succeed(&mut cargo(workspace, "metadata --no-deps --format-version 1"));
    list(&serde_json::from_str::<Value>(&metadata).unwrap()["packages"]).to_vec()
}

pub fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

pub fn text(value: &Value) -> &str {
    value.as_str().unwrap()
}

/// Someone with one version of the command and an empty folder. Their PATH has only stand-ins for
/// the FPGA tools.
pub struct User {
    binary: PathBuf,
    folder: TempDir,
}

impl User {
    pub fn of(binary: impl Into<PathBuf>) -> Self {
        let user = Self { binary: binary.into(), folder: TempDir::new().unwrap() };
        for tool in ["yosys", "nextpnr-ice40", "icepack", "iceprog"] {
            symlink(repository().join("cli/tests/release/tool.sh"), user.path(tool)).unwrap();
        }
        user
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn write(&self, name: &str, contents: &str) {
        fs::write(self.path(name), contents).unwrap();
    }

    /// The arguments are split at spaces.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(&self.binary);
        command.args(arguments.split(' ').filter(|word| !word.is_empty()));
        command.current_dir(&self.folder).env("PATH", self.folder.path());
        command
    }

    pub fn run(&self, arguments: &str) -> Output {
        self.command(arguments).output().unwrap()
    }

    pub fn accepts(&self, arguments: &str) -> bool {
        self.run(arguments).status.success()
    }

    #[track_caller]
    pub fn ok(&self, arguments: &str) -> String {
        succeed(&mut self.command(arguments))
    }

    #[track_caller]
    pub fn json(&self, arguments: &str) -> Value {
        serde_json::from_str(&self.ok(&format!("{arguments} --json"))).unwrap()
    }

    /// The exit status and the JSON that was printed: one value, or with `--jsonl` a list of them.
    pub fn outcome(&self, arguments: &str) -> Value {
        let output = self.run(arguments);
        let values = serde_json::Deserializer::from_slice(&output.stdout).into_iter::<Value>();
        let printed = match values.collect::<Result<Vec<_>, _>>() {
            Ok(mut values) if values.len() == 1 && !arguments.contains("--jsonl") => {
                values.remove(0)
            }
            Ok(values) => values.into(),
            Err(_) => "not JSON".into(),
        };
        json!({ "status": output.status.code(), "json": printed })
    }

    /// Copies a file from another user's folder.
    pub fn copy_from(&self, other: &User, name: &str) {
        fs::copy(other.path(name), self.path(name)).unwrap();
    }

    /// Runs the command with this standard input, and returns the exit status.
    pub fn pipe(&self, input: &str, arguments: &str) -> Option<i32> {
        self.write("input", input);
        let input = File::open(self.path("input")).unwrap();
        self.command(arguments).stdin(input).output().unwrap().status.code()
    }
}
