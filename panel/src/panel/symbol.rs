//! Icons and bars.

use ht162x_spec::{Cell, Ram};

use super::light::Light;
use super::{Panel, TextError};
use crate::input::printable;

/// An icon, or a bar graph.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Symbol {
    pub name: String,
    /// What pictures call it.
    pub label: String,
    pub is_bar: bool,
    /// A bar's are in order, from its lowest step.
    pub cells: Vec<Cell>,
}

pub fn is_same_name(one: &str, other: &str) -> bool {
    let (one, other) = (one.trim(), other.trim());
    if one.is_ascii() && other.is_ascii() {
        // The same answer with no copies, for every frame of a stream comes this way.
        return one.eq_ignore_ascii_case(other);
    }
    one.to_lowercase() == other.to_lowercase()
}

/// The name without the spaces round it, or why text could not hold it in braces.
pub fn check_name(name: &str) -> Result<&str, String> {
    let name = name.trim();
    let fits = (1..=32).contains(&name.chars().count());
    if fits && !name.contains(['{', '}', '=']) && printable(name) == name {
        return Ok(name);
    }
    Err(format!("{name:?} cannot be a name; use 1 to 32 printable characters, without {{, }} or ="))
}

/// The steps, from 1 to `most`, of a level such as `2` or a list such as `[1,3-5]`.
pub fn steps(value: &str, most: usize) -> Option<Vec<usize>> {
    let number = |text: &str| text.trim().parse().ok().filter(|&number| number <= most);
    let Some(list) = value.trim().strip_prefix('[') else {
        return Some((1..=number(value)?).collect());
    };
    let mut steps = Vec::new();
    for item in list.strip_suffix(']')?.split([',', ' ']).filter(|item| !item.is_empty()) {
        let (first, last) = item.split_once('-').unwrap_or((item, item));
        let (first, last) = (number(first)?, number(last)?);
        steps.extend((1..=last).contains(&first).then_some(first..=last)?);
    }
    Some(steps)
}

impl Panel {
    /// Sets a bar's level, or an icon to 0 or 1, and leaves the rest of the RAM.
    pub fn set_level(&self, ram: &mut Ram, name: &str, level: usize) -> Result<(), TextError> {
        self.set_symbol(ram, name, Some(&level.to_string()))
    }

    /// Lights just these steps of a bar, counting from 1, and leaves the rest of the RAM.
    pub fn set_steps(&self, ram: &mut Ram, name: &str, steps: &[usize]) -> Result<(), TextError> {
        self.set_symbol(ram, name, Some(&format!("{steps:?}")))
    }

    /// With no value, all of it is lit.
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

        let others =
            self.sharing(symbol).filter(|other| self.symbol_light(other, ram) == Light::Lit);
        let held: Vec<Cell> = others.flat_map(|other| other.cells.clone()).collect();
        for (step, &cell) in (1..).zip(&symbol.cells) {
            ram.light(cell, lit.contains(&most.min(step)) || held.contains(&cell));
        }
        Ok(())
    }

    /// Whether a symbol is lit. That takes any of its bits, unless it shares one with another icon.
    ///
    /// An icon that shares a bit is lit when all of its bits are set. If one icon's bits include
    /// another's, only the larger is lit: a lit kWh is not also a W.
    pub(super) fn symbol_light(&self, symbol: &Symbol, ram: &Ram) -> Light {
        if self.sharing(symbol).next().is_none() {
            return Light::of_any(&symbol.cells, ram).unwrap_or(Light::Unknown);
        }
        let whole = |icon: &Symbol| Light::of_all(&icon.cells, ram).unwrap_or(Light::Unknown);
        let covers = |other: &&Symbol| symbol.cells.iter().all(|cell| other.cells.contains(cell));
        self.sharing(symbol).filter(covers).map(whole).fold(whole(symbol), Light::unless)
    }

    /// The other icons that have a bit of this one.
    fn sharing(&self, symbol: &Symbol) -> impl Iterator<Item = &Symbol> {
        self.symbols.iter().filter(|other| {
            other.cells.iter().any(|cell| symbol.cells.contains(cell)) && other.name != symbol.name
        })
    }
}
