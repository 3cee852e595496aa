//! Reads a glass: from RAM back to text and numbers.

use std::collections::BTreeMap;
use std::fmt;

use ht162x_spec::Ram;
use serde::ser::{Serialize, SerializeStruct, Serializer};

use super::doubt::{Gaps, Uncertainty};
use super::figures::{self, UNKNOWN};
use super::light::Light;
use super::state::{RowState, SymbolState};
use super::{Mark, Panel, Row, Symbol};

/// What a panel shows. It prints as the text that would show the same.
///
/// Whatever is not known is a `?`: `?99.9`, `{kg?}` or `{battery=?}`.
///
/// It serializes with these fields, and with `sure`. In `bars`, a bar that has no
/// [`level`](Self::level) is null.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reading {
    /// Each row's text, without the blanks at its ends. A `?` is a digit, a point or a sign that is
    /// not known, or a pattern that is no character.
    pub rows: Vec<String>,
    /// The icons that are known to be lit.
    pub icons: Vec<String>,
    /// How many steps of each bar are known to be lit. That need not be a [`level`](Self::level).
    pub bars: BTreeMap<String, usize>,
    /// Which steps of each bar are known to be lit, counting from 1.
    pub steps: BTreeMap<String, Vec<usize>>,
    /// Each row by its name. Rows that have no name are `row1`, `row2` and so on.
    pub fields: BTreeMap<String, Field>,
    /// The icons and bars whose state is not known.
    pub unknown: Vec<String>,
    /// Why the reading is not sure, if it is not.
    pub doubt: Option<Uncertainty>,
}

/// What one row shows. It serializes as `text` and `number`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Field {
    /// As in [`Reading::rows`].
    pub text: String,
    /// The glass may show a digit or a sign that a learnt panel knows nothing of.
    may_be_incomplete: bool,
}

impl Field {
    /// The row's value, if it is a decimal number and certain. `°`, `°C` or `°F` may follow it.
    pub fn number(&self) -> Option<f64> {
        if self.may_be_incomplete {
            return None;
        }
        let mut units = ["°", "°C", "°F"].into_iter();
        let text = units.find_map(|unit| self.text.strip_suffix(unit)).unwrap_or(&self.text);
        // A minus may stay on the first digit, however short the number is.
        let (sign, figures) = text.strip_prefix('-').map_or((1.0, text), |rest| (-1.0, rest));
        let is_decimal = figures.trim().chars().all(|c| c.is_ascii_digit() || c == '.');
        figures.trim().parse::<f64>().ok().filter(|_| is_decimal).map(|size| sign * size)
    }
}

impl Reading {
    /// Whether every part of the reading is certain. If not, [`doubt`](Self::doubt) says why.
    pub fn is_sure(&self) -> bool {
        self.doubt.is_none()
    }

    /// A bar's level. It has none if a step is unknown, or if a dark step is below a lit one.
    pub fn level(&self, bar: &str) -> Option<usize> {
        let steps = self.known_steps(bar)?;
        steps.iter().copied().eq(1..=steps.len()).then_some(steps.len())
    }

    fn known_steps(&self, bar: &str) -> Option<&Vec<usize>> {
        self.steps.get(bar).filter(|_| !self.unknown.iter().any(|name| name == bar))
    }

    fn add_symbol(&mut self, symbol: &Symbol, state: &SymbolState) {
        let name = &symbol.name;
        if state.light == Light::Unknown || state.steps.contains(&Light::Unknown) {
            self.unknown.push(name.clone());
        }
        if symbol.is_bar {
            let lit = (1..).zip(&state.steps).filter(|(_, light)| **light == Light::Lit);
            let steps: Vec<usize> = lit.map(|(step, _)| step).collect();
            self.bars.insert(name.clone(), steps.len());
            self.steps.insert(name.clone(), steps);
        } else if state.light == Light::Lit {
            self.icons.push(name.clone());
        }
    }
}

impl fmt::Display for Reading {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.rows.join("|"))?;
        self.icons.iter().try_for_each(|name| write!(f, " {{{name}}}"))?;
        let mut unknown_icons = self.unknown.iter().filter(|name| !self.bars.contains_key(*name));
        unknown_icons.try_for_each(|name| write!(f, " {{{name}?}}"))?;
        self.steps.keys().try_for_each(|name| match (self.level(name), self.known_steps(name)) {
            (Some(0), _) => Ok(()),
            (Some(level), _) => write!(f, " {{{name}={level}}}"),
            (_, Some(steps)) => write!(f, " {{{name}={}}}", format!("{steps:?}").replace(' ', "")),
            (_, None) => write!(f, " {{{name}=?}}"),
        })
    }
}

impl Serialize for Reading {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let levels: BTreeMap<_, _> = self.bars.keys().map(|bar| (bar, self.level(bar))).collect();
        let steps = BTreeMap::from_iter(self.bars.keys().map(|bar| (bar, self.known_steps(bar))));
        let mut reading = serializer.serialize_struct("Reading", 8)?;
        reading.serialize_field("rows", &self.rows)?;
        reading.serialize_field("icons", &self.icons)?;
        reading.serialize_field("bars", &levels)?;
        reading.serialize_field("steps", &steps)?;
        reading.serialize_field("fields", &self.fields)?;
        reading.serialize_field("unknown", &self.unknown)?;
        reading.serialize_field("sure", &self.is_sure())?;
        reading.serialize_field("doubt", &self.doubt.as_ref().map(Uncertainty::to_string))?;
        reading.end()
    }
}

impl Serialize for Field {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut field = serializer.serialize_struct("Field", 2)?;
        field.serialize_field("text", &self.text)?;
        field.serialize_field("number", &self.number())?;
        field.end()
    }
}

impl Panel {
    /// Reads what the glass shows with this RAM. An unknown address is never taken as dark.
    pub fn read(&self, ram: &Ram) -> Reading {
        let state = self.state(ram);
        let mut gaps = Gaps::default();
        let rows = self.rows.iter().zip(&state.rows).map(|(row, it)| read_row(row, it, &mut gaps));
        let mut reading = Reading {
            rows: rows.collect(),
            icons: Vec::new(),
            bars: BTreeMap::new(),
            steps: BTreeMap::new(),
            fields: BTreeMap::new(),
            unknown: Vec::new(),
            doubt: None,
        };
        for &row in self.learnt.iter().flat_map(|learnt| &learnt.always_negative) {
            if !reading.rows[row].starts_with(['-', UNKNOWN]) {
                reading.rows[row].insert(0, UNKNOWN);
                gaps.unknown = true;
            }
        }
        for (symbol, state) in self.symbols.iter().zip(&state.symbols) {
            reading.add_symbol(symbol, state);
        }
        gaps.unknown |= !reading.unknown.is_empty();
        reading.doubt = self.doubt(ram, gaps);

        let may_be_incomplete = self.learnt.as_ref().is_some_and(|learnt| {
            learnt.missing_addresses(ram).next().is_some()
                || !learnt.unexplained_bits(ram).is_empty()
        });
        for (index, (row, text)) in self.rows.iter().zip(&reading.rows).enumerate() {
            reading.fields.insert(row.key(index), Field { text: text.clone(), may_be_incomplete });
        }
        reading
    }
}

/// A row's text. An unknown point or minus is a `?` too, unless the digit beside it already is one.
fn read_row(row: &Row, state: &RowState, gaps: &mut Gaps) -> String {
    let characters = figures::characters(&row.digits, &state.digits);
    let mut text = String::new();
    for (index, (digit, &character)) in state.digits.iter().zip(&characters).enumerate() {
        text.push(character);
        if character == UNKNOWN {
            gaps.unknown |= digit.unknown != 0;
            gaps.no_character |= digit.unknown == 0;
        }
        let lit = Mark::ALL.into_iter().filter(|&mark| digit.marks[mark as usize] == Light::Lit);
        text.extend(lit.map(Mark::character));
        if digit.marks.contains(&Light::Unknown) {
            gaps.unknown = true;
            if character != UNKNOWN && characters.get(index + 1) != Some(&UNKNOWN) {
                text.push(UNKNOWN);
            }
        }
    }
    let text = text.trim();
    gaps.unknown |= state.minus == Some(Light::Unknown);
    match state.minus {
        Some(Light::Lit) => format!("-{text}"),
        Some(Light::Unknown) if !text.starts_with(UNKNOWN) => format!("{UNKNOWN}{text}"),
        _ => text.into(),
    }
}
