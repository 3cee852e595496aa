//! Learns a glass from readings: images of the RAM, each with the text that it showed.
//!
//! The texts say when each segment, mark and icon was lit. Its bit is *settled* when it was seen
//! both lit and dark, and exactly one bit did the same. For everything else the panel keeps the
//! candidate bits, and [`Panel::read`](crate::panel::Panel::read) gives a `?` whenever they disagree.
//!
//! ```
//! use ht162x_panel::{input::Lines, learn, panel::Panel};
//!
//! let glass = Panel::load("pdc6x1")?;
//! let mut readings = String::new();
//! for text in ["10", "21", "32", "43", "54", "65", "76", "87", "98", "9", "77"] {
//!     readings += &format!("{}\t{text}\n", glass.render(text)?);
//! }
//! let learned = learn::learn(Lines::new(std::io::Cursor::new(readings)), Default::default())?;
//! let panel: Panel = learned.file.parse()?;
//! assert_eq!(panel.read(&glass.render("42")?).fields["row1"].number(), Some(42.0));
//!
//! // No reading had a third digit, so 142 is not read as 42.
//! assert_eq!(panel.read(&glass.render("142")?).fields["row1"].number(), None);
//! # anyhow::Ok(())
//! ```

mod advice;
mod columns;
mod conflict;
mod element;
mod error;
mod evidence;
mod file;
mod glyphs;
mod guess;
mod layout;
mod lines;
mod names;
mod pattern;
mod range;
mod read_back;
mod segments;
mod summary;
mod undecided;

use std::collections::BTreeSet;
use std::path::Path;

use ht162x_spec::{Family, Part};

use crate::input::InputError;
use crate::panel::{Align, DigitKind};
pub use advice::Doubt;
pub use error::{Conflict, LearnError};

/// With fewer different texts, a bit that blinks could fit a segment by chance.
const FEWEST_TEXTS: usize = 10;

/// What the readings cannot say about the glass.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The chip. With none, it is an HT1621 unless the HEX is too long for that.
    pub part: Option<Part>,
    /// How many segments a digit has: 7, 14 or 16.
    pub segments: usize,
    /// Where the glass puts text that is shorter than its row.
    pub align: Align,
}

impl Default for Options {
    fn default() -> Self {
        Self { part: None, segments: 7, align: Align::Right }
    }
}

/// The result of learning: a panel file, and how much of it is certain.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Learned {
    /// The text of the panel file. A line that holds a guess has a comment that begins with `guess`.
    #[serde(skip)]
    pub file: String,
    /// How many readings there were.
    pub readings: usize,
    /// The numbers of the lines that have HEX and no text.
    pub untyped: Vec<usize>,
    /// The numbers of the lines that have no HEX, such as headings.
    pub skipped: Vec<usize>,
    /// How many digits of each row were seen.
    pub digits: Vec<usize>,
    /// How many bits are settled.
    pub settled: usize,
    /// The parts of the glass whose bit is a guess. Guesses are used to draw text, never to read it.
    pub guesses: Vec<Doubt>,
    /// The parts of the glass that have only candidate bits.
    pub open: Vec<Doubt>,
    /// The bits that change, although they follow nothing in the texts.
    pub unexplained: Vec<String>,
    /// The numbers of the lines that the panel still reads with a `?`.
    pub unread: Vec<usize>,
    /// Whether the user can stop: no more readings are needed for the values between these.
    pub good_enough: bool,
}

impl Learned {
    /// Writes the panel file.
    ///
    /// # Errors
    ///
    /// If `path` cannot be written, or holds anything but an unedited file that `learn` wrote.
    pub fn save(&self, path: &Path) -> Result<(), LearnError> {
        file::save(&self.file, path)
    }
}

/// Works out a panel file from lines of HEX, each with the text that the glass showed.
///
/// # Errors
///
/// If a line cannot be understood, if lines contradict each other, or if the panel would read one of
/// the lines as something else than was typed.
pub fn learn(
    lines: impl Iterator<Item = Result<String, InputError>>,
    options: Options,
) -> Result<Learned, LearnError> {
    let shape = DigitKind::ALL.into_iter().find(|shape| shape.segments().len() == options.segments);
    let shape = shape.ok_or(LearnError::Segments(options.segments))?;
    let input = lines::read(lines, options.part.map(Part::family), shape)?;
    let evidence = evidence::Evidence::new(input.readings, shape, options.align);

    let rows = layout::of_each_row(&evidence);
    let symbols = evidence.symbol_candidates();
    names::refuse_names_alike(&symbols, &evidence)?;
    let mut all: Vec<_> =
        rows.iter().flat_map(|row| row.candidates.clone()).chain(symbols).collect();
    guess::allow_blinking(&mut all, &evidence);
    guess::allow_missed_addresses(&mut all, &evidence);
    conflict::refuse_contradictions(&all, &evidence)?;

    let assignment = guess::assign(&all, &evidence);
    let analysis =
        advice::Analysis { all: &all, assignment: &assignment, rows: &rows, evidence: &evidence };
    let guesses = analysis.guesses();
    let open = analysis.open();
    let usual = if evidence.family() == Family::Ht1621 { Part::Ht1621 } else { Part::Ht1622 };
    let (file, panel) = file::write(options.part.unwrap_or(usual), &open, &analysis)?;
    let unread = read_back::check(&panel, &all, &evidence)?;

    let texts: BTreeSet<_> = evidence.readings.iter().map(|reading| &reading.text).collect();
    let good_enough = texts.len() >= FEWEST_TEXTS
        && !guesses.iter().chain(&open).any(|doubt| doubt.needed)
        && !unread.iter().any(|line| line.more_readings_help);
    Ok(Learned {
        file,
        readings: evidence.readings.len(),
        untyped: input.untyped,
        skipped: input.skipped,
        digits: rows.iter().map(|row| row.width).collect(),
        settled: assignment.roles.len() - assignment.remarks.len(),
        guesses,
        open,
        unexplained: analysis.unexplained_bits(),
        unread: unread.iter().map(|line| line.number).collect(),
        good_enough,
    })
}
