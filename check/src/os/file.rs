//! Checks a file by its path.

use std::path::Path;

use ht162x_spec::Chip;

use crate::capture::{Capture, Selection};
use crate::checker::error::CheckError;
use crate::checker::report::Report;
use crate::output::options::Options;
use crate::review::Review;

/// Checks a waveform file, or one lane of it. The pins are found automatically.
///
/// # Errors
///
/// If the file cannot be read as a waveform, or holds no whole transaction.
pub fn file(path: impl AsRef<Path>, chip: Chip, lane: Option<usize>) -> Result<Report, CheckError> {
    let capture = Capture::open(path, &Selection::new(None, lane))?;
    Review::new(&Options::new(chip), &capture).run(capture)
}
