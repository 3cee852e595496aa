//! The cells of one line.

use csv_core::{ReadRecordResult, Reader, ReaderBuilder, Terminator};

use crate::Level;
use crate::number::scaled;
use crate::source::level;
use crate::text::{Span, Text};
use crate::{CaptureError, limit};

pub struct Row {
    pub delimiter: u8,
    parser: Reader,
    bytes: Vec<u8>,
    ends: Vec<usize>,
    cells: usize,
}

impl Row {
    pub fn new(delimiter: u8) -> Self {
        let mut builder = ReaderBuilder::new();
        let parser = builder.delimiter(delimiter).terminator(Terminator::Any(b'\n')).build();
        let bytes = vec![0; limit::LINE.most as usize + 2];
        Self { delimiter, parser, bytes, ends: vec![0; limit::COLUMNS.most as usize], cells: 0 }
    }

    /// A cell never runs on into the next line: the end of the line closes an open quote.
    pub fn split(&mut self, text: &Text, line: Span) -> Result<(), CaptureError> {
        let (mut filled, line) = (0, &text[line]);
        self.cells = 0;
        self.parser.reset();
        for input in [line, b""] {
            let (bytes, ends) = (&mut self.bytes[filled..], &mut self.ends[self.cells..]);
            let (result, _, bytes, cells) = self.parser.read_record(input, bytes, ends);
            if result == ReadRecordResult::OutputEndsFull {
                return Err(limit::COLUMNS.exceeded(text.place()));
            }
            (filled, self.cells) = (filled + bytes, self.cells + cells);
        }
        Ok(())
    }

    pub fn get(&self, column: usize) -> Option<&[u8]> {
        let end = *self.ends[..self.cells].get(column)?;
        let start = column.checked_sub(1).map_or(0, |before| self.ends[before]);
        Some(trim(&self.bytes[start..end]))
    }

    pub fn cells(&self) -> impl Iterator<Item = &[u8]> {
        (0..self.cells).filter_map(|column| self.get(column))
    }

    pub fn is_blank(&self) -> bool {
        self.cells().all(<[u8]>::is_empty)
    }
}

/// Drops spaces, no-break spaces, and the quotes that are left when they follow a space.
fn trim(mut cell: &[u8]) -> &[u8] {
    loop {
        cell = match cell {
            [..=b' ' | b'"', rest @ ..] | [0xc2, 0xa0, rest @ ..] => rest,
            [rest @ .., ..=b' ' | b'"'] | [rest @ .., 0xc2, 0xa0] => rest,
            _ => return cell,
        }
    }
}

/// The level in a cell. A spreadsheet may have written 1 as `1.00`.
pub fn cell_level(cell: &[u8]) -> Option<Level> {
    if let [character] = *cell {
        return level(character);
    }
    match scaled(cell, 9)? {
        0 => Some(Level::Low),
        1_000_000_000 => Some(Level::High),
        _ => None,
    }
}
