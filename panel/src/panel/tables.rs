//! A panel's wiring and glyphs as plain data, from which code for other machines is generated.

use ht162x_spec::{Cell, Family};

use super::learnt::GlassPart;
use super::{Candidate, Digit, Mark, Panel, TextError};

/// The bits that [`Panel::render`] lights for each thing that a glass can show.
pub struct Tables {
    /// The rows, from the top.
    pub rows: Vec<RowTable>,
    /// The icons and bars.
    pub symbols: Vec<SymbolTable>,
}

/// One row of digits.
pub struct RowTable {
    /// The row's own name, or else `row1`, `row2` and so on.
    pub name: String,
    /// The bits of the row's own minus sign. If there are none, a sign takes a digit.
    pub minus: Vec<Cell>,
    /// The digits, from the left.
    pub digits: Vec<DigitTable>,
}

/// One character position.
pub struct DigitTable {
    /// Each character of the font that the digit can draw, with the bits that are lit for it.
    pub glyphs: Vec<(char, Vec<Cell>)>,
    /// The bits of the point after the digit. There are none if the glass has no point there.
    pub point: Vec<Cell>,
}

/// An icon or a bar.
pub struct SymbolTable {
    /// The name by which text refers to it.
    pub name: String,
    /// Whether it is a bar.
    pub is_bar: bool,
    /// The bits of each step, from the lowest. An icon has one step.
    pub steps: Vec<Vec<Cell>>,
}

impl Panel {
    /// Returns the panel's wiring and glyphs.
    ///
    /// # Errors
    ///
    /// If the panel was learnt, and lacks the bit of an icon, a bar or a point that the glass has
    /// shown. Also if a bit is on a COM output that is not driven.
    #[doc(hidden)]
    pub fn tables(&self) -> Result<Tables, TextError> {
        self.require_decided_bits()?;
        self.require_driven_glass()?;
        let rows = self.rows.iter().enumerate().map(|(index, row)| RowTable {
            name: row.key(index),
            minus: row.minus.clone(),
            digits: row.digits.iter().map(DigitTable::new).collect(),
        });
        let symbols = self.symbols.iter().map(|symbol| {
            let bits_in_step = if symbol.is_bar { 1 } else { symbol.cells.len() };
            let steps = symbol.cells.chunks(bits_in_step).map(Vec::from).collect();
            SymbolTable { name: symbol.name.clone(), is_bar: symbol.is_bar, steps }
        });
        Ok(Tables { rows: rows.collect(), symbols: symbols.collect() })
    }

    /// Fails if any part of the glass is on a COM output that is not driven.
    pub(crate) fn require_driven_glass(&self) -> Result<(), TextError> {
        let has = self.coms.count();
        let needs = self.wired_cells().map(|cell| cell.com(self.family()) + 1).max().unwrap_or(0);
        if self.family() == Family::Ht1621 && needs > has {
            return Err(TextError::PanelComs { needs, has });
        }
        Ok(())
    }

    fn require_decided_bits(&self) -> Result<(), TextError> {
        if let Some(symbol) = self.symbols.iter().find(|symbol| symbol.cells.is_empty()) {
            return Err(TextError::Undecided(format!("{{{}}}", symbol.name)));
        }
        for (part, candidates) in self.learnt.iter().flat_map(|learnt| &learnt.undecided) {
            if let GlassPart::Mark { row, digit, mark: Mark::Point } = *part
                && self.rows[row].digits[digit].marks[Mark::Point as usize].is_empty()
                && !candidates.contains(&Candidate::NeverLit)
            {
                return Err(TextError::Undecided(format!("the point after digit {}", digit + 1)));
            }
        }
        Ok(())
    }
}

impl Tables {
    /// Every bit in the tables. A bit may come more than once.
    pub fn cells(&self) -> impl Iterator<Item = Cell> {
        let digits = self.rows.iter().flat_map(|row| &row.digits);
        let glyphs = digits.clone().flat_map(|digit| &digit.glyphs).map(|(_, cells)| cells);
        let points = digits.map(|digit| &digit.point);
        let signs = self.rows.iter().map(|row| &row.minus);
        let steps = self.symbols.iter().flat_map(|symbol| &symbol.steps);
        glyphs.chain(points).chain(signs).chain(steps).flatten().copied()
    }
}

impl DigitTable {
    fn new(digit: &Digit) -> Self {
        let mut characters: Vec<char> = digit.font().map(|(character, _)| character).collect();
        characters.sort_unstable();
        characters.dedup();
        let glyphs = characters.into_iter().filter_map(|character| {
            let strokes = digit.glyph(character)?;
            let lit = digit.segments.iter().filter(|(own, _)| strokes & own != 0);
            Some((character, lit.map(|&(_, cell)| cell).collect()))
        });
        Self { glyphs: glyphs.collect(), point: digit.marks[Mark::Point as usize].clone() }
    }

    /// The bits that are lit for a character, or `None` if the digit cannot draw it.
    pub fn glyph(&self, character: char) -> Option<&[Cell]> {
        self.glyphs.iter().find(|glyph| glyph.0 == character).map(|glyph| &glyph.1[..])
    }
}
