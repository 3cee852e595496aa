//! A row of digits, and the marks between them.

use std::collections::BTreeMap;

use ht162x_spec::{Cell, Ram};

use super::font::Font;
use super::{DigitKind, Strokes};

/// A row of digits on the glass, which together show one text. A row that has a name is called a
/// field.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Row {
    pub name: Option<String>,
    /// Whether the row is drawn to the right of the previous row, instead of under it.
    pub beside: bool,
    /// The size at which the row is drawn, as a percentage of the usual size.
    pub percent: u16,
    pub digits: Vec<Digit>,
    /// The bits of a separate minus sign to the left of the digits. Empty if the row has no such
    /// sign.
    pub minus: Vec<Cell>,
}

impl Row {
    /// The row's name in a reading: its own name, or else `row1` for index 0, and so on.
    pub fn key(&self, index: usize) -> String {
        self.name.clone().unwrap_or_else(|| format!("row{}", index + 1))
    }
}

/// One character position on the glass: the RAM bits of its segments, and of the marks that follow
/// it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Digit {
    pub shape: DigitKind,
    /// The strokes of each segment, and the bit that lights it. Several segments may share a bit.
    pub segments: Vec<(Strokes, Cell)>,
    /// For each bit in `segments`, all the strokes that the bit lights.
    strokes_by_cell: Vec<Strokes>,
    /// The bits of each kind of [`Mark`]. A list is empty if the glass has no such mark here.
    pub marks: [Vec<Cell>; 3],
    /// The glyphs from the panel file's `[glyphs]` table that this digit can draw.
    pub glyphs: Font,
}

impl Digit {
    pub fn new(shape: DigitKind, segments: Vec<(Strokes, Cell)>) -> Self {
        let mut by_cell: BTreeMap<Cell, Strokes> = BTreeMap::new();
        segments.iter().for_each(|&(strokes, cell)| *by_cell.entry(cell).or_default() |= strokes);
        let strokes_by_cell = by_cell.into_values().collect();
        Self { shape, segments, strokes_by_cell, marks: Default::default(), glyphs: Font::new() }
    }

    /// Whether the digit can light exactly these strokes.
    pub fn draws(&self, strokes: Strokes) -> bool {
        self.strokes_by_cell.iter().filter(|&lit| lit & strokes != 0).sum::<Strokes>() == strokes
    }

    /// The strokes that draw a character. If the font lacks the character, its other letter case is
    /// used. Returns `None` if the digit cannot draw it.
    pub fn glyph(&self, character: char) -> Option<Strokes> {
        let find = |wanted: char| self.font().find(|glyph| glyph.0 == wanted).map(|glyph| glyph.1);
        let in_another_case = || {
            let cases = character.to_uppercase().chain(character.to_lowercase());
            // The upper case of ß begins with S, which is another letter.
            cases.filter(|other| other.is_ascii() == character.is_ascii()).find_map(find)
        };
        find(character).or_else(in_another_case).filter(|&strokes| self.draws(strokes))
    }

    /// The digit's glyphs: first the panel file's, and then the built-in font's.
    pub fn font(&self) -> impl Iterator<Item = (char, Strokes)> {
        self.glyphs.iter().chain(self.shape.font()).copied()
    }

    pub fn lit_strokes(&self, ram: &Ram) -> Strokes {
        self.strokes_where(|cell| ram.is_lit(cell))
    }

    pub fn strokes_where(&self, is_lit: impl Fn(Cell) -> bool) -> Strokes {
        self.segments.iter().filter(|segment| is_lit(segment.1)).map(|segment| segment.0).sum()
    }

    /// Whether the point after this digit is also one of the colon's dots.
    pub fn point_is_in_colon(&self) -> bool {
        let [point, colon, _] = &self.marks;
        point.iter().any(|cell| colon.contains(cell))
    }
}

/// A decimal point, colon or degree mark. It sits in the gap after a digit, and takes no digit of
/// its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Mark {
    Point,
    Colon,
    Degree,
}

impl Mark {
    pub const ALL: [Self; 3] = [Self::Point, Self::Colon, Self::Degree];

    pub const fn character(self) -> char {
        ['.', ':', '°'][self as usize]
    }

    /// The key of this mark's table in a panel file.
    pub const fn key(self) -> &'static str {
        ["points", "colons", "degrees"][self as usize]
    }
}
