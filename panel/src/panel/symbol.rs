//! Icons and bar graphs: their names, and how they are lit and read.

use ht162x_spec::{Cell, Ram};

use super::light::Light;
use super::{Panel, TextError};
use crate::input::printable;

/// An icon or a bar graph on the glass, with the RAM bits that light it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Symbol {
    /// The name by which text refers to it, as in `{battery}`.
    pub name: String,
    /// The text that pictures show for it.
    pub label: String,
    pub is_bar: bool,
    /// The bits that light it. A bar has one for each step, from the lowest step up.
    pub cells: Vec<Cell>,
}

/// Compares two names, ignoring letter case and surrounding spaces.
pub fn is_same_name(one: &str, other: &str) -> bool {
    let one = one.trim();
    let other = other.trim();
    if one.is_ascii() && other.is_ascii() {
        // This path allocates nothing, which matters because names are compared for every frame of
        // a stream.
        return one.eq_ignore_ascii_case(other);
    }
    one.to_lowercase() == other.to_lowercase()
}

/// Returns the name without surrounding spaces, or a message if the name cannot be used in a
/// `{name}` tag.
pub fn check_name(name: &str) -> Result<&str, String> {
    let name = name.trim();
    let fits = (1..=32).contains(&name.chars().count());
    if fits && !name.contains(['{', '}', '=']) && printable(name) == name {
        return Ok(name);
    }
    Err(format!("{name:?} cannot be a name; use 1 to 32 printable characters, without {{, }} or ="))
}

/// Parses a bar's value into the steps that are lit, counting from 1. The level `2` gives steps 1
/// and 2, and the list `[1,3-5]` gives steps 1, 3, 4 and 5. Returns `None` if the value is
/// malformed, or has a step above `most`.
pub fn steps(value: &str, most: usize) -> Option<Vec<usize>> {
    let number = |text: &str| text.trim().parse().ok().filter(|&number| number <= most);
    let Some(list) = value.trim().strip_prefix('[') else {
        return Some((1..=number(value)?).collect());
    };
    let mut steps = Vec::new();
    for item in list.strip_suffix(']')?.split([',', ' ']).filter(|item| !item.is_empty()) {
        let (first, last) = item.split_once('-').unwrap_or((item, item));
        let first = number(first)?;
        let last = number(last)?;
        steps.extend((1..=last).contains(&first).then_some(first..=last)?);
    }
    Some(steps)
}

impl Panel {
    /// Sets a bar to a level, or switches an icon off (0) or on (1). The rest of the RAM is
    /// unchanged.
    ///
    /// # Errors
    ///
    /// [`TextError::NoSymbol`] if no icon or bar has this name. [`TextError::Level`] if the level
    /// is too high. [`TextError::Undecided`] if the panel was learnt, and has no bit for the icon
    /// or bar.
    pub fn set_level(&self, ram: &mut Ram, name: &str, level: usize) -> Result<(), TextError> {
        self.set_symbol(ram, name, Some(&level.to_string()))
    }

    /// Lights exactly these steps of a bar, counting from 1. The rest of the RAM is unchanged.
    ///
    /// # Errors
    ///
    /// [`TextError::Steps`] if the bar lacks one of the steps. Otherwise as for
    /// [`set_level`](Self::set_level).
    pub fn set_steps(&self, ram: &mut Ram, name: &str, steps: &[usize]) -> Result<(), TextError> {
        self.set_symbol(ram, name, Some(&format!("{steps:?}")))
    }

    /// Applies a `{name=value}` tag to the RAM. With no value, the whole icon or bar is lit. A bit
    /// that another lit icon shares stays set.
    pub(super) fn set_symbol(
        &self,
        ram: &mut Ram,
        name: &str,
        value: Option<&str>,
    ) -> Result<(), TextError> {
        let found = self.symbols.iter().find(|symbol| is_same_name(&symbol.name, name));
        let symbol = found.ok_or_else(|| {
            let fields = self.rows.iter().filter_map(|row| row.name.clone());
            let known = self.symbols.iter().map(|symbol| symbol.name.clone()).chain(fields);
            TextError::NoSymbol { name: name.chars().take(40).collect(), known: known.collect() }
        })?;
        if symbol.cells.is_empty() {
            return Err(TextError::Undecided(format!("{{{}}}", symbol.name)));
        }
        let most = if symbol.is_bar { symbol.cells.len() } else { 1 };
        let lit = value.map_or_else(|| Some((1..=most).collect()), |value| steps(value, most));
        let lit = lit.ok_or_else(|| match (symbol.name.clone(), value) {
            (name, Some(value)) if symbol.is_bar && value.contains(['[', ',']) => {
                TextError::Steps { name, most }
            }
            (name, _) => TextError::Level { name, most },
        })?;

        let others = self
            .icons_sharing_a_bit(symbol)
            .filter(|other| self.symbol_light(other, ram) == Light::Lit);
        let still_needed: Vec<Cell> = others.flat_map(|other| other.cells.clone()).collect();
        for (step, &cell) in (1..).zip(&symbol.cells) {
            ram.light(cell, lit.contains(&most.min(step)) || still_needed.contains(&cell));
        }
        Ok(())
    }

    /// Whether an icon or a bar is lit. If it shares no bit, it is lit when any of its bits is set.
    ///
    /// An icon that shares a bit is lit when all of its bits are set. If one icon's bits include
    /// another's, only the larger is lit: a lit kWh is not also a W.
    pub(super) fn symbol_light(&self, symbol: &Symbol, ram: &Ram) -> Light {
        if self.icons_sharing_a_bit(symbol).next().is_none() {
            return Light::of_any(&symbol.cells, ram).unwrap_or(Light::Unknown);
        }
        let whole = |icon: &Symbol| Light::of_all(&icon.cells, ram).unwrap_or(Light::Unknown);
        let covers = |other: &&Symbol| symbol.cells.iter().all(|cell| other.cells.contains(cell));
        self.icons_sharing_a_bit(symbol)
            .filter(covers)
            .map(whole)
            .fold(whole(symbol), Light::unless)
    }

    /// The other icons that share a bit with `symbol`.
    fn icons_sharing_a_bit(&self, symbol: &Symbol) -> impl Iterator<Item = &Symbol> {
        self.symbols.iter().filter(|other| {
            other.cells.iter().any(|cell| symbol.cells.contains(cell)) && other.name != symbol.name
        })
    }
}
