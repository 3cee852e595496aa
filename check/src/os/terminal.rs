//! Finds out what standard output is, and keeps a picture of the glass on it.

use std::io::{self, IsTerminal};

use ht162x_panel::picture::{Screen, Style};

/// What text is printed on. The default is a file or a pipe.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Medium {
    pub(crate) is_terminal: bool,
    /// The number of columns, at which lines are wrapped.
    pub(crate) width: Option<usize>,
    pub(crate) style: Style,
}

impl Default for Medium {
    fn default() -> Self {
        Self { is_terminal: false, width: None, style: Style::Plain }
    }
}

impl Medium {
    /// Whatever standard output is.
    pub fn stdout() -> Self {
        let is_terminal = io::stdout().is_terminal();
        Self { is_terminal, width: Screen::width(), style: Style::for_stdout() }
    }

    /// A terminal of so many columns, with no colour.
    pub fn terminal(columns: usize) -> Self {
        Self { is_terminal: true, width: Some(columns), style: Style::Plain }
    }
}

/// A picture below the printed lines, which is taken away again before the next line.
#[derive(Default)]
pub struct Footer(Option<Screen>);

impl Footer {
    /// Draws the picture, unless one is there or standard output cannot take it away again.
    pub fn draw(&mut self, picture: impl FnOnce() -> String) -> io::Result<()> {
        let mut screen = Screen::stdout();
        if self.0.is_none() && screen.is_live() {
            screen.draw(&picture())?;
            self.0 = Some(screen);
        }
        Ok(())
    }

    pub fn clear(&mut self) -> io::Result<()> {
        self.0.take().map_or(Ok(()), |mut screen| screen.clear())
    }
}
