//! One row's text, on that row's digits.

use std::str::FromStr;

use ht162x_spec::Ram;

use super::{Digit, Mark, Row, TextError};

/// Where text that is shorter than its row goes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Align {
    /// Against the first digit.
    Left,
    /// Against the last.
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

/// What goes on one digit.
#[derive(Clone, Copy, PartialEq)]
pub struct Place {
    pub character: char,
    pub marks: [bool; 3],
}

pub const BLANK: Place = Place { character: ' ', marks: [false; 3] };

pub fn is_minus(character: char) -> bool {
    matches!(character, '-' | '\u{2212}' | '\u{2010}'..='\u{2013}')
}

/// What follows a leading minus that is a sign, and not the first of some dashes that fit the digits.
pub fn after_sign(text: &str, digits: usize) -> Option<&str> {
    let rest = text.trim_start().strip_prefix(is_minus)?;
    let is_dashes = rest.starts_with(is_minus) && places(text.trim(), false).len() <= digits;
    (!is_dashes).then_some(rest)
}

/// Whether the row's own minus is lit for this text, and the text that is left for its digits.
pub fn sign<'a>(row: &Row, text: &'a str) -> (bool, &'a str) {
    let rest = after_sign(text, row.digits.len()).filter(|_| !row.minus.is_empty());
    (rest.is_some(), rest.unwrap_or(text))
}

/// Splits text into places. A degree sign takes one, unless `degree_marks` is set.
pub fn places(text: &str, degree_marks: bool) -> Vec<Place> {
    let is_digit = |index: usize| text.as_bytes().get(index).is_some_and(u8::is_ascii_digit);
    let mut places: Vec<Place> = Vec::with_capacity(text.len());
    for (index, typed) in text.trim_end().char_indices() {
        let character = match typed {
            ',' if is_digit(index.wrapping_sub(1)) && is_digit(index + 1) => '.',
            dash if is_minus(dash) => '-',
            '\u{a0}' | '\u{202f}' => ' ',
            'º' => '°',
            other => other,
        };
        let is_mark =
            |mark: &Mark| mark.character() == character && (*mark != Mark::Degree || degree_marks);
        let Some(mark) = Mark::ALL.into_iter().find(is_mark) else {
            places.push(Place { character, ..BLANK });
            continue;
        };
        // Two marks in one gap would read as a third thing.
        if places.last().is_none_or(|last| last.marks != BLANK.marks) {
            places.push(BLANK);
        }
        if let Some(last) = places.last_mut() {
            last.marks[mark as usize] = true;
        }
    }
    places
}

/// Puts text on a row, in place of what it showed.
pub fn put(row: &Row, text: &str, align: Align, ram: &mut Ram) -> Result<(), TextError> {
    let (is_negative, rest) = sign(row, text);
    fill(&row.digits, rest, align, ram)?;
    row.minus.iter().for_each(|&cell| ram.light(cell, is_negative));
    Ok(())
}

fn fill(row: &[Digit], text: &str, align: Align, ram: &mut Ram) -> Result<(), TextError> {
    let attempt = |degree_marks: bool| {
        let (places, mut drawn) = (places(text, degree_marks), *ram);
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
    // A degree mark is used where the glass has one in the right gap, and else a digit.
    let marked = text.contains(['°', 'º']).then(|| attempt(true).ok()).flatten();
    *ram = marked.map_or_else(|| attempt(false), Ok)?;
    Ok(())
}

/// Draws places from digit `first` on, and blanks the rest of the row.
pub fn draw(row: &[Digit], first: usize, places: &[Place], ram: &mut Ram) -> Result<(), TextError> {
    for (index, digit) in row.iter().enumerate() {
        let Place { character, marks } = *places.get(index.wrapping_sub(first)).unwrap_or(&BLANK);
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
