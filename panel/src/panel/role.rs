//! What a bit lights, in the short words that `map`'s answers and a learnt panel's keys use.

use std::fmt;
use std::str::FromStr;

use super::font::segment_names;
use super::row::Mark;
use super::symbol::check_name;

/// A row and a digit, counting from 1.
pub type DigitId = (usize, usize);

/// What a bit lights. Rows, digits and steps count from 1.
///
/// It parses from and prints as words such as `3a`, `2/3.`, `icon kg` or `bar battery 2`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum BitRole {
    Nothing,
    /// `name` is one segment, such as `a`, or several, such as `bc`.
    Segment {
        row: usize,
        digit: usize,
        name: String,
    },
    /// The marks after a digit. One dot can be both a point and half of a colon.
    Marks {
        row: usize,
        digit: usize,
        marks: Vec<Mark>,
    },
    Minus {
        row: usize,
    },
    /// An icon, or a part that several icons share.
    Icons(Vec<String>),
    Bar {
        name: String,
        step: usize,
    },
}

impl FromStr for BitRole {
    type Err = ();

    fn from_str(text: &str) -> Result<Self, ()> {
        let (word, rest) = text.trim().split_once(' ').unwrap_or((text.trim(), ""));
        match word.to_lowercase().as_str() {
            "" | "none" | "-" if rest.is_empty() => Ok(Self::Nothing),
            "icon" => Ok(Self::Icons(vec![rest.trim().into()])),
            "icons" => {
                let names = rest.split(',').map(|name| check_name(name).map(String::from));
                names.collect::<Result<_, _>>().map(Self::Icons).map_err(drop)
            }
            "bar" => {
                let (name, step) = rest.rsplit_once(' ').ok_or(())?;
                Ok(Self::Bar { name: name.trim().into(), step: parse_number(step)? })
            }
            _ => parse_part_of_row(&text.to_lowercase().replace(' ', "")),
        }
    }
}

impl fmt::Display for BitRole {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Self::Segment { row, .. } | Self::Marks { row, .. } | Self::Minus { row } = self
            && *row > 1
        {
            write!(f, "{row}/")?;
        }
        match self {
            Self::Nothing => f.write_str("none"),
            Self::Segment { digit, name, .. } => write!(f, "{digit}{name}"),
            Self::Marks { digit, marks, .. } => {
                write!(f, "{digit}{}", String::from_iter(marks.iter().map(|it| it.character())))
            }
            Self::Minus { .. } => f.write_str("minus"),
            Self::Icons(names) if names.len() == 1 => write!(f, "icon {}", names[0]),
            Self::Icons(names) => write!(f, "icons {}", names.join(", ")),
            Self::Bar { name, step } => write!(f, "bar {name} {step}"),
        }
    }
}

fn parse_number(text: &str) -> Result<usize, ()> {
    text.parse().ok().filter(|number| (1..=64).contains(number)).ok_or(())
}

/// Parses `3` or `2/3` into a row and a digit.
pub fn parse_digit(text: &str) -> Result<DigitId, ()> {
    let (row, digit) = text.split_once('/').unwrap_or(("1", text));
    Ok((parse_number(row)?, parse_number(digit)?))
}

fn parse_part_of_row(text: &str) -> Result<BitRole, ()> {
    let (row, rest) = text.split_once('/').unwrap_or(("1", text));
    if rest == "minus" || rest == "sign" {
        return Ok(BitRole::Minus { row: parse_number(row)? });
    }
    let name = rest.trim_start_matches(|c: char| c.is_ascii_digit());
    let (row, digit) = parse_digit(&text[..text.len() - name.len()])?;
    let marks = match name {
        "." | "dp" => vec![Mark::Point],
        ":" => vec![Mark::Colon],
        ".:" | ":." => vec![Mark::Point, Mark::Colon],
        "o" | "°" => vec![Mark::Degree],
        _ if segment_names(name).is_some() => {
            return Ok(BitRole::Segment { row, digit, name: name.into() });
        }
        _ => return Err(()),
    };
    Ok(BitRole::Marks { row, digit, marks })
}
