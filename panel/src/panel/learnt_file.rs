//! Parses the `learnt` and `undecided` keys of a panel file.

use ht162x_spec::{Cell, Ram};

use super::font::{DigitKind, segment_names, stroke};
use super::learnt::{Candidate, GlassPart, LearningRecord};
use super::role::BitRole;
use super::symbol::is_same_name;
use super::toml_value::{Result, TomlValue};
use super::wiring::BitAllocator;
use super::{Digit, Panel, Symbol};

impl Panel {
    /// Adds what `learn` left undecided. An icon or a bar that has no bit yet is added too.
    pub(super) fn add_learnt(&mut self, file: TomlValue, wiring: &BitAllocator) -> Result<()> {
        let Some(table) = file.get("learnt") else {
            return file.get("undecided").map_or(Ok(()), |undecided| {
                Err(undecided.error("`undecided` needs the `learnt` keys; keep both, or neither"))
            });
        };
        table.allow(&["always_lit", "ever_lit", "never_together", "always_negative"])?;
        let image = |key: &str| {
            let missing = || table.error(format!("`learnt.{key}` is missing; run `learn` again"));
            let node = table.get(key).ok_or_else(missing)?;
            Ram::from_partial_hex(node.text()?, self.family()).map_err(|error| node.error(error))
        };
        let pairs = table.get("never_together").map_or(Vec::new(), TomlValue::items);
        let rows = table.get("always_negative").map_or(Vec::new(), TomlValue::items).into_iter();
        let rows = rows.map(|row| Ok(row.integer(1..=self.rows.len() as i64)? as usize - 1));
        let mut learnt = LearningRecord {
            always_lit: image("always_lit")?,
            ever_lit: image("ever_lit")?,
            never_together: pairs.into_iter().map(|it| pair(it, wiring)).collect::<Result<_>>()?,
            always_negative: rows.collect::<Result<_>>()?,
            undecided: Vec::new(),
        };
        for entry in file.entries_of("undecided")? {
            let candidates = entry.items().into_iter().map(|item| candidate(item, wiring));
            learnt.undecided.push((self.target(entry)?, candidates.collect::<Result<_>>()?));
        }
        self.learnt = Some(Box::new(learnt));
        Ok(())
    }

    /// Finds the part of the glass that a key of `undecided` names.
    fn target(&mut self, entry: TomlValue) -> Result<GlassPart> {
        let no_such_part = || {
            entry.error(format!(
                "{:?} is no part of this glass; name one as in \"3a\", \"2/3.\" or \"icon kg\"",
                entry.key
            ))
        };
        let target = match entry.key.parse().map_err(|()| no_such_part())? {
            BitRole::Segment { row, digit, name } => {
                let names = segment_names(&name).unwrap_or_default();
                let strokes = self.digit_mut(row, digit).and_then(|it| widen(it, &names));
                strokes.map(|strokes| GlassPart::Segments {
                    row: row - 1,
                    digit: digit - 1,
                    strokes,
                })
            }
            BitRole::Marks { row, digit, marks } if marks.len() == 1 => {
                let target = GlassPart::Mark { row: row - 1, digit: digit - 1, mark: marks[0] };
                self.digit_mut(row, digit).map(|_| target)
            }
            BitRole::Minus { row } => {
                (row <= self.rows.len()).then(|| GlassPart::Minus { row: row - 1 })
            }
            BitRole::Icons(names) if names.len() == 1 => {
                Some(GlassPart::Icon { symbol: self.find_or_add_symbol(entry, &names[0], false)? })
            }
            BitRole::Bar { name, step } => {
                let symbol = self.find_or_add_symbol(entry, &name, true)?;
                Some(GlassPart::Step { symbol, step: step - 1 })
            }
            BitRole::Nothing | BitRole::Marks { .. } | BitRole::Icons(_) => None,
        };
        target.ok_or_else(no_such_part)
    }

    fn digit_mut(&mut self, row: usize, digit: usize) -> Option<&mut Digit> {
        self.rows.get_mut(row - 1)?.digits.get_mut(digit - 1)
    }

    fn find_or_add_symbol(&mut self, entry: TomlValue, name: &str, is_bar: bool) -> Result<usize> {
        let is_it = |symbol: &Symbol| symbol.is_bar == is_bar && is_same_name(&symbol.name, name);
        if let Some(index) = self.symbols.iter().position(is_it) {
            return Ok(index);
        }
        let name = self.new_name(entry, name)?;
        self.symbols.push(Symbol { label: name.clone(), name, is_bar, cells: Vec::new() });
        Ok(self.symbols.len() - 1)
    }
}

/// Gives a digit the coarsest shape that has these segments too, and returns their strokes.
fn widen(digit: &mut Digit, names: &[String]) -> Option<u16> {
    let has_all = |shape: &DigitKind| names.iter().all(|name| shape.segments().contains(&&**name));
    digit.shape = digit.shape.max(DigitKind::ALL.into_iter().find(has_all)?);
    Some(names.iter().fold(0, |all, name| all | stroke(name)))
}

fn candidate(item: TomlValue, wiring: &BitAllocator) -> Result<Candidate> {
    match item.text() {
        Ok(Candidate::ALWAYS_LIT) => Ok(Candidate::AlwaysLit),
        Ok(Candidate::NEVER_LIT) => Ok(Candidate::NeverLit),
        Ok(Candidate::NEVER_WRITTEN) => Ok(Candidate::NeverWritten),
        _ => wiring.cell(item, (0, 0)).map(Candidate::Bit),
    }
}

fn pair(list: TomlValue, wiring: &BitAllocator) -> Result<[Cell; 2]> {
    match list.items()[..] {
        [one, other] => Ok([wiring.cell(one, (0, 0))?, wiring.cell(other, (0, 0))?]),
        _ => Err(list.expected("a list of pairs of bits")),
    }
}
