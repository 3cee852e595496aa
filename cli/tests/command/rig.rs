//! Running the command in an empty folder.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};

use rustix::fs::{Mode, OFlags};
use rustix::process::{Pid, Signal, kill_process};
use rustix::pty;
use rustix::termios::{Winsize, tcsetwinsize};
use serde_json::Value;
use tempfile::TempDir;

pub const BINARY: &str = env!("CARGO_BIN_EXE_ht162x");

pub struct Folder(TempDir);

pub struct Ran {
    pub status: Option<i32>,
    pub out: String,
    pub err: String,
}

impl Folder {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::write(self.path(name), contents).unwrap();
    }

    /// The arguments are split at spaces.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(BINARY);
        command.args(arguments.split(' ')).current_dir(&self.0);
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub fn spawn(&self, arguments: &str) -> Child {
        self.command(arguments).spawn().unwrap()
    }

    pub fn run(&self, arguments: &str) -> Ran {
        self.pipe("", arguments)
    }

    pub fn pipe(&self, input: &str, arguments: &str) -> Ran {
        let mut child = self.spawn(arguments);
        // A command that refuses its arguments reads nothing.
        _ = child.stdin.take().unwrap().write_all(input.as_bytes());
        finish(child)
    }

    /// Starts a virtual board.
    pub fn serve(&self, arguments: &str) -> Served {
        let mut child = self.spawn(format!("serve {arguments}").trim());
        let mut port = String::new();
        BufReader::with_capacity(1, child.stdout.as_mut().unwrap()).read_line(&mut port).unwrap();
        Served { child: Some(child), port: port.trim().into() }
    }
}

pub fn finish(child: Child) -> Ran {
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Ran { status: output.status.code(), out: text(output.stdout), err: text(output.stderr) }
}

pub fn signal(child: &Child, signal: Signal) {
    kill_process(Pid::from_child(child), signal).unwrap();
}

impl Ran {
    #[track_caller]
    pub fn ok(self) -> String {
        assert_eq!(self.status, Some(0), "{}", self.err);
        self.out
    }

    #[track_caller]
    pub fn json(self) -> Value {
        serde_json::from_str(&self.ok()).unwrap()
    }

    #[track_caller]
    pub fn fails(&self, status: i32, message: &str) {
        assert!(
            self.status == Some(status) && self.err.contains(message),
            "{:?}: {}",
            self.status,
            self.err
        );
    }
}

pub struct Served {
    child: Option<Child>,
    pub port: String,
}

impl Served {
    pub fn stop(mut self, how: Signal) -> Ran {
        let child = self.child.take().unwrap();
        signal(&child, how);
        finish(child)
    }
}

impl Drop for Served {
    fn drop(&mut self) {
        if let Some(child) = &mut self.child {
            _ = child.kill().and_then(|()| child.wait());
        }
    }
}

pub fn padded(hex: &str) -> String {
    format!("{hex:0<32}")
}

/// Opens a pseudo-terminal. Returns our side, and the path of the side that a command uses.
pub fn pseudo_terminal() -> (fs::File, String) {
    let ours = pty::openpt(pty::OpenptFlags::RDWR | pty::OpenptFlags::NOCTTY).unwrap();
    rustix::io::fcntl_setfd(&ours, rustix::io::FdFlags::CLOEXEC).unwrap();
    pty::grantpt(&ours).and_then(|()| pty::unlockpt(&ours)).unwrap();
    let path = pty::ptsname(&ours, []).unwrap().into_string().unwrap();
    (ours.into(), path)
}

/// A command whose standard output is a terminal.
pub struct OnTerminal {
    pub child: Child,
    screen: BufReader<fs::File>,
}

impl Folder {
    pub fn on_terminal(&self, arguments: &str, columns: u16, lines: u16) -> OnTerminal {
        let (ours, path) = pseudo_terminal();
        let flags = OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC;
        let theirs = rustix::fs::open(path, flags, Mode::empty()).unwrap();
        let size = Winsize { ws_col: columns, ws_row: lines, ws_xpixel: 0, ws_ypixel: 0 };
        tcsetwinsize(&theirs, size).unwrap();
        let mut command = self.command(arguments);
        let child = command.stdout(theirs).env("TERM", "xterm").env("NO_COLOR", "1").spawn();
        OnTerminal { child: child.unwrap(), screen: BufReader::new(ours) }
    }
}

impl OnTerminal {
    pub fn line(&mut self) -> String {
        (&mut self.screen).lines().next().unwrap().unwrap()
    }

    /// The next picture that is drawn in place, if the command draws another.
    pub fn picture(&mut self) -> Option<String> {
        let mut drawn = Vec::new();
        while !drawn.ends_with(b"\x1b[J") {
            self.screen.read_until(b'J', &mut drawn).ok().filter(|&count| count > 0)?;
        }
        let drawn = String::from_utf8(drawn).unwrap();
        Some(drawn.split_once("\x1b[?7l")?.1.split_once("\x1b[?7h")?.0.replace("\x1b[K\r", ""))
    }
}

impl Drop for OnTerminal {
    fn drop(&mut self) {
        _ = self.child.kill().and_then(|()| self.child.wait());
    }
}
