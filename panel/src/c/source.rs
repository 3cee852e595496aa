//! Builds the generated part of a header as text.

use std::fmt::Display;

use ht162x_spec::Cell;

use super::HeaderError;
use crate::draft::checksum;
use crate::input::printable;

/// C source, in which the prefixes `lcd_` and `LCD_` become the user's name.
pub struct Source {
    name: String,
    text: String,
    /// The number of entries in the longest table.
    longest_table: usize,
}

impl Source {
    pub fn new(name: &str) -> Self {
        Self { name: name.into(), text: String::new(), longest_table: 0 }
    }

    /// Replaces the prefix of each identifier in `code`.
    pub fn with_prefix(&self, code: &str) -> String {
        let words = code.split_inclusive(|c: char| !c.is_ascii_alphanumeric() && c != '_');
        let renamed = words.map(|word| match word.split_once('_') {
            Some(("lcd", rest)) => format!("{}_{rest}", self.name),
            Some(("LCD", rest)) => format!("{}_{rest}", self.name.to_uppercase()),
            _ => word.into(),
        });
        renamed.collect()
    }

    pub fn line(&mut self, code: &str) {
        self.text += &self.with_prefix(code);
        self.text.push('\n');
    }

    pub fn define(&mut self, name: &str, value: impl Display) {
        self.line(&format!("#define {name} {value}"));
    }

    /// Like [`define`](Self::define), with a remark that may be a user's text.
    pub fn define_with_remark(&mut self, name: &str, value: impl Display, remark: &str) {
        self.text += &self.with_prefix(&format!("#define {name} {value} "));
        self.text += &format!("{}\n", comment(remark));
    }

    /// Adds an array in flash. C has no empty arrays, so `entries` must not be empty.
    pub fn table(&mut self, declaration: &str, entries: &[String]) {
        const WIDTH: usize = 100;
        self.longest_table = self.longest_table.max(entries.len());
        self.line(&format!("\nstatic const {declaration}[] LCD_IN_FLASH = {{"));
        let mut line = String::from(" ");
        for entry in entries {
            if line.len() + entry.len() + 2 > WIDTH {
                self.line(&line);
                line.truncate(1);
            }
            line += &format!(" {entry},");
        }
        self.line(&line);
        self.line("};");
    }

    /// Adds an array of numbers. An empty one gets a 0, which nothing reads.
    pub fn numbers(&mut self, declaration: &str, numbers: impl Iterator<Item = impl Display>) {
        let mut entries: Vec<String> = numbers.map(|number| number.to_string()).collect();
        entries.resize(entries.len().max(1), "0".into());
        self.table(declaration, &entries);
    }

    pub fn checksum(&self) -> String {
        checksum(&self.text)
    }

    /// Returns the source, unless a table is too long for the 16-bit indices of an AVR.
    pub fn finish(self) -> Result<String, HeaderError> {
        if self.longest_table > i16::MAX as usize {
            Err(HeaderError::TooLarge)
        } else {
            Ok(self.text)
        }
    }
}

/// A user's text as a comment. It has no `*` or line break, so nothing in it can end the comment.
pub fn comment(text: &str) -> String {
    format!("/* {} */", printable(text).replace('*', "\\x2a"))
}

/// The number by which the tables refer to a RAM bit.
pub fn bit_number(cell: Cell) -> u16 {
    4 * u16::from(cell.address) + u16::from(cell.bit)
}
