//! Converts the text for a whole panel to display RAM: its rows, icons and bars.

use ht162x_spec::{Family, Ram};

use super::layout::{self, Align};
use super::symbol::is_same_name;
use super::text_error::{TextError, mark_name};
use super::{Panel, Row};

impl Panel {
    /// Returns the display RAM that shows the text, with each row aligned to the right.
    ///
    /// - Points and colons take no digit. A comma between two figures is shown as a point.
    /// - On a panel with several rows, `|` starts the next row.
    /// - `{name}` lights an icon or a whole bar.
    /// - `{name=2}` sets a bar's level, or the text of a named row.
    /// - `{name=[1,4]}` lights only the listed steps of a bar.
    ///
    /// On a panel with no icon, bar or named row, braces are ordinary characters.
    ///
    /// # Errors
    ///
    /// If the glass cannot show the text exactly. For example, the text is too long, or has a
    /// character with no glyph, or names an icon that the panel lacks.
    pub fn render(&self, text: &str) -> Result<Ram, TextError> {
        self.render_aligned(text, Align::Right)
    }

    /// Like [`render`](Self::render), with a choice of alignment.
    ///
    /// # Errors
    ///
    /// If the glass cannot show the text exactly.
    pub fn render_aligned(&self, text: &str, align: Align) -> Result<Ram, TextError> {
        let (mut ram, rows) = self.split(text)?;
        rows.iter()
            .enumerate()
            .try_for_each(|(row, text)| self.set_row(&mut ram, row, text, align))?;
        self.require_driven_coms(ram)
    }

    /// Replaces the text of one row, counting rows from 0. The rest of the RAM is unchanged.
    ///
    /// # Errors
    ///
    /// If the panel has no such row, or the row cannot show the text. The RAM is then unchanged.
    pub fn set_row(
        &self,
        ram: &mut Ram,
        row: usize,
        text: &str,
        align: Align,
    ) -> Result<(), TextError> {
        layout::put(self.row(row)?, text, align, ram).map_err(|error| match error {
            // The glass itself may well have a mark that `learn` found no bit for.
            TextError::NoMark { mark, digit, .. } if self.learnt.is_some() => {
                TextError::Undecided(format!("the {} after digit {digit}", mark_name(mark)))
            }
            error => error,
        })
    }

    /// Returns the frames that scroll text through its rows, one digit at a time. The first frame
    /// shows the start of the text, and the last frame shows its end.
    ///
    /// # Errors
    ///
    /// As for [`render`](Self::render), except that the text may be of any length. Each character
    /// and mark must be possible on every digit that it passes.
    pub fn scroll(&self, text: &str) -> Result<Vec<Ram>, TextError> {
        let (symbols, rows) = self.split(text)?;
        let rows = rows.iter().enumerate().map(|(row, text)| {
            let row = self.row(row)?;
            let (is_negative, rest) = layout::sign(row, text);
            let places = layout::places(rest, false);
            let overhang = places.len().saturating_sub(row.digits.len());
            Ok((row, is_negative, places, overhang))
        });
        let rows: Vec<_> = rows.collect::<Result<_, TextError>>()?;
        let frames = (0..=rows.iter().map(|row| row.3).max().unwrap_or(0)).map(|step| {
            let mut ram = symbols;
            for (row, is_negative, places, overhang) in &rows {
                let scrolled = step.min(*overhang);
                layout::draw(&row.digits, 0, &places[scrolled..], &mut ram)?;
                row.minus.iter().for_each(|&cell| ram.light(cell, *is_negative && scrolled == 0));
            }
            self.require_driven_coms(ram)
        });
        frames.collect()
    }

    pub(super) fn row(&self, row: usize) -> Result<&Row, TextError> {
        let missing = TextError::Rows { asked: row.saturating_add(1), has: self.rows.len() };
        self.rows.get(row).ok_or(missing)
    }

    /// Returns the RAM, or an error if it has a lit bit on a COM output that is not driven.
    fn require_driven_coms(&self, ram: Ram) -> Result<Ram, TextError> {
        let family = self.family();
        let has = self.coms.count();
        let nibbles = (0..family.nibbles()).filter_map(|address| ram.get(address));
        // On a 1621, bit n of every nibble is on COM n.
        let needs = (u8::BITS - nibbles.fold(0, |all, one| all | one).leading_zeros()) as u8;
        if family == Family::Ht1621 && needs > has {
            return Err(TextError::Coms { needs, has });
        }
        Ok(ram)
    }

    /// Whether the panel has an icon, a bar or a named row. If it has none, braces in text are
    /// ordinary characters.
    pub(super) fn has_names(&self) -> bool {
        !self.symbols.is_empty() || self.rows.iter().any(|row| row.name.is_some())
    }

    /// The index of the row that has this name.
    pub(super) fn field(&self, name: &str) -> Option<usize> {
        self.rows
            .iter()
            .position(|row| row.name.as_ref().is_some_and(|own| is_same_name(own, name)))
    }

    /// Splits a panel's text. Returns RAM in which only the text's icons and bars are lit, and the
    /// text of each row.
    pub(super) fn split(&self, text: &str) -> Result<(Ram, Vec<String>), TextError> {
        let (rest, tags) = if self.has_names() { tags(text) } else { (text.into(), Vec::new()) };
        let rows =
            rest.trim_end().split_terminator(|c| c == '\n' || (c == '|' && self.rows.len() > 1));
        let mut rows: Vec<String> = rows.map(str::to_owned).collect();
        let mut ram = Ram::blank(self.family());
        for (name, value) in tags {
            let Some(row) = self.field(name) else {
                self.set_symbol(&mut ram, name, value)?;
                continue;
            };
            rows.resize(rows.len().max(row + 1), String::new());
            if !rows[row].trim().is_empty() {
                return Err(TextError::Twice(name.trim().into()));
            }
            rows[row] = value.unwrap_or_default().into();
        }
        Ok((ram, rows))
    }
}

/// A `{name}` or `{name=value}` in a panel's text, as its name and its value.
pub type Tag<'a> = (&'a str, Option<&'a str>);

/// Splits the text into its characters and its `{name}` tags.
pub fn tags(mut text: &str) -> (String, Vec<Tag<'_>>) {
    let mut rest = String::new();
    let mut tags = Vec::new();
    while let Some((before, inside)) = text.split_once('{')
        && let Some((tag, after)) = inside.split_once('}')
    {
        tags.push(tag.split_once('=').map_or((tag, None), |(name, value)| (name, Some(value))));
        rest += before;
        text = after;
    }
    (rest + text, tags)
}
