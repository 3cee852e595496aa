//! What a column's heading or unit says about the column. Names differ with the maker and the
//! language, so the units decide wherever there are any.

use crate::number::time_unit;

/// A volt is ten to this power millivolts.
pub const VOLT: i32 = 3;

/// What a column that tells the rows apart holds.
#[derive(Clone, Copy, PartialEq)]
pub enum RowAxis {
    /// Times, in units of ten to this power picoseconds.
    Time(i32),
    /// Times with no unit. They are taken as seconds.
    TimeWithoutUnit,
    /// The numbers of the samples.
    Index,
}

/// The axis that a heading names, such as `Time [s]`, `Zeit (us)`, `t/ms`, `in s` or `Sample`.
pub fn axis_of_heading(heading: &str) -> Option<RowAxis> {
    if let Some(power) = split_unit(heading).and_then(|(_, unit)| time_unit(unit)) {
        // `R/S` is a pin, and `50 MS/s` is a rate.
        let is_other = ["/S", "S/s", "Sa/s"].iter().any(|end| heading.ends_with(end));
        return (!is_other).then_some(RowAxis::Time(power));
    }
    let heading = heading.to_lowercase();
    let words: Vec<_> = heading.split([' ', '_']).filter(|word| !word.is_empty()).collect();
    match words[..] {
        ["sample" | "samples"] => Some(RowAxis::Index),
        ["time" | "timestamp"] => Some(RowAxis::TimeWithoutUnit),
        [unit] if unit.contains("second") => time_unit(unit).map(RowAxis::Time),
        ["time", unit] => time_unit(unit).map(RowAxis::Time),
        _ => None,
    }
}

/// The axis that a cell in a row of units names, such as `(us)`, `Second` or `Sequence`.
pub fn axis_of_unit(cell: &str) -> Option<RowAxis> {
    match &*bare_unit(cell) {
        "sequence" => Some(RowAxis::Index),
        unit => time_unit(unit).map(RowAxis::Time),
    }
}

/// The power of ten that turns a unit such as `(mV)` or `Volt` into millivolts.
pub fn voltage_unit(cell: &str) -> Option<i32> {
    match &*bare_unit(cell) {
        "v" | "volt" | "volts" | "value" | "\u{432}" | "\u{4f0f}" => Some(VOLT),
        "mv" | "\u{43c}\u{432}" => Some(0),
        _ => None,
    }
}

/// Splits a heading such as `CH1 (V)`, `C1 in mV` or `CH1V` into its name and its
/// [`voltage_unit`].
pub fn split_voltage_heading(heading: &str) -> Option<(&str, i32)> {
    let (name, unit) = split_unit(heading).or_else(|| {
        let name = heading.trim_end_matches(['m', 'V']);
        let is_numbered = name.starts_with("CH") && name.ends_with(|it: char| it.is_ascii_digit());
        is_numbered.then(|| heading.split_at(name.len()))
    })?;
    Some((name, voltage_unit(unit)?))
}

/// Splits `name (unit)`, `name [unit]`, `name in unit` or `name/unit`. The name may be missing.
pub fn split_unit(heading: &str) -> Option<(&str, &str)> {
    let (name, unit) = match heading.strip_suffix([')', ']', '\u{ff09}']) {
        Some(rest) => rest.rsplit_once(['(', '[', '\u{ff08}'])?,
        None => match heading.strip_prefix("in ") {
            Some(unit) => ("", unit),
            None => heading.rsplit_once(" in ").or(heading.rsplit_once('/'))?,
        },
    };
    Some((name.trim_end(), unit.trim()))
}

fn bare_unit(cell: &str) -> String {
    cell.trim_matches(['(', ')', '[', ']', '\u{ff08}', '\u{ff09}']).to_lowercase()
}
