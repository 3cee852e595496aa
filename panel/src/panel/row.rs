//! A row of digits, and the marks between them.

use std::collections::BTreeMap;

use ht162x_spec::{Cell, Ram};

use super::font::Font;
use super::{Shape, Strokes};

/// Digits that show one text. A row with a name is a field.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Row {
    pub name: Option<String>,
    /// Whether it stands to the right of the row before, and not under it.
    pub beside: bool,
    /// Its size, where 100 is the usual.
    pub percent: u16,
    pub digits: Vec<Digit>,
    /// The cells of a minus sign to the left of the digits, if there is one.
    pub minus: Vec<Cell>,
}

impl Row {
    /// What a reading calls the row with this index.
    pub fn key(&self, index: usize) -> String {
        self.name.clone().unwrap_or_else(|| format!("row{}", index + 1))
    }
}

/// A character's place, with the marks that follow it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Digit {
    pub shape: Shape,
    /// Several may be on one cell.
    pub segments: Vec<(Strokes, Cell)>,
    /// The strokes that each of those cells lights.
    together: Vec<Strokes>,
    /// The cells of each [`Mark`]. None: the glass has no such mark here.
    pub marks: [Vec<Cell>; 3],
    /// Those of the panel's own glyphs that it can draw.
    pub glyphs: Font,
}

impl Digit {
    pub fn new(shape: Shape, segments: Vec<(Strokes, Cell)>) -> Self {
        let mut by_cell: BTreeMap<Cell, Strokes> = BTreeMap::new();
        segments.iter().for_each(|&(strokes, cell)| *by_cell.entry(cell).or_default() |= strokes);
        let together = by_cell.into_values().collect();
        Self { shape, segments, together, marks: Default::default(), glyphs: Font::new() }
    }

    /// Whether it can light these strokes and no others.
    pub fn draws(&self, strokes: Strokes) -> bool {
        self.together.iter().filter(|&lit| lit & strokes != 0).sum::<Strokes>() == strokes
    }

    /// A character's strokes, in the other letter case if need be.
    pub fn glyph(&self, character: char) -> Option<Strokes> {
        let find = |wanted: char| self.font().find(|glyph| glyph.0 == wanted).map(|glyph| glyph.1);
        let in_another_case = || {
            let cases = character.to_uppercase().chain(character.to_lowercase());
            // The upper case of ß begins with S, which is another letter.
            cases.filter(|other| other.is_ascii() == character.is_ascii()).find_map(find)
        };
        find(character).or_else(in_another_case).filter(|&strokes| self.draws(strokes))
    }

    /// Its glyphs, with the panel's own first.
    pub fn font(&self) -> impl Iterator<Item = (char, Strokes)> {
        self.glyphs.iter().chain(self.shape.font()).copied()
    }

    pub fn lit_strokes(&self, ram: &Ram) -> Strokes {
        self.strokes_where(|cell| ram.is_lit(cell))
    }

    pub fn strokes_where(&self, is_lit: impl Fn(Cell) -> bool) -> Strokes {
        self.segments.iter().filter(|segment| is_lit(segment.1)).map(|segment| segment.0).sum()
    }

    pub fn point_is_in_colon(&self) -> bool {
        let [point, colon, _] = &self.marks;
        point.iter().any(|cell| colon.contains(cell))
    }
}

/// What sits between digits, and takes no place of its own.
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

    /// Its table in a panel file.
    pub const fn key(self) -> &'static str {
        ["points", "colons", "degrees"][self as usize]
    }
}
