//! Reads the RAM bits that a panel file assigns, and checks that none is used twice by mistake.

use std::collections::{BTreeMap, BTreeSet};

use ht162x_spec::{Cell, Family};

use super::font::segment_names;
use super::toml_value::{Result, TomlValue};
use super::{Digit, DigitKind, Mark, stroke};

/// The greatest number of digits in a panel, and also the greatest number of rows.
pub const MOST_DIGITS: usize = 64;

/// The keys of a `[[row.digits]]` table that repeat its digit along the row.
const REPEAT_KEYS: [&str; 3] = ["count", "step", "bit_step"];
/// The usual advice for a bit that is used twice.
const OWN_BIT_ADVICE: &str = "give each segment its own";

/// Tracks which RAM bits a panel file has assigned so far, while the file is parsed. It refuses a
/// bit that is outside the RAM, or that is used twice where sharing is not allowed.
pub struct BitAllocator<'a> {
    family: Family,
    coms: u8,
    /// Each bit that is assigned, with the entry of the file that assigned it.
    used: BTreeMap<Cell, TomlValue<'a>>,
    /// The number of digits so far, in all rows.
    digits: usize,
    /// The bits of each icon so far.
    icons: Vec<BTreeSet<Cell>>,
}

impl<'a> BitAllocator<'a> {
    pub fn new(family: Family, coms: u8) -> Self {
        Self { family, coms, used: BTreeMap::new(), digits: 0, icons: Vec::new() }
    }

    /// Parses a bit that is written `address.bit`, adds an offset to its address and its bit
    /// number, and checks that the chip drives the result.
    pub fn cell(&self, node: TomlValue, (addresses, bits): (i64, i64)) -> Result<Cell> {
        let number = |text: &str| text.parse::<u16>().ok().map(i64::from);
        let pair = node.text().ok().and_then(|text| text.split_once('.'));
        let pair = pair
            .and_then(|(address, bit)| Some((number(address)? + addresses, number(bit)? + bits)));
        let (address, bit) =
            pair.ok_or_else(|| node.expected(r#"a bit, written "address.bit", such as "10.3""#))?;

        let family = self.family;
        let last = self.family.nibbles() - 1;
        let cell = Cell { address: address as u8, bit: bit as u8 };
        let fault = if !(0..=last.into()).contains(&address) {
            format!(
                "address {address} is outside the RAM of a {family}; use 0 to {last}, or check `part` and `step`"
            )
        } else if !(0..4).contains(&bit) {
            format!("address {address} has no bit {bit}; use 0 to 3, or check `bit_step`")
        } else if cell.com(family) >= self.coms {
            format!(
                "bit {address}.{bit} is on COM{}, past the {} in use; raise `coms`",
                cell.com(family),
                self.coms
            )
        } else {
            return Ok(cell);
        };
        Err(node.error(fault))
    }

    /// Records that `node` uses a bit. If the bit is already used, the error ends with `fix`.
    fn claim(&mut self, node: TomlValue<'a>, cell: Cell, fix: &str) -> Result<Cell> {
        self.used.insert(cell, node).map_or(Ok(cell), |other| {
            let Cell { address, bit } = cell;
            let line = other.line();
            let owner = format!("{:?} on line {line}", other.key);
            Err(node.error(format!("bit {address}.{bit} is used twice, also by {owner}; {fix}")))
        })
    }

    /// Parses a bit or a list of bits, and records them as used. Only the bits in `shared` may
    /// already be in use.
    pub fn cells(&mut self, list: TomlValue<'a>, shared: &[Cell]) -> Result<Vec<Cell>> {
        let cells = list.items().into_iter().map(|item| match self.cell(item, (0, 0))? {
            cell if shared.contains(&cell) => Ok(cell),
            cell => self.claim(item, cell, OWN_BIT_ADVICE),
        });
        let cells: Vec<Cell> = cells.collect::<Result<_>>()?;
        if cells.is_empty() {
            Err(list.expected("a bit, or a list of at least one"))
        } else {
            Ok(cells)
        }
    }

    /// Parses an icon's bits. Icons may share bits, but no two icons may have exactly the same
    /// bits.
    pub fn icon(&mut self, entry: TomlValue<'a>) -> Result<Vec<Cell>> {
        let shared: Vec<Cell> = self.icons.iter().flatten().copied().collect();
        let cells = self.cells(entry, &shared)?;
        let set = BTreeSet::from_iter(cells.clone());
        if self.icons.contains(&set) {
            let fix = "icons with just the same bits cannot be told apart, so give each its own, \
                       or make them one icon with both names in [labels]";
            self.claim(entry, cells[0], fix)?;
        }
        self.icons.push(set);
        Ok(cells)
    }

    /// Parses a row's digits, with their marks.
    pub fn digits(&mut self, row: TomlValue<'a>) -> Result<Vec<Digit>> {
        let groups = row.get("digits").map_or(Vec::new(), TomlValue::items);
        let is_seven = groups.iter().all(|group| group.get("g1").is_none());
        let mut digits = Vec::new();
        for group in groups {
            digits.extend(self.digit_group(group, is_seven)?);
        }
        for mark in Mark::ALL {
            for entry in row.entries_of(mark.key())? {
                let count = digits.len();
                let place = entry
                    .key
                    .parse::<usize>()
                    .ok()
                    .and_then(|number| digits.get_mut(number.checked_sub(1)?));
                let digit = place.ok_or_else(|| {
                    entry.error(format!("{:?} is no digit of this row; name the one before the mark, from 1 to {count}", entry.key))
                })?;
                // A point often doubles as a colon's lower dot.
                let shared =
                    if mark == Mark::Colon { &digit.marks[Mark::Point as usize][..] } else { &[] };
                digit.marks[mark as usize] = self.cells(entry, shared)?;
            }
        }
        Ok(digits)
    }

    /// Parses one `[[row.digits]]` table, which describes `count` digits. `among_seven` says that
    /// no digit of the row has a segment `g1`, so the row is taken to be of 7-segment digits.
    fn digit_group(&mut self, group: TomlValue<'a>, among_seven: bool) -> Result<Vec<Digit>> {
        let (keys, shape) = segment_entries(group)?;
        let number = |key: &str, range, default| {
            group.get(key).map_or(Ok(default), |node| node.integer(range))
        };
        let count = number("count", 1..=64, 1)?;
        let step = number("step", -63..=63, 0)?;
        let bit_step = number("bit_step", -3..=3, 0)?;
        self.digits += count as usize;
        if self.digits > MOST_DIGITS {
            return Err(
                group.error(format!("a panel has at most {MOST_DIGITS} digits; remove some"))
            );
        }

        // The first digit of a "188" display shows only a 1, so its segments b and c may share a
        // bit.
        let is_upright = |names: &Vec<String>| names == &["b"] || names == &["c"];
        let is_half_digit = among_seven && keys.iter().all(|(_, names)| is_upright(names));
        let digits = (0..count).map(|n| {
            let mut segments = Vec::new();
            let mut owners: BTreeMap<Cell, &str> = BTreeMap::new();
            for (node, names) in &keys {
                let cell = self.cell(*node, (n * step, n * bit_step))?;
                match owners.insert(cell, node.key) {
                    None => self.claim(*node, cell, OWN_BIT_ADVICE)?,
                    Some(_) if is_half_digit => cell,
                    Some(other) => {
                        let both = format!("{other}{} = \"{}\"", node.key, node.text()?);
                        let fix =
                            format!("{OWN_BIT_ADVICE}, or write `{both}` if one bit lights both");
                        self.claim(*node, cell, &fix)?
                    }
                };
                segments.extend(names.iter().map(|name| (stroke(name), cell)));
            }
            Ok(Digit::new(shape, segments))
        });
        digits.collect()
    }
}

/// An entry of a `[[row.digits]]` table whose key names segments, such as `a` or `bc`, and the list
/// of those segments.
type SegmentEntry<'a> = (TomlValue<'a>, Vec<String>);

/// Finds the entries of a `[[row.digits]]` table that name segments, and the simplest kind of digit
/// that has all those segments.
fn segment_entries(group: TomlValue<'_>) -> Result<(Vec<SegmentEntry<'_>>, DigitKind)> {
    let entries = group.entries()?.into_iter();
    let keys: Vec<SegmentEntry> =
        entries.filter_map(|node| Some((node, segment_names(node.key)?))).collect();
    let joined = keys.iter().filter(|(_, names)| names.len() > 1).map(|(node, _)| node.key);
    let joined: Vec<&str> = joined.collect();
    if let Some(point) = group.get("dp") {
        return Err(point.error("a point is no segment; give its bit in the row's `points`"));
    }
    group.allow(
        &[&REPEAT_KEYS, &["a", "d", "g"], DigitKind::Sixteen.segments(), &joined].concat(),
    )?;

    let mut seen = BTreeSet::new();
    for (node, names) in &keys {
        if let Some(name) = names.iter().find(|name| !seen.insert(name.as_str())) {
            return Err(node.error(format!("segment {name} has two bits; remove one")));
        }
    }
    let fits = |shape: &DigitKind| seen.iter().all(|name| shape.segments().contains(name));
    let shape = DigitKind::ALL.into_iter().find(fits).ok_or_else(|| {
        group.error("these segments fit no digit; use a to g for 7, split g into g1 and g2 for 14, and a and d too for 16")
    })?;
    Ok((keys, shape))
}
