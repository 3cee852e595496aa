//! Gives each character a code of one byte.

use super::HeaderError;
use super::source::Source;
use crate::panel::{Digit, SPELLINGS};

/// The code of the first character outside ASCII, which is the degree sign.
const FIRST_WIDE_CODE: usize = 0x80;
/// The code 0xff means no character.
const MOST_WIDE_CHARACTERS: usize = 0xff - FIRST_WIDE_CODE;

/// The characters that a panel's digits can draw. An ASCII character is its own code.
pub struct Characters {
    wide: Vec<char>,
}

impl Characters {
    pub fn new(digits: &[&Digit]) -> Result<Self, HeaderError> {
        let mut wide = vec!['°'];
        for (character, _) in digits.iter().flat_map(|digit| digit.font()) {
            let cases = character.to_uppercase().chain(character.to_lowercase());
            for form in cases.chain([character]).filter(|form| !form.is_ascii()) {
                if !wide.contains(&form) {
                    wide.push(form);
                }
            }
        }
        if wide.len() > MOST_WIDE_CHARACTERS {
            return Err(HeaderError::TooManyCharacters);
        }
        Ok(Self { wide })
    }

    pub fn all(&self) -> impl Iterator<Item = char> {
        (' '..='~').chain(self.wide.iter().copied())
    }

    /// The character's code as C, which is a character literal where possible.
    pub fn literal(&self, character: char) -> String {
        match character {
            '\'' | '\\' => format!("'\\{character}'"),
            ' '..='~' => format!("'{character}'"),
            _ => self.code(character).to_string(),
        }
    }

    fn code(&self, character: char) -> usize {
        let index = self.wide.iter().position(|&wide| wide == character);
        index.map_or(character as usize, |index| FIRST_WIDE_CODE + index)
    }

    /// Writes the table that gives the code for each character's bytes in UTF-8.
    pub fn write(&self, source: &mut Source) {
        let own_spellings = self.wide.iter().map(|&wide| (wide, wide));
        let mut bytes = Vec::new();
        for (typed, meant) in SPELLINGS.into_iter().chain(own_spellings) {
            bytes.push(self.code(meant));
            bytes.extend(typed.to_string().bytes().map(usize::from));
            bytes.push(0);
        }
        bytes.push(0);
        source.numbers("uint8_t lcd_spellings", bytes.into_iter());
    }
}
