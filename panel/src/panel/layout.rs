//! Lays one row's text out on that row's digits.

use std::str::FromStr;

use ht162x_spec::Ram;

use super::{Digit, Mark, Row, TextError};

/// The side of a row at which text is placed, when the text is shorter than the row.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Align {
    /// The text starts at the first digit.
    Left,
    /// The text ends at the last digit.
    #[default]
    Right,
}

impl FromStr for Align {
    type Err = &'static str;

    fn from_str(side: &str) -> Result<Self, Self::Err> {
        match side.to_ascii_lowercase().as_str() {
            "left" => Ok(Self::Left),
            "right" => Ok(Self::Right),
            _ => Err("use left or right"),
        }
    }
}

/// What one digit is to show: a character, and the marks that follow it. For example, the text
/// `1.5` has two places, `1.` and `5`.
#[derive(Clone, Copy, PartialEq)]
pub struct DigitContent {
    pub character: char,
    /// Whether each kind of [`Mark`] is lit after the character.
    pub marks: [bool; 3],
}

/// A digit that shows nothing.
pub const BLANK: DigitContent = DigitContent { character: ' ', marks: [false; 3] };

/// Characters that people type for others: a minus sign, hyphens and short dashes, spaces that do
/// not break, and an ordinal indicator.
pub const SPELLINGS: [(char, char); 8] = [
    ('\u{2212}', '-'),
    ('\u{2010}', '-'),
    ('\u{2011}', '-'),
    ('\u{2012}', '-'),
    ('\u{2013}', '-'),
    ('\u{a0}', ' '),
    ('\u{202f}', ' '),
    ('º', '°'),
];

/// The character that is shown for one that was typed.
fn meant(typed: char) -> char {
    if typed.is_ascii() {
        return typed;
    }
    SPELLINGS.into_iter().find(|spelling| spelling.0 == typed).map_or(typed, |spelling| spelling.1)
}

/// Whether a character is a hyphen, a minus sign or a short dash.
pub fn is_minus(character: char) -> bool {
    meant(character) == '-'
}

/// If the text starts with a minus sign, returns the text after the sign.
///
/// Text such as `----` has no sign, as long as all of it fits on `digits` digits.
pub fn after_sign(text: &str, digits: usize) -> Option<&str> {
    let rest = text.trim_start().strip_prefix(is_minus)?;
    let is_dashes = rest.starts_with(is_minus) && places(text.trim(), false).len() <= digits;
    (!is_dashes).then_some(rest)
}

/// Returns whether the text lights the row's separate minus sign, and the text that is left for the
/// row's digits.
pub fn sign<'a>(row: &Row, text: &'a str) -> (bool, &'a str) {
    let rest = after_sign(text, row.digits.len()).filter(|_| !row.minus.is_empty());
    (rest.is_some(), rest.unwrap_or(text))
}

/// Splits text into what each digit is to show. A degree sign takes a digit of its own, unless
/// `degree_marks` is set.
pub fn places(text: &str, degree_marks: bool) -> Vec<DigitContent> {
    let is_digit = |index: usize| text.as_bytes().get(index).is_some_and(u8::is_ascii_digit);
    let mut places: Vec<DigitContent> = Vec::with_capacity(text.len());
    for (index, typed) in text.trim_end().char_indices() {
        let character = match typed {
            ',' if is_digit(index.wrapping_sub(1)) && is_digit(index + 1) => '.',
            other => meant(other),
        };
        let is_mark =
            |mark: &Mark| mark.character() == character && (*mark != Mark::Degree || degree_marks);
        let Some(mark) = Mark::ALL.into_iter().find(is_mark) else {
            places.push(DigitContent { character, ..BLANK });
            continue;
        };
        // A second mark in a row goes after a blank digit. In one gap, the two marks would look
        // like a different symbol.
        if places.last().is_none_or(|last| last.marks != BLANK.marks) {
            places.push(BLANK);
        }
        if let Some(last) = places.last_mut() {
            last.marks[mark as usize] = true;
        }
    }
    places
}

/// Writes a row's text into the RAM, in place of what the row showed. On an error, the RAM is
/// unchanged.
pub fn put(row: &Row, text: &str, align: Align, ram: &mut Ram) -> Result<(), TextError> {
    let (is_negative, rest) = sign(row, text);
    put_on_digits(&row.digits, rest, align, ram)?;
    row.minus.iter().for_each(|&cell| ram.light(cell, is_negative));
    Ok(())
}

/// Aligns text on the digits and draws it. On an error, the RAM is unchanged.
fn put_on_digits(row: &[Digit], text: &str, align: Align, ram: &mut Ram) -> Result<(), TextError> {
    let attempt = |degree_marks: bool| {
        let places = places(text, degree_marks);
        let mut drawn = *ram;
        let spare = places.len().saturating_sub(row.len());
        if places[..spare].iter().any(|&place| place != BLANK) {
            let needs = places.iter().skip_while(|&&place| place == BLANK).count();
            return Err(TextError::TooLong {
                text: text.trim().chars().take(40).collect(),
                needs,
                has: row.len(),
            });
        }
        let first = if align == Align::Right { row.len() + spare - places.len() } else { 0 };
        draw(row, first, &places[spare..], &mut drawn).map(|()| drawn)
    };
    // A degree sign uses the glass's degree mark if there is one in the right gap. Otherwise it
    // takes a digit.
    let marked = text.contains(['°', 'º']).then(|| attempt(true).ok()).flatten();
    *ram = marked.map_or_else(|| attempt(false), Ok)?;
    Ok(())
}

/// Draws `places` on the digits from index `first` on, and blanks the row's other digits.
pub fn draw(
    row: &[Digit],
    first: usize,
    places: &[DigitContent],
    ram: &mut Ram,
) -> Result<(), TextError> {
    for (index, digit) in row.iter().enumerate() {
        let DigitContent { character, marks } =
            *places.get(index.wrapping_sub(first)).unwrap_or(&BLANK);
        let Some(strokes) = digit.glyph(character) else {
            return Err(TextError::NoGlyph { character, digit: index + 1 });
        };
        digit.segments.iter().for_each(|&(own, cell)| ram.light(cell, strokes & own != 0));

        digit.marks.iter().flatten().for_each(|&cell| ram.light(cell, false));
        for mark in Mark::ALL.into_iter().filter(|&mark| marks[mark as usize]) {
            let has = |digit: &Digit| !digit.marks[mark as usize].is_empty();
            if !has(digit) {
                let others =
                    (1..).zip(row).filter(|(_, digit)| has(digit)).map(|(number, _)| number);
                return Err(TextError::NoMark {
                    mark: mark.character(),
                    digit: index + 1,
                    others: others.collect(),
                });
            }
            digit.marks[mark as usize].iter().for_each(|&cell| ram.light(cell, true));
        }
    }
    Ok(())
}
