//! Standard output as a place for pictures. Nothing else in this crate uses the terminal.

use std::env;
use std::io::{self, IsTerminal, Write};

use super::terminal::Style;

impl Style {
    /// Colour if standard output is a terminal, and `NO_COLOR` is not set.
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

/// Draws a series of pictures. On a terminal, each replaces the last. In a file or a pipe, each
/// follows the last.
pub struct Screen {
    in_place: bool,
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

    /// Whether pictures replace each other.
    pub fn is_live(&self) -> bool {
        self.in_place
    }

    /// Draws a picture. On a terminal, what does not fit is cut off, because the cursor could not
    /// go back over it.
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
        // Line wrap is off meanwhile.
        let mut out = io::stdout();
        out.write_all(format!("\r{up}\x1b[?7l{}\x1b[?7h\x1b[J", self.drawn).as_bytes())?;
        out.flush()
    }

    /// Takes the picture off a terminal, so that other lines can be printed.
    ///
    /// # Errors
    ///
    /// If standard output cannot be written.
    pub fn clear(&mut self) -> io::Result<()> {
        self.draw("")
    }
}
