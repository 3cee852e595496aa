//! Reads the lines that `learn` takes: RAM, and the text that the glass showed with it.

use std::collections::BTreeMap;

use ht162x_spec::{Cell, Family, Ram};

use super::columns::{self, Columns, unquoted};
use super::error::LearnError;
use super::glyphs::possible_glyphs;
use crate::input::InputError;
use crate::panel::{DigitKind, MOST_DIGITS, check_name, places, steps, tags};

/// No glass has more icons and bar steps than a 1622 has bits.
const MOST_SYMBOLS: usize = 256;

/// An image of the RAM, and what the user typed for it.
pub struct TypedReading {
    pub line: usize,
    pub ram: Ram,
    /// How many addresses the HEX gave. The rest of `ram` is 0.
    pub hex_length: u8,
    /// The text as it was typed.
    pub text: String,
    pub rows: Vec<String>,
    /// Each name in braces, with its lit steps if it is a bar.
    pub symbols: Vec<(String, Option<Vec<usize>>)>,
}

#[derive(Default)]
pub struct ParsedLines {
    pub readings: Vec<TypedReading>,
    /// The numbers of the lines that have HEX and no text.
    pub untyped: Vec<usize>,
    /// The numbers of the lines that have no HEX.
    pub skipped: Vec<usize>,
}

pub fn read(
    lines: impl Iterator<Item = Result<String, InputError>>,
    family: Option<Family>,
    shape: DigitKind,
) -> Result<ParsedLines, LearnError> {
    let at = |line: usize| move |message: String| LearnError::Line { line, message };
    let mut file = ParsedLines::default();
    let mut typed = Vec::new();
    for (text, line) in lines.zip(1..) {
        let text = text.map_err(|error| error.to_string()).map_err(at(line))?;
        match columns::split(&text).map_err(at(line))? {
            Columns::Blank => {}
            Columns::NoHex => file.skipped.push(line),
            Columns::Reading { text, .. } if text.is_empty() => file.untyped.push(line),
            Columns::Reading { hex, text } => typed.push((line, hex, text)),
        }
    }

    let is_long = typed.iter().any(|(_, hex, _)| hex.len() > Family::Ht1621.nibbles().into());
    let family = family.unwrap_or(if is_long { Family::Ht1622 } else { Family::Ht1621 });
    let mut size = GlassSize::default();
    for (line, hex, text) in typed {
        let reading = TypedReading::new(line, &hex, family, text).map_err(at(line))?;
        size.grow_to_hold(&reading).map_err(at(line))?;
        file.readings.push(reading);
    }
    take_units_as_icons(&mut file.readings);
    for reading in &file.readings {
        reading.require_glyphs(shape).map_err(at(reading.line))?;
    }
    if file.readings.is_empty() { Err(LearnError::NoReadings) } else { Ok(file) }
}

/// Takes `220.1g` as `220.1 {g}`, if that row's number ends with the same letters in every reading.
/// They never change, so the readings could not show whether they are on digits.
fn take_units_as_icons(readings: &mut [TypedReading]) {
    for row in 0..readings.first().map_or(0, |first| first.rows.len()) {
        let unit = |reading: &TypedReading| {
            let text = reading.rows.get(row)?;
            let number = text.trim_end_matches(|c: char| c.is_alphabetic() || "%/".contains(c));
            let is_number = number.trim_end().ends_with(|c: char| c.is_ascii_digit());
            Some(check_name(&text[number.len()..]).ok().filter(|_| is_number)?.to_owned())
        };
        let Some(name) = unit(&readings[0]) else { continue };
        if readings.len() < 2 || readings.iter().any(|it| unit(it).as_ref() != Some(&name)) {
            continue;
        }
        for reading in &mut *readings {
            let text = &mut reading.rows[row];
            text.truncate(text[..text.len() - name.len()].trim_end().len());
            reading.symbols.push((name.clone(), None));
        }
    }
}

/// The smallest glass that could show the readings so far. It lets absurd input fail early.
#[derive(Default)]
struct GlassSize {
    /// The number of digits in each row.
    digits: BTreeMap<usize, usize>,
    /// The number of bits of each icon and bar, by its name in lower case.
    symbols: BTreeMap<String, usize>,
}

impl GlassSize {
    fn grow_to_hold(&mut self, reading: &TypedReading) -> Result<(), String> {
        for (row, text) in reading.rows.iter().enumerate() {
            let digits = self.digits.entry(row).or_default();
            *digits = places(text.trim_start_matches('-'), true).len().max(*digits);
        }
        for (name, steps) in &reading.symbols {
            let bits = self.symbols.entry(name.to_lowercase()).or_insert(1);
            *bits = steps.iter().flatten().copied().fold(*bits, usize::max);
        }
        if self.digits.values().sum::<usize>() > MOST_DIGITS {
            return Err(format!(
                "the texts so far need more than {MOST_DIGITS} digits; check their rows"
            ));
        }
        if self.symbols.values().sum::<usize>() > MOST_SYMBOLS {
            return Err(format!(
                "the texts so far name more than {MOST_SYMBOLS} icons and bar steps, and no chip \
                 has so many bits; put only the names of icons in braces"
            ));
        }
        Ok(())
    }
}

impl TypedReading {
    /// Whether a bit is lit. `None` if its address had not been written.
    pub fn bit(&self, cell: Cell) -> Option<bool> {
        self.ram.get(cell.address).map(|_| self.ram.is_lit(cell))
    }

    fn require_glyphs(&self, shape: DigitKind) -> Result<(), String> {
        let places = self.rows.iter().flat_map(|row| places(row, false));
        let mut characters = places.map(|place| place.character);
        if let Some(odd) = characters.find(|&c| possible_glyphs(shape, c).is_empty()) {
            return Err(format!(
                "{} segments cannot show {odd:?}; put a unit or an icon in braces, as in \
                 12.5 {{kg}}, and type ? for what is no character, or say that digits have more segments \
                 (--segments in the command)",
                shape.segments().len()
            ));
        }
        Ok(())
    }

    fn new(line: usize, hex: &str, family: Family, text: String) -> Result<Self, String> {
        let ram = Ram::from_partial_hex(hex, family).map_err(|error| error.to_string())?;
        if text.contains('\t') {
            return Err("there is more than one text after the HEX; put # before a note".into());
        }
        // A space before a brace is no blank digit.
        let tight = text.split('{').map(str::trim_end).collect::<Vec<_>>().join("{");
        let (rest, tags) = tags(&tight);
        let rows: Vec<String> = match unquoted(rest.trim()) {
            Some(exact) => exact.split('|').map(String::from).collect(),
            None => rest.split('|').map(|row| row.trim().into()).collect(),
        };
        let characters = rows.iter().flat_map(|row| places(row, false)).count();
        if characters.max(rows.len()) > MOST_DIGITS || tags.len() > MOST_DIGITS {
            return Err(format!(
                "the text has more than {MOST_DIGITS} characters or icons; shorten it"
            ));
        }
        let symbols = tags.into_iter().map(|(name, value)| {
            let name = check_name(name)?;
            let bad = || {
                format!("{name:?} has no such level; give one as in {{{name}=2}} or {{{name}=[4]}}")
            };
            Ok((
                name.into(),
                value.map(|value| steps(value, MOST_DIGITS).ok_or_else(bad)).transpose()?,
            ))
        });
        let symbols = symbols.collect::<Result<_, String>>()?;
        Ok(Self {
            line,
            ram,
            hex_length: hex.len().min(family.nibbles().into()) as u8,
            text,
            rows,
            symbols,
        })
    }
}
