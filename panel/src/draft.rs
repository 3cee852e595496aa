//! Writes the text of a panel file, given what each RAM bit lights.
//!
//! `map` recognises a file as its own by generating the text again and comparing the two. So the
//! text must never change for any role that a released version could write.

use std::collections::BTreeMap;

use ht162x_spec::Cell;

use crate::panel::{BitRole, Mark};

/// What each RAM bit lights on the glass.
pub type BitRoles = BTreeMap<Cell, BitRole>;

/// Comments for a panel file. Each is written at the end of the line that names its bit.
pub type Remarks = BTreeMap<Cell, String>;

/// The parts of one `[[row]]` table, collected before the table is written.
#[derive(Default)]
struct DraftRow {
    /// The bits of the row's separate minus sign.
    minus: Vec<Cell>,
    /// For each digit, the lines of TOML that give its segments.
    digits: Vec<Vec<String>>,
    /// For each kind of [`Mark`], its bits by the number of the digit that it follows.
    marks: [BTreeMap<usize, Vec<Cell>>; 3],
}

/// Returns the item with this number, counting from 1. The list is extended if it is too short.
fn item_or_insert<T: Default>(list: &mut Vec<T>, number: usize) -> &mut T {
    list.resize_with(list.len().max(number), T::default);
    &mut list[number - 1]
}

/// Formats bits as a TOML value: a string for one bit, and an array for several.
fn toml_value(cells: &[Cell]) -> String {
    match &cells.iter().map(|&cell| quoted(cell)).collect::<Vec<_>>()[..] {
        [one] => one.clone(),
        several => format!("[{}]", several.join(", ")),
    }
}

/// Formats text as a TOML string, with quotation marks and backslashes escaped.
pub fn quoted(text: impl ToString) -> String {
    format!("\"{}\"", text.to_string().replace('\\', "\\\\").replace('"', "\\\""))
}

/// Writes the TOML tables for the rows, icons and bars. `widths` gives the least number of digits
/// in each row.
pub fn tables(roles: &BitRoles, widths: &[usize], remarks: &Remarks) -> String {
    let line = |key: &str, value: String, cells: &[Cell]| {
        let mut comments: Vec<&str> =
            cells.iter().filter_map(|cell| Some(remarks.get(cell)?.as_str())).collect();
        comments.dedup();
        let mark = if comments.is_empty() { "" } else { " # " };
        format!("{key} = {value}{mark}{}\n", comments.join("; "))
    };
    let entry = |key: &str, cells: &[Cell]| line(key, toml_value(cells), cells);

    let blank = |&width: &usize| DraftRow { digits: vec![Vec::new(); width], ..Default::default() };
    let mut rows: Vec<DraftRow> = widths.iter().map(blank).collect();
    let mut icons: BTreeMap<&str, Vec<Cell>> = BTreeMap::new();
    let mut bars: BTreeMap<&str, Vec<(usize, Cell)>> = BTreeMap::new();
    for (&cell, role) in roles {
        match role {
            BitRole::Nothing => {}
            BitRole::Segment { row, digit, name } => {
                item_or_insert(&mut item_or_insert(&mut rows, *row).digits, *digit)
                    .push(entry(name, &[cell]));
            }
            BitRole::Marks { row, digit, marks } => {
                let row = item_or_insert(&mut rows, *row);
                item_or_insert(&mut row.digits, *digit);
                marks.iter().for_each(|&mark| {
                    row.marks[mark as usize].entry(*digit).or_default().push(cell)
                });
            }
            BitRole::Minus { row } => item_or_insert(&mut rows, *row).minus.push(cell),
            BitRole::Icons(names) => {
                names.iter().for_each(|name| icons.entry(name).or_default().push(cell))
            }
            BitRole::Bar { name, step } => bars.entry(name).or_default().push((*step, cell)),
        }
    }

    let mut text = String::new();
    for DraftRow { minus, digits, marks } in rows {
        text += "\n[[row]]\n";
        if !minus.is_empty() {
            text += &entry("minus", &minus);
        }
        for (mark, gaps) in Mark::ALL.into_iter().zip(marks).filter(|(_, gaps)| !gaps.is_empty()) {
            let each = gaps.iter().map(|(digit, cells)| format!("{digit} = {}", toml_value(cells)));
            let table = format!("{{ {} }}", each.collect::<Vec<_>>().join(", "));
            text += &line(mark.key(), table, &gaps.into_values().flatten().collect::<Vec<_>>());
        }
        for mut lines in digits {
            lines.sort();
            text += &format!("\n[[row.digits]]\n{}", lines.concat());
        }
    }
    let icons = icons.iter().map(|(name, cells)| {
        // A panel file cannot have two icons with the same bits, so the second is commented out.
        let same_bits = icons.iter().find(|&(other, its)| other < name && its == cells);
        let off = same_bits.map(|(other, _)| format!("# Not yet told from {}: ", quoted(other)));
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

/// The offset from one RAM bit to another: the difference of their addresses, and the difference of
/// their bit numbers. On most glass, one offset leads from every segment of a digit to the same
/// segment of the next digit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct CellOffset(i8, i8);

impl CellOffset {
    pub fn between(from: Cell, to: Cell) -> Self {
        Self(to.address.wrapping_sub(from.address) as i8, to.bit.wrapping_sub(from.bit) as i8)
    }

    /// Applies the offset to a cell. Returns `None` if the bit number leaves 0 to 3, or the address
    /// does not fit a byte. The address may be past the end of the RAM.
    pub fn of(self, cell: Cell) -> Option<Cell> {
        let bit = cell.bit.checked_add_signed(self.1).filter(|&bit| bit < 4)?;
        Some(Cell { address: cell.address.checked_add_signed(self.0)?, bit })
    }
}

/// FNV-1a, which unlike the standard hasher is the same in every release.
pub fn checksum(text: &str) -> String {
    let step = |sum: u32, byte: u8| (sum ^ u32::from(byte)).wrapping_mul(0x0100_0193);
    format!("{:08x}", text.bytes().fold(0x811c_9dc5, step))
}
