//! Prints pictures on standard output. Nothing else in this crate uses the terminal.

use std::env;
use std::io::{self, IsTerminal, Write};

use super::terminal::Style;

impl Style {
    /// Chooses the style for standard output. It is [`Colour`](Self::Colour) on a terminal, unless
    /// `NO_COLOR` is set or `TERM` is `dumb`.
    pub fn for_stdout() -> Self {
        let refused = env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
        if stdout_takes_escapes() && !refused { Self::Colour } else { Self::Plain }
    }
}

fn stdout_takes_escapes() -> bool {
    io::stdout().is_terminal() && env::var_os("TERM").is_none_or(|term| term != "dumb")
}

/// The columns and the lines of standard output, if it is a terminal.
#[cfg(not(target_family = "wasm"))]
fn stdout_size() -> Option<(usize, usize)> {
    let (width, height) = terminal_size::terminal_size_of(io::stdout())?;
    Some((width.0.into(), height.0.into()))
}

#[cfg(target_family = "wasm")]
fn stdout_size() -> Option<(usize, usize)> {
    None
}

/// Prints a series of text pictures on standard output. On a terminal, each picture replaces the
/// previous one. In a file or a pipe, the pictures follow one another.
pub struct Screen {
    in_place: bool,
    /// The picture that is on the terminal now.
    drawn: String,
}

impl Screen {
    /// A screen on standard output.
    pub fn stdout() -> Self {
        Self { in_place: stdout_takes_escapes(), drawn: String::new() }
    }

    /// The number of columns of standard output, if it is a terminal.
    pub fn width() -> Option<usize> {
        stdout_size().map(|(columns, _)| columns)
    }

    /// Whether each picture replaces the previous one, as on a terminal.
    pub fn is_live(&self) -> bool {
        self.in_place
    }

    /// Prints a picture. A picture that is larger than the terminal is cut off, because lines that
    /// wrapped or scrolled away could not be replaced by the next picture.
    ///
    /// # Errors
    ///
    /// If standard output cannot be written.
    pub fn draw(&mut self, picture: &str) -> io::Result<()> {
        if !self.in_place {
            return io::stdout().write_all(picture.as_bytes());
        }
        let room = stdout_size().map_or(usize::MAX, |(_, lines)| lines.saturating_sub(1));
        let lines: String =
            picture.lines().take(room).map(|line| format!("{line}\x1b[K\n")).collect();
        if lines == self.drawn {
            return Ok(());
        }
        let up = "\x1b[A".repeat(self.drawn.lines().count());
        self.drawn = lines;
        // The escape sequences switch line wrapping off while the picture is printed.
        let mut out = io::stdout();
        out.write_all(format!("\r{up}\x1b[?7l{}\x1b[?7h\x1b[J", self.drawn).as_bytes())?;
        out.flush()
    }

    /// Erases the picture from a terminal, so that other lines can be printed.
    ///
    /// # Errors
    ///
    /// If standard output cannot be written.
    pub fn clear(&mut self) -> io::Result<()> {
        self.draw("")
    }
}
