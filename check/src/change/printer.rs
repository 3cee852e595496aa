//! Prints news as lines, for people or for scripts.

use std::fmt::Display;
use std::io::{self, Write};

use ht162x_panel::panel::Panel;
use ht162x_panel::picture;
use ht162x_spec::Ram;
use textwrap::core::display_width;

use super::image::Change;
use super::news::News;
use crate::os::terminal::{Footer, Medium};

/// The column at which the text begins in a line with a time stamp.
const AFTER_STAMP: usize = 19;

/// Which news is printed, and how.
#[derive(Clone, Copy)]
enum Form<'a> {
    Jsonl,
    Readings(&'a Panel),
    Images,
    /// Images as `ht162x learn` takes them: each HEX begins its line, and all else is a comment.
    Examples,
    /// Only the lines that the caller gives.
    NoNews,
}

/// Prints [`News`], and other lines among it. A method fails only if the output cannot be written.
pub struct Printer<'a, W> {
    out: W,
    form: Form<'a>,
    medium: Medium,
    /// What is lit in the last reading.
    glass: Option<Ram>,
    /// A picture of the glass, which stands below the lines from a pause until the next line.
    footer: Footer,
}

impl<'a, W: Write> Printer<'a, W> {
    /// Prints each [`Change`] as a line of JSON, and nothing else.
    pub fn jsonl(out: W) -> Self {
        Self::new(out, Form::Jsonl, Medium::default())
    }

    /// Prints each reading of a panel. With no panel it prints each image, and the bits that
    /// changed. Except on a terminal, the HEX then begins its line and all else follows a `#`.
    pub fn text(out: W, panel: Option<&'a Panel>, medium: Medium) -> Self {
        let images = if medium.is_terminal { Form::Images } else { Form::Examples };
        Self::new(out, panel.map_or(images, Form::Readings), medium)
    }

    pub(crate) fn without_news(out: W, medium: Medium) -> Self {
        Self::new(out, Form::NoNews, medium)
    }

    fn new(out: W, form: Form<'a>, medium: Medium) -> Self {
        Self { out, form, medium, glass: None, footer: Footer::default() }
    }

    /// Prints what a [`Follower`](super::Follower) gave.
    pub fn news(&mut self, news: &[News]) -> io::Result<()> {
        news.iter().try_for_each(|news| match (self.form, news) {
            (Form::Jsonl, News::Change(change)) => {
                serde_json::to_writer(&mut self.out, change)?;
                writeln!(self.out)
            }
            (Form::Images | Form::Examples, News::Change(change)) => self.image(change),
            (Form::Readings(_), News::Reading(reading)) => {
                let blank = Ram::blank(reading.image.family());
                self.glass = Some(if reading.dark.is_some() { blank } else { reading.image });
                self.line(AFTER_STAMP, reading)
            }
            _ => Ok(()),
        })
    }

    fn image(&mut self, change: &Change) -> io::Result<()> {
        let stamp = change.time.stamp();
        let marks = change.marks();
        let bits = if change.is_heartbeat { String::new() } else { change.changed_bits() };
        let bits = if bits.is_empty() { bits } else { format!("  {bits}") };
        match self.form {
            // A heartbeat is no new image to type a text for.
            Form::Examples if change.is_heartbeat => self.line(0, format!("{}{marks}", change.ram)),
            Form::Examples => writeln!(self.out, "{}\t# {stamp}{bits}{marks}", change.ram),
            _ => {
                let hex = change.hex(self.medium.style);
                self.line(AFTER_STAMP, format!("{stamp:#}  {hex}{bits}{marks}"))
            }
        }
    }

    /// Prints a line of other text. What is too wide for a terminal goes on below, after `indent`
    /// spaces.
    pub fn line(&mut self, indent: usize, text: impl Display) -> io::Result<()> {
        self.footer.clear()?;
        match (self.form, self.medium.width) {
            (Form::Jsonl, _) => Ok(()),
            (Form::Examples, _) => writeln!(self.out, "{}", format!("# {text}").trim_end()),
            (_, None) => writeln!(self.out, "{text}"),
            (_, Some(width)) => writeln!(self.out, "{}", wrap(&text.to_string(), indent, width)),
        }
    }

    /// Flushes the output. Call it before waiting for more news. If standard output is a
    /// terminal, the panel's last reading is drawn there until the next line.
    pub fn pause(&mut self) -> io::Result<()> {
        self.out.flush()?;
        match (self.form, self.glass) {
            (Form::Readings(panel), Some(lit)) if self.medium.is_terminal => {
                self.footer.draw(|| picture::terminal(panel, &lit, self.medium.style))
            }
            _ => Ok(()),
        }
    }

    /// Draws an image on the panel, or on a grid of SEG and COM if there is no panel. `None` if the
    /// picture is too wide for the terminal.
    pub fn picture(&self, image: &Ram) -> Option<String> {
        let picture = match self.form {
            Form::Readings(panel) => picture::terminal(panel, image, self.medium.style),
            _ => picture::grid(image),
        };
        let fits = |width| picture.lines().all(|line| display_width(line) <= width);
        self.medium.width.is_none_or(fits).then_some(picture)
    }

    /// Flushes the output.
    pub fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

fn wrap(text: &str, indent: usize, width: usize) -> String {
    // The indent gives way, so that a 1622's HEX stays in one piece.
    let longest = text.split(' ').map(display_width).filter(|&word| word <= width).max();
    let indent = " ".repeat(indent.min(width - longest.unwrap_or(0)).min(width / 2));
    let options = textwrap::Options::new(width).subsequent_indent(&indent);
    textwrap::fill(text, options.word_splitter(textwrap::WordSplitter::NoHyphenation))
}
