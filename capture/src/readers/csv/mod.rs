//! The CSV exports of logic analysers and oscilloscopes, also after a spreadsheet has saved them.
//!
//! The [`preamble`] is everything above the [`first_row`] of data. From both, [`logic_layout`] or
//! [`scope_layout`] works out a [`layout`]: which columns are channels, and what gives each row its
//! time. The [`reader`] then turns the rows into moments.

mod first_row;
mod headings;
mod layout;
mod logic_layout;
mod preamble;
mod reader;
mod rows;
mod scope_layout;
mod settings;
mod survey;
mod time_base;

use first_row::TableKind;
use reader::CsvReader;
use rows::CsvRows;

use crate::error::CaptureError;
use crate::input::TextBuffer;
use crate::sample_rate::SampleRate;

/// Reads a CSV up to its first row of data. An oscilloscope's file is read to its end once first,
/// to learn its voltages, and `reopen` must then give the same text again.
pub fn open<'a>(
    text: TextBuffer<'a>,
    reopen: impl FnOnce() -> Result<TextBuffer<'a>, CaptureError>,
    given_rate: Option<SampleRate>,
) -> Result<CsvReader<'a>, CaptureError> {
    let mut rows = CsvRows::new(text);
    let (mut preamble, kind) = first_row::find(&mut rows)?;
    let layout = match kind {
        TableKind::Logic => logic_layout::find(&mut preamble, &rows, given_rate)?,
        TableKind::Volts(columns) => {
            let layout = scope_layout::find(&preamble, &columns, rows, given_rate)?;
            rows = CsvRows::new(reopen()?);
            first_row::find(&mut rows)?;
            layout
        }
    };
    Ok(CsvReader::new(rows, layout))
}
