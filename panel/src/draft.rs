//! Writing a panel file from what each bit is for.
//!
//! `map` knows its own files by drafting them again, so the text for roles that a release had must
//! never change.

use std::collections::BTreeMap;

use ht162x_spec::Cell;

use crate::panel::{Mark, Role};

/// What each bit lights.
pub type Roles = BTreeMap<Cell, Role>;

/// A comment for the line that has this bit.
pub type Remarks = BTreeMap<Cell, String>;

#[derive(Default)]
struct DraftRow {
    minus: Vec<Cell>,
    /// Each digit's lines.
    digits: Vec<Vec<String>>,
    marks: [BTreeMap<usize, Vec<Cell>>; 3],
}

/// The item with this number, counting from 1, made if need be.
fn numbered<T: Default>(list: &mut Vec<T>, number: usize) -> &mut T {
    list.resize_with(list.len().max(number), T::default);
    &mut list[number - 1]
}

fn list(cells: &[Cell]) -> String {
    match &cells.iter().map(|&cell| quoted(cell)).collect::<Vec<_>>()[..] {
        [one] => one.clone(),
        several => format!("[{}]", several.join(", ")),
    }
}

/// A TOML string.
pub fn quoted(text: impl ToString) -> String {
    format!("\"{}\"", text.to_string().replace('\\', "\\\\").replace('"', "\\\""))
}

/// The rows, icons and bars. Each row has at least the digits in `widths`.
pub fn tables(roles: &Roles, widths: &[usize], remarks: &Remarks) -> String {
    let line = |key: &str, value: String, cells: &[Cell]| {
        let mut said: Vec<&str> =
            cells.iter().filter_map(|cell| Some(remarks.get(cell)?.as_str())).collect();
        said.dedup();
        let mark = if said.is_empty() { "" } else { " # " };
        format!("{key} = {value}{mark}{}\n", said.join("; "))
    };
    let entry = |key: &str, cells: &[Cell]| line(key, list(cells), cells);

    let blank = |&width: &usize| DraftRow { digits: vec![Vec::new(); width], ..Default::default() };
    let mut rows: Vec<DraftRow> = widths.iter().map(blank).collect();
    let mut icons: BTreeMap<&str, Vec<Cell>> = BTreeMap::new();
    let mut bars: BTreeMap<&str, Vec<(usize, Cell)>> = BTreeMap::new();
    for (&cell, role) in roles {
        match role {
            Role::Nothing => {}
            Role::Segment { row, digit, name } => {
                numbered(&mut numbered(&mut rows, *row).digits, *digit).push(entry(name, &[cell]));
            }
            Role::Marks { row, digit, marks } => {
                let row = numbered(&mut rows, *row);
                numbered(&mut row.digits, *digit);
                marks.iter().for_each(|&mark| {
                    row.marks[mark as usize].entry(*digit).or_default().push(cell)
                });
            }
            Role::Minus { row } => numbered(&mut rows, *row).minus.push(cell),
            Role::Icons(names) => {
                names.iter().for_each(|name| icons.entry(name).or_default().push(cell))
            }
            Role::Bar { name, step } => bars.entry(name).or_default().push((*step, cell)),
        }
    }

    let mut text = String::new();
    for DraftRow { minus, digits, marks } in rows {
        text += "\n[[row]]\n";
        if !minus.is_empty() {
            text += &entry("minus", &minus);
        }
        for (mark, gaps) in Mark::ALL.into_iter().zip(marks).filter(|(_, gaps)| !gaps.is_empty()) {
            let each = gaps.iter().map(|(digit, cells)| format!("{digit} = {}", list(cells)));
            let table = format!("{{ {} }}", each.collect::<Vec<_>>().join(", "));
            text += &line(mark.key(), table, &gaps.into_values().flatten().collect::<Vec<_>>());
        }
        for mut lines in digits {
            lines.sort();
            text += &format!("\n[[row.digits]]\n{}", lines.concat());
        }
    }
    let icons = icons.iter().map(|(name, cells)| {
        // Until one of them gets a bit of its own, a file cannot have both.
        let twin = icons.iter().find(|&(other, its)| other < name && its == cells);
        let off = twin.map(|(other, _)| format!("# Not yet told from {}: ", quoted(other)));
        off.unwrap_or_default() + &entry(&quoted(name), cells)
    });
    let bars = bars.into_iter().map(|(name, mut steps)| {
        steps.sort();
        entry(&quoted(name), &steps.into_iter().map(|step| step.1).collect::<Vec<_>>())
    });
    for (table, lines) in [("icons", icons.collect::<String>()), ("bars", bars.collect())] {
        if !lines.is_empty() {
            text += &format!("\n[{table}]\n{lines}");
        }
    }
    text
}

/// How many addresses and bits one digit is on from another.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Shift(i8, i8);

impl Shift {
    pub fn between(from: Cell, to: Cell) -> Self {
        Self(to.address.wrapping_sub(from.address) as i8, to.bit.wrapping_sub(from.bit) as i8)
    }

    /// Where it takes a cell. That may be past the end of the RAM.
    pub fn of(self, cell: Cell) -> Option<Cell> {
        let bit = cell.bit.checked_add_signed(self.1).filter(|&bit| bit < 4)?;
        Some(Cell { address: cell.address.checked_add_signed(self.0)?, bit })
    }
}
