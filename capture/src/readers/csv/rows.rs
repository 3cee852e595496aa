//! Splits the lines of a CSV into cells.

use csv_core::{ReadRecordResult, Reader, ReaderBuilder, Terminator};

use crate::error::{CaptureError, Place, quoted};
use crate::input::{TextBuffer, TextSpan};
use crate::limit;
use crate::number::parse_scaled;
use crate::sample::Level;

/// A CSV's text, and the cells of the row that was split last: the *present* row.
pub struct CsvRows<'a> {
    pub text: TextBuffer<'a>,
    delimiter: u8,
    parser: Reader,
    /// The cells' bytes without their quotes, and where each cell ends.
    bytes: Vec<u8>,
    ends: Vec<usize>,
    cell_count: usize,
}

impl<'a> CsvRows<'a> {
    pub fn new(text: TextBuffer<'a>) -> Self {
        Self {
            text,
            delimiter: b',',
            parser: parser(b','),
            bytes: vec![0; limit::LINE.most as usize + 2],
            ends: vec![0; limit::COLUMNS.most as usize],
            cell_count: 0,
        }
    }

    /// Takes this line's delimiter for the lines to come. A comma is the last choice, because it
    /// may be the decimal mark beside any other delimiter.
    pub fn choose_delimiter(&mut self, line: TextSpan) {
        let line = self.text[line].trim_ascii();
        let delimiter = b"\t;|".iter().copied().find(|it| line.contains(it)).unwrap_or(b',');
        if std::mem::replace(&mut self.delimiter, delimiter) != delimiter {
            self.parser = parser(delimiter);
        }
    }

    /// Makes this line the present row. The end of the line closes an open quote, so a cell never
    /// runs on into the next line.
    pub fn split(&mut self, line: TextSpan) -> Result<(), CaptureError> {
        let mut filled = 0;
        self.cell_count = 0;
        self.parser.reset();
        // The empty input tells the parser that the record has ended.
        for input in [&self.text[line], b""] {
            let bytes = &mut self.bytes[filled..];
            let ends = &mut self.ends[self.cell_count..];
            let (result, _, new_bytes, new_cells) = self.parser.read_record(input, bytes, ends);
            if result == ReadRecordResult::OutputEndsFull {
                return Err(limit::COLUMNS.exceeded(self.text.place()));
            }
            filled += new_bytes;
            self.cell_count += new_cells;
        }
        Ok(())
    }

    /// A cell of the present row, trimmed. It is `None` if the row ends before this column.
    pub fn get(&self, column: usize) -> Option<&[u8]> {
        let end = *self.ends[..self.cell_count].get(column)?;
        let start = column.checked_sub(1).map_or(0, |before| self.ends[before]);
        Some(trim(&self.bytes[start..end]))
    }

    /// Like [`get`](Self::get), but a missing cell is empty.
    pub fn cell(&self, column: usize) -> &[u8] {
        self.get(column).unwrap_or_default()
    }

    pub fn cells(&self) -> impl Iterator<Item = &[u8]> {
        (0..self.cell_count).map(|column| self.cell(column))
    }

    pub fn is_blank(&self) -> bool {
        self.cells().all(<[u8]>::is_empty)
    }

    pub fn place(&self) -> Place {
        self.text.place()
    }

    /// Parses a cell, or fails with an error that says what was `expected` there.
    pub fn parse<T>(
        &self,
        column: usize,
        expected: &str,
        parse: impl Fn(&[u8]) -> Option<T>,
    ) -> Result<T, CaptureError> {
        parse(self.cell(column)).ok_or_else(|| self.bad_cell(column, expected))
    }

    pub fn bad_cell(&self, column: usize, expected: &str) -> CaptureError {
        let cell = self.cell(column);
        if self.text.is_cut_short() && cell.is_empty() {
            return self.place().truncated("within a row");
        }
        let found = if cell.is_empty() { "nothing".into() } else { quoted(cell) };
        self.place().malformed(format!("column {} holds {found}, not {expected}", column + 1))
    }
}

fn parser(delimiter: u8) -> Reader {
    ReaderBuilder::new().delimiter(delimiter).terminator(Terminator::Any(b'\n')).build()
}

/// Drops spaces and no-break spaces. Also drops quotes, which the parser leaves if a space comes
/// before them.
fn trim(mut cell: &[u8]) -> &[u8] {
    loop {
        cell = match cell {
            [..=b' ' | b'"', rest @ ..] | [0xc2, 0xa0, rest @ ..] => rest,
            [rest @ .., ..=b' ' | b'"'] | [rest @ .., 0xc2, 0xa0] => rest,
            _ => return cell,
        }
    }
}

/// The logic level in a cell. A spreadsheet may have written 1 as `1.00`.
pub fn cell_level(cell: &[u8]) -> Option<Level> {
    if let [character] = *cell {
        return Level::from_character(character);
    }
    match parse_scaled(cell, 9)? {
        0 => Some(Level::Low),
        1_000_000_000 => Some(Level::High),
        _ => None,
    }
}

/// The voltage in a cell, whose unit is ten to the `power` millivolts. Some oscilloscopes write
/// infinity for a voltage that is off the screen.
pub fn cell_millivolts(cell: &[u8], power: i32) -> Option<i32> {
    let millivolts = parse_scaled(cell, power).or_else(|| {
        let negative = cell.strip_prefix(b"-");
        let word = negative.or(cell.strip_prefix(b"+")).unwrap_or(cell);
        let spellings = ["inf", "infinity", "\u{221e}"];
        let is_infinite = spellings.iter().any(|it| it.as_bytes().eq_ignore_ascii_case(word));
        is_infinite.then_some(if negative.is_some() { i128::MIN } else { i128::MAX })
    })?;
    Some(millivolts.clamp(i32::MIN.into(), i32::MAX.into()) as i32)
}
