//! The tables of digits: their wiring, the glyphs that they print, and the patterns that they read.

use std::collections::{BTreeMap, BTreeSet};

use ht162x_spec::Cell;

use super::HeaderError;
use super::characters::Characters;
use super::source::{Source, bit_number};
use crate::panel::{Digit, Mark, Meanings, Panel, Strokes};

const POINT_IS_IN_COLON: u8 = 8;
/// The characters other than figures that a digit may show in a number.
const AROUND_A_NUMBER: [char; 5] = [' ', '-', '°', 'C', 'F'];

/// A mark's bit in a set of marks.
pub fn mark_bit(mark: Mark) -> u8 {
    1 << mark as u8
}

pub fn write(source: &mut Source, panel: &Panel) -> Result<(), HeaderError> {
    let digits: Vec<&Digit> = panel.rows.iter().flat_map(|row| &row.digits).collect();
    let characters = Characters::new(&digits)?;
    let mut entries = Vec::new();
    let mut segments = Vec::new();
    let mut glyphs = SharedLists::new("{0, 0}");
    let mut patterns = SharedLists::new("{0, 0, 0, 0}");
    for digit in digits {
        let font = glyphs.add(glyph_entries(digit, &characters));
        let patterns = patterns.add(pattern_entries(digit, &characters));
        entries.push(format!("{{{}, {font}, {patterns}, {}}}", segments.len(), marks(digit)));
        segments.extend(segment_entries(digit));
    }
    entries.push(format!("{{{}, 0, 0, 0}}", segments.len()));
    segments.push("{0, 0, 0}".into());

    source.table("lcd_digit_entry lcd_digits", &entries);
    source.table("lcd_segment_entry lcd_segments", &segments);
    source.table("lcd_glyph_entry lcd_glyphs", &glyphs.entries);
    source.table("lcd_pattern_entry lcd_patterns", &patterns.entries);
    characters.write(source);
    Ok(())
}

fn marks(digit: &Digit) -> u8 {
    let present = Mark::ALL.into_iter().filter(|&mark| !digit.marks[mark as usize].is_empty());
    let shared = if digit.point_is_in_colon() { POINT_IS_IN_COLON } else { 0 };
    present.map(mark_bit).sum::<u8>() | shared
}

/// One entry for each bit of the digit, with all the strokes and marks that the bit lights.
fn segment_entries(digit: &Digit) -> impl Iterator<Item = String> {
    let mut lit_by: BTreeMap<Cell, (Strokes, u8)> = BTreeMap::new();
    for &(strokes, cell) in &digit.segments {
        lit_by.entry(cell).or_default().0 |= strokes;
    }
    for mark in Mark::ALL {
        for &cell in &digit.marks[mark as usize] {
            lit_by.entry(cell).or_default().1 |= mark_bit(mark);
        }
    }
    let entry =
        |(cell, (strokes, marks))| format!("{{{strokes:#x}, {marks}, {}}}", bit_number(cell));
    lit_by.into_iter().map(entry)
}

fn glyph_entries(digit: &Digit, characters: &Characters) -> Vec<String> {
    let entries = characters.all().filter_map(|character| {
        Some(format!("{{{:#x}, {}}}", digit.glyph(character)?, characters.literal(character)))
    });
    entries.collect()
}

/// One entry for each pattern of strokes that may be part of a number.
fn pattern_entries(digit: &Digit, characters: &Characters) -> Vec<String> {
    let glyphs = digit.font().chain(digit.shape.other_figures().iter().copied());
    let patterns: BTreeSet<Strokes> = glyphs.map(|(_, strokes)| strokes).collect();
    let entries = patterns.into_iter().filter_map(|strokes| {
        let Meanings { figure, other, is_usual, .. } = Meanings::of_strokes(digit, strokes, false);
        let is_useful = figure.is_some() || other.is_some_and(|it| AROUND_A_NUMBER.contains(&it));
        let [figure, other] =
            [figure, other].map(|it| it.map_or("0".into(), |it| characters.literal(it)));
        let is_usual = u8::from(is_usual == Some(true));
        is_useful.then(|| format!("{{{strokes:#x}, {figure}, {other}, {is_usual}}}"))
    });
    entries.collect()
}

/// Lists in one table, each followed by an end entry. Digits that are alike share a list.
struct SharedLists {
    end: &'static str,
    entries: Vec<String>,
    starts: BTreeMap<Vec<String>, usize>,
}

impl SharedLists {
    /// The table begins with an empty list, because C has no empty arrays.
    fn new(end: &'static str) -> Self {
        Self { end, entries: vec![end.into()], starts: BTreeMap::new() }
    }

    /// Returns the index at which the list begins.
    fn add(&mut self, list: Vec<String>) -> usize {
        *self.starts.entry(list).or_insert_with_key(|list| {
            let start = self.entries.len();
            self.entries.extend_from_slice(list);
            self.entries.push(self.end.into());
            start
        })
    }
}
