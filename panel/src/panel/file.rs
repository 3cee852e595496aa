//! Parses a panel file into a [`Panel`]. docs/panel-files.md describes the format.

use std::str::FromStr;

use ht162x_spec::{Bias, Coms, Family, Part};

use super::font::segment_names;
use super::symbol::{check_name, is_same_name};
use super::toml_value::{self, FormatError, Result, TomlValue};
use super::wiring::{BitAllocator, MOST_DIGITS};
use super::{Mark, Panel, Row, Symbol, layout, stroke};
use crate::input::printable;

/// The newest version of the file format that this program reads.
const FORMAT: i64 = 1;

impl FromStr for Panel {
    type Err = FormatError;

    /// Parses the text of a panel file.
    ///
    /// # Errors
    ///
    /// If the text is not a valid panel file. The error gives the line and the fix.
    fn from_str(source: &str) -> Result<Self> {
        let value = toml_value::parse(source)?;
        let file = TomlValue::root(source, &value);
        let format = file
            .get("format")
            .ok_or_else(|| file.error("the version is missing; begin with `format = 1`"))?;
        let version =
            format.integer(1..=i64::MAX).map_err(|_| format.expected("1, with no quotes"));
        if let newer @ 2.. = version? {
            return Err(format.error(format!(
                "format {newer} is newer than this program's {FORMAT}; update ht162x"
            )));
        }
        let head = ["format", "description", "part", "bias", "coms"];
        let tables = ["row", "icons", "bars", "labels", "glyphs", "learnt", "undecided"];
        file.allow(&[&head[..], &tables].concat())?;

        let description = printable(file.get("description").map_or(Ok(""), TomlValue::text)?);
        let part =
            file.get("part").map(|part| part.text()?.parse().map_err(|error| part.error(error)));
        let part: Part = part.transpose()?.unwrap_or_default();
        let (bias, coms) = bias_and_coms(file, part.family())?;
        let count =
            if part.family() == Family::Ht1621 { coms.count() } else { part.family().coms() };
        let mut wiring = BitAllocator::new(part.family(), count);

        let rows = file.get("row").map_or(Vec::new(), TomlValue::items);
        if let Some(extra) = rows.get(MOST_DIGITS) {
            return Err(extra.error(format!("a panel has at most {MOST_DIGITS} rows; remove some")));
        }
        let mut panel = Self {
            description,
            part,
            bias,
            coms,
            rows: Vec::new(),
            symbols: Vec::new(),
            learnt: None,
        };
        rows.into_iter().try_for_each(|row| panel.add_row(row, &mut wiring))?;
        for (key, is_bar) in [("icons", false), ("bars", true)] {
            for entry in file.entries_of(key)? {
                let name = panel.new_name(entry, entry.key)?;
                let cells = if is_bar { wiring.cells(entry, &[]) } else { wiring.icon(entry) }?;
                panel.symbols.push(Symbol { label: name.clone(), name, is_bar, cells });
            }
        }
        panel.add_learnt(file, &wiring)?;
        file.entries_of("labels")?.into_iter().try_for_each(|entry| panel.add_label(entry))?;
        file.entries_of("glyphs")?.into_iter().try_for_each(|entry| panel.add_glyph(entry))?;
        Ok(panel)
    }
}

impl Panel {
    /// Checks the name of a new icon, bar or field. The name must be valid, and not yet in use.
    pub(super) fn new_name(&self, node: TomlValue, name: &str) -> Result<String> {
        let name = check_name(name).map_err(|fault| node.error(fault))?;
        let is_symbol = self.symbols.iter().any(|symbol| is_same_name(&symbol.name, name));
        if is_symbol || self.field(name).is_some() {
            return Err(node.error(format!("{name:?} names two things; rename one")));
        }
        Ok(name.into())
    }

    fn add_row<'a>(&mut self, node: TomlValue<'a>, wiring: &mut BitAllocator<'a>) -> Result<()> {
        let marks = Mark::ALL.map(Mark::key);
        node.allow(&[&["digits"], &marks[..], &["minus", "name", "beside", "size"]].concat())?;
        let percent = |size: TomlValue| {
            let share = size.number().filter(|share| (0.25..=4.0).contains(share));
            share.map(|share| (100.0 * share).round() as u16).ok_or(size.expected("from 0.25 to 4"))
        };
        let row = Row {
            name: node.get("name").map(|name| self.new_name(name, name.text()?)).transpose()?,
            beside: node.get("beside").map_or(Ok(false), TomlValue::flag)?,
            percent: node.get("size").map_or(Ok(100), percent)?,
            digits: wiring.digits(node)?,
            minus: node.get("minus").map_or(Ok(Vec::new()), |minus| wiring.cells(minus, &[]))?,
        };
        if let Some(beside) = node.get("beside").filter(|_| row.beside && self.rows.is_empty()) {
            return Err(
                beside.error("no row is before this one; put `beside` in the row to its right")
            );
        }
        let key = row.key(self.rows.len());
        if self.rows.iter().enumerate().any(|(index, other)| other.key(index) == key) {
            return Err(node.error(format!("{key:?} names two rows; rename one")));
        }
        self.rows.push(row);
        Ok(())
    }

    /// Applies an entry of `[labels]`, which sets the text that pictures show for an icon or a bar.
    fn add_label(&mut self, entry: TomlValue) -> Result<()> {
        let symbol = self.symbols.iter_mut().find(|symbol| is_same_name(&symbol.name, entry.key));
        let symbol = symbol.ok_or_else(|| {
            entry.error(format!("{:?} is no icon or bar; use a name from those tables", entry.key))
        })?;
        let label = entry.text()?;
        // A bar's label may be empty, because its steps are still drawn.
        let lengths = usize::from(!symbol.is_bar)..=32;
        if !lengths.contains(&label.chars().count()) || printable(label) != label {
            return Err(entry.expected("a label of 1 to 32 printable characters"));
        }
        symbol.label = label.into();
        Ok(())
    }

    /// Applies an entry of `[glyphs]`: adds the glyph to each digit that can draw it.
    fn add_glyph(&mut self, entry: TomlValue) -> Result<()> {
        let character = entry.key.parse().ok().filter(|&character| {
            let place = layout::DigitContent { character, ..layout::BLANK };
            layout::places(entry.key, false) == [place] && printable(entry.key) == entry.key
        });
        let character: char = character.ok_or_else(|| {
            let key = entry.key;
            entry
                .error(format!("{key:?} cannot have a glyph; use one character that takes a digit"))
        })?;
        let words: Vec<&str> =
            entry.items().into_iter().map(TomlValue::text).collect::<Result<_>>()?;
        let names = segment_names(&words.concat())
            .ok_or_else(|| entry.expected(r#"the segments that are lit, such as "a b c f""#))?;
        let strokes = names.iter().fold(0, |all, name| all | stroke(name));
        let digits = self.rows.iter_mut().flat_map(|row| &mut row.digits);
        // A learnt digit may have segments whose bits are still undecided.
        let is_learnt = self.learnt.is_some();
        let capable: Vec<_> = digits.filter(|digit| is_learnt || digit.draws(strokes)).collect();
        if capable.is_empty() {
            let names = names.join(" ");
            return Err(entry.error(format!("no digit can light just {names}; use their segments")));
        }
        capable.into_iter().for_each(|digit| digit.glyphs.push((character, strokes)));
        Ok(())
    }
}

/// Reads the keys `bias` and `coms`. A key that is missing gets its default.
fn bias_and_coms(file: TomlValue, family: Family) -> Result<(Bias, Coms)> {
    let bias = file.get("bias").map(|bias| match (bias.text(), family) {
        (Ok("1/2"), Family::Ht1621) => Ok(Bias::Half),
        (Ok("1/3"), Family::Ht1621) | (Ok("1/4"), Family::Ht1622) => Ok(Bias::Third),
        _ => Err(bias.expected(r#""1/2" or "1/3" on a 1621, and "1/4" on a 1622"#)),
    });
    let bias = bias.transpose()?.unwrap_or_default();
    let counts = if family == Family::Ht1621 { 2..=4 } else { 8..=8 };
    let coms = file.get("coms").map(|coms| coms.integer(counts)).transpose()?;
    Ok((bias, coms.and_then(|count| Coms::new(count as u8)).unwrap_or_default()))
}
