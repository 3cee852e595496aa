//! Reads values from a TOML file, with errors that give the line. Keys match in any letter case.

use toml::de::{DeTable, DeValue};

use crate::input::printable;

/// A mistake in the text of a panel file.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}: {message}")]
#[non_exhaustive]
pub struct FormatError {
    /// The number of the line that has the mistake, counting from 1.
    pub line: usize,
    /// What is wrong, and how to fix it.
    pub message: String,
}

pub type Result<T> = std::result::Result<T, FormatError>;

/// Parses TOML. If a syntax error comes from a character that only looks like a space or a
/// quotation mark, the error names that character.
pub fn parse(source: &str) -> Result<DeValue<'_>> {
    let line_of = |source: &str, error: &toml::de::Error| {
        line_at(source, error.span().unwrap_or_default().start)
    };
    let table = DeTable::parse(source).map_err(|error| {
        let line = line_of(source, &error);
        // A lookalike character is harmless in a comment. It is blamed only if replacing it removes
        // the error from this line.
        let retyped: String = source.chars().map(|c| lookalike(c).map_or(c, |it| it.1)).collect();
        let is_the_cause =
            DeTable::parse(&retyped).err().is_none_or(|e| line_of(&retyped, &e) != line);
        let characters = source.lines().nth(line - 1).unwrap_or_default().chars();
        let culprit = characters.zip(1..).find_map(|(c, column)| Some((c, lookalike(c)?, column)));
        let message = match culprit.filter(|_| is_the_cause) {
            Some((c, (name, plain), column)) => format!(
                "column {column} has {name} (U+{:04X}), as text from a web page or a word \
                 processor may; replace each with {}",
                u32::from(c),
                if plain == ' ' { "an ordinary space" } else { "a straight \"" }
            ),
            None => format!(
                "{}; `ht162x panels pdc6x1` prints a file to compare with",
                printable(error.message())
            ),
        };
        FormatError { line, message }
    });
    Ok(DeValue::Table(table?.into_inner()))
}

/// If a character looks like a space or a quotation mark but is neither in TOML, returns a
/// description of it and the ASCII character that it resembles.
fn lookalike(character: char) -> Option<(&'static str, char)> {
    match character {
        '\u{a0}' | '\u{2007}' | '\u{202f}' => Some(("a no-break space", ' ')),
        '\u{2000}'..='\u{200b}' | '\u{3000}' => Some(("a special space", ' ')),
        '“' | '”' | '„' => Some(("a curly quotation mark", '"')),
        _ => None,
    }
}

/// The number of the line that holds the byte at `offset`, counting from 1.
fn line_at(source: &str, offset: usize) -> usize {
    1 + source.bytes().take(offset).filter(|&byte| byte == b'\n').count()
}

/// One value in a parsed TOML file, with its key and its position. An error about the value can
/// therefore name the key and the line.
#[derive(Clone, Copy)]
pub struct TomlValue<'a> {
    /// The value's key. An item of a list has the key of the list.
    pub key: &'a str,
    value: &'a DeValue<'a>,
    /// The text of the whole file.
    source: &'a str,
    /// The byte offset in `source` of the key, or of the item if this is an item of a list.
    offset: usize,
}

impl<'a> TomlValue<'a> {
    pub fn root(source: &'a str, value: &'a DeValue<'a>) -> Self {
        Self { key: "the file", value, source, offset: 0 }
    }

    pub fn line(self) -> usize {
        line_at(self.source, self.offset)
    }

    pub fn error(self, message: impl ToString) -> FormatError {
        FormatError { line: self.line(), message: message.to_string() }
    }

    /// Makes the error that says that this value must be `wanted`.
    pub fn expected(self, wanted: &str) -> FormatError {
        self.error(format!("{:?} must be {wanted}", self.key))
    }

    /// A table's entries, in the file's order.
    pub fn entries(self) -> Result<Vec<Self>> {
        let table = self.value.as_table().ok_or_else(|| self.expected("a table of key = value"))?;
        let child = |(key, value): (&'a toml::Spanned<_>, &'a toml::Spanned<_>)| {
            let name: &'a std::borrow::Cow<str> = key.get_ref();
            let value = value.get_ref();
            Self { key: name, value, offset: key.span().start, ..self }
        };
        let mut entries: Vec<Self> = table.iter().map(child).collect();
        entries.sort_by_key(|entry| entry.offset);
        Ok(entries)
    }

    /// Checks that every key of this table is one of `keys`, and that no key appears twice.
    pub fn allow(self, keys: &[&str]) -> Result<()> {
        let mut unused = keys.to_vec();
        for entry in self.entries()? {
            let known = unused.iter().position(|key| key.eq_ignore_ascii_case(entry.key));
            let error = || {
                entry.error(format!(
                    "unknown or repeated key {:?}; use {}",
                    entry.key,
                    keys.join(", ")
                ))
            };
            unused.swap_remove(known.ok_or_else(error)?);
        }
        Ok(())
    }

    pub fn get(self, key: &str) -> Option<Self> {
        self.entries().ok()?.into_iter().find(|entry| entry.key.eq_ignore_ascii_case(key))
    }

    /// The entries of the table at `key`. There are none if the key is missing.
    pub fn entries_of(self, key: &str) -> Result<Vec<Self>> {
        self.get(key).map_or(Ok(Vec::new()), Self::entries)
    }

    /// The items of a list. Any other value counts as a list of one item.
    pub fn items(self) -> Vec<Self> {
        let Some(list) = self.value.as_array() else { return vec![self] };
        list.iter()
            .map(|item| Self { value: item.get_ref(), offset: item.span().start, ..self })
            .collect()
    }

    /// The value as text. A number with a point, such as the bit `10.3`, is returned as it was
    /// written.
    pub fn text(self) -> Result<&'a str> {
        match self.value {
            DeValue::String(text) => Ok(text.trim()),
            DeValue::Float(number) => Ok(number.as_str()),
            _ => Err(self.expected("text in quotes")),
        }
    }

    pub fn flag(self) -> Result<bool> {
        self.value.as_bool().ok_or_else(|| self.expected("true or false, with no quotes"))
    }

    /// The value as a number, whether or not it was written with a point.
    pub fn number(self) -> Option<f64> {
        let whole = self.value.as_integer().map(|number| number.as_str());
        whole.or(self.text().ok())?.parse().ok()
    }

    pub fn integer(self, range: std::ops::RangeInclusive<i64>) -> Result<i64> {
        let number =
            self.value.as_integer().and_then(|n| i64::from_str_radix(n.as_str(), n.radix()).ok());
        let wanted =
            || self.expected(&format!("a whole number from {} to {}", range.start(), range.end()));
        number.filter(|number| range.contains(number)).ok_or_else(wanted)
    }
}
