//! Prints a command's results on standard output: as lines of text, or as one JSON object at the
//! end.

use std::fmt::Display;
use std::io::{self, ErrorKind, Write};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};

use anyhow::{Result, ensure};
use serde::Serialize;
use serde_json::{Map, Value};

use crate::files;

// The `--json` option, and the printer of a command's results. A command gives each result both as
// a line of text and as a JSON field, and only the form that the user chose is printed.
// This is no doc comment, because clap would use it as help text.
#[derive(clap::Args, Default)]
#[command(next_help_heading = "Output")]
pub struct Output {
    /// Print one JSON object in place of the text
    #[arg(long)]
    pub json: bool,
    /// Whether an output file is written to standard output. The text then goes to standard error.
    #[arg(skip)]
    text_to_stderr: bool,
    /// The JSON object so far.
    #[arg(skip)]
    fields: Map<String, Value>,
}

impl Output {
    /// Prints a line of text, unless the user asked for JSON.
    pub fn line(&self, text: impl Display) -> io::Result<()> {
        if self.text_to_stderr {
            remark(text.to_string().trim_end());
        } else if !self.json {
            writeln!(stdout(), "{}", text.to_string().trim_end())?;
        }
        Ok(())
    }

    /// If `file` is standard output, sends all later text to standard error, so that the two do not
    /// mix. Fails if `--json` needs standard output too.
    pub fn avoid_stdout_if_used_by(&mut self, file: Option<&Path>) -> Result<()> {
        self.text_to_stderr |= file.is_some_and(files::is_stdout);
        ensure!(
            !(self.text_to_stderr && self.json),
            "--json has standard output; name a file, or leave it out"
        );
        Ok(())
    }

    /// Whether standard output is for text and pictures.
    pub fn is_text(&self) -> bool {
        !self.json && !self.text_to_stderr
    }

    /// Sets a field of the JSON object.
    pub fn field(&mut self, name: &str, value: impl Serialize) -> io::Result<()> {
        self.fields.insert(name.into(), serde_json::to_value(value)?);
        Ok(())
    }

    /// Sets a field of the JSON object, unless the command has already set it.
    pub fn field_unless_set(&mut self, name: &str, value: impl Serialize) -> io::Result<()> {
        if self.fields.contains_key(name) { Ok(()) } else { self.field(name, value) }
    }

    /// Prints the JSON object, if the user asked for JSON.
    pub fn finish(self) -> io::Result<()> {
        if self.json { writeln!(stdout(), "{}", Value::Object(self.fields)) } else { Ok(()) }
    }
}

/// Whether a write has failed because its pipe was closed.
static CLOSED: AtomicBool = AtomicBool::new(false);

/// Standard output, with writes to a closed pipe ignored. The command can then still finish and
/// return its exit status.
pub fn stdout() -> impl Write {
    PipeTolerantStdout(io::stdout())
}

/// Whether a write has found the output closed, as by `head`.
pub fn is_closed() -> bool {
    CLOSED.load(Ordering::Relaxed)
}

/// A writer to standard output that treats a closed pipe as success.
struct PipeTolerantStdout(io::Stdout);

impl Write for PipeTolerantStdout {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        ignore_closed_pipe(self.0.write_all(bytes)).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        ignore_closed_pipe(self.0.flush())
    }
}

/// Turns a closed-pipe error into success, and records it for [`is_closed`]. Use it also for writes
/// to an output file, which may be standard output under another name.
pub fn ignore_closed_pipe(written: io::Result<()>) -> io::Result<()> {
    let closed = written.as_ref().is_err_and(|error| error.kind() == ErrorKind::BrokenPipe);
    CLOSED.fetch_or(closed, Ordering::Relaxed);
    if closed { Ok(()) } else { written }
}

/// Prints a line on standard error. A failure to print is ignored.
pub fn remark(text: impl Display) {
    _ = writeln!(io::stderr(), "{text}");
}
