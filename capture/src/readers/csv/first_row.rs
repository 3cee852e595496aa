//! Finds where a CSV's data begins, and whether it holds logic levels or voltages.

use std::collections::HashSet;

use super::headings::{RowAxis, axis_of_heading};
use super::preamble::Preamble;
use super::rows::{CsvRows, cell_level, cell_millivolts};
use crate::error::{CaptureError, printable_bytes};
use crate::number::is_number;
use crate::sample::Level;

/// A file with no data in this many lines is not a capture.
const MOST_LINES: usize = 1000;

/// What the rows of a CSV hold.
pub enum TableKind {
    Logic,
    Volts(ScopeColumns),
}

/// The columns of an oscilloscope's table, as far as its first row of data shows them.
pub struct ScopeColumns {
    /// The column that a heading or a unit shows to hold times or sample numbers.
    pub axis: Option<(usize, RowAxis)>,
    /// The other columns that are in use. They are channels, or times with an unknown heading.
    pub others: Vec<usize>,
}

/// Reads up to the first row of data, and leaves that as the present row.
pub fn find(rows: &mut CsvRows) -> Result<(Preamble, TableKind), CaptureError> {
    let mut preamble = Preamble::default();
    let mut row_above = Vec::new();
    for _ in 0..MOST_LINES {
        let Some(line) = rows.text.line()? else { break };
        rows.choose_delimiter(line.clone());
        rows.split(line.clone())?;
        let cells: Vec<String> = rows.cells().map(printable_bytes).collect();
        if let Some(columns) = columns_beside_settings(&cells)? {
            return Ok((preamble, TableKind::Volts(columns)));
        }
        // A row of numbers is no data if the row above it names them as settings.
        let is_all_levels = filled_cells(rows).iter().all(|cell| cell_level(cell).is_some());
        let is_under_settings = !is_all_levels
            && preamble.settings.read_columns(&row_above, &cells)
            && preamble.axis().is_none();
        if !preamble.read_units_or_labels(&cells) && !is_under_settings {
            if let Some(columns) = scope_columns(&preamble, rows) {
                return Ok((preamble, TableKind::Volts(columns)));
            }
            if holds_levels(rows) || is_right_under_headings(&preamble, &cells) {
                return Ok((preamble, TableKind::Logic));
            }
            preamble.read_text_row(&String::from_utf8_lossy(&rows.text[line]), &cells, rows);
        }
        row_above = cells;
    }
    if preamble.rate_line.is_some() || preamble.is_from_sigrok || preamble.axis().is_some() {
        return Err(rows.place().malformed("no row of 0s and 1s follows the CSV's header"));
    }
    Err(CaptureError::UnknownFormat { cause: "this text has no VCD header or rows of levels" })
}

/// The columns of an oscilloscope's table, if the present row is its first row of voltages.
fn scope_columns(preamble: &Preamble, rows: &CsvRows) -> Option<ScopeColumns> {
    let headings = preamble.headings();
    let is_x = |it: &String| ["x", "x-axis", "source"].contains(&it.to_lowercase().as_str());
    let x_column = || Some((headings.iter().position(is_x)?, RowAxis::TimeWithoutUnit));
    let axis = preamble.axis().or_else(x_column).filter(|axis| is_number(rows.cell(axis.0)));

    let is_used = |&column: &usize| {
        let has_heading = !preamble.heading(column).is_empty();
        let is_announced = preamble.voltage_unit(column).is_some()
            || preamble.common_unit.is_some() && has_heading;
        // Beside a known axis, a column with no heading is one that a spreadsheet added.
        let may_count = has_heading || axis.is_none() || headings.is_empty();
        axis.is_none_or(|axis| axis.0 != column)
            && (is_announced || may_count && !rows.cell(column).is_empty())
    };
    let width = rows.cells().count().max(headings.len());
    let others: Vec<usize> = (0..width).filter(is_used).collect();

    let is_voltage = |cell: &[u8]| cell_millivolts(cell, 0).is_some();
    let numbers = others.iter().filter(|&&column| is_voltage(rows.cell(column))).count();
    let is_data = if axis.is_some() {
        numbers > 0
    } else {
        // A row of settings starts with a name. Two numbers alone are data only under headings.
        let filled = filled_cells(rows);
        let is_wide_enough =
            numbers >= 3 || numbers == 2 && filled.len() == 2 && !headings.is_empty();
        is_wide_enough && is_voltage(filled[0]) && !is_numbered_headings(rows)
    };
    // With no known axis, the first column may count the samples, and so look like a level.
    let is_scope = is_data
        && !preamble.is_from_sigrok
        && (holds_volts(preamble, rows, &others)
            || axis.is_none() && holds_volts(preamble, rows, &others[1..]));
    is_scope.then_some(ScopeColumns { axis, others })
}

/// Whether these columns of the present row are an oscilloscope's channels.
fn holds_volts(preamble: &Preamble, rows: &CsvRows, columns: &[usize]) -> bool {
    let without_unit = columns.iter().filter(|&&column| preamble.voltage_unit(column).is_none());
    let cells: Vec<&[u8]> = without_unit.map(|&column| rows.cell(column)).collect();
    let has_units = cells.len() < columns.len();
    let levels = cells.iter().filter(|cell| looks_like_level(cell)).count();
    // One odd cell beside a 1 is more likely a fault in a logic analyser's row.
    let fewest_odd_cells = if cells.contains(&&b"1"[..]) { 2 } else { 1 };
    // Three logic levels could be the bus, whatever voltages are beside them.
    preamble.common_unit.is_some()
        || levels < 3 && (has_units || cells.len() - levels >= fewest_odd_cells)
}

/// Whether a cell is a logic level, and not a measurement such as `0.00e+00` that happens to be
/// zero.
fn looks_like_level(cell: &[u8]) -> bool {
    let has_exponent = cell.iter().any(|byte| b"eE".contains(byte));
    cell_level(cell).is_some_and(|level| level != Level::Low || !has_exponent)
}

/// Some Tektronix models write their settings beside the first rows: three columns of settings, the
/// time, and the voltage. That block may be repeated for each channel, six columns apart.
fn columns_beside_settings(cells: &[String]) -> Result<Option<ScopeColumns>, CaptureError> {
    let is_numeric = |column: usize| cells.get(column).is_some_and(|it| is_number(it.as_bytes()));
    let starts_block = |cell: &String| cell.eq_ignore_ascii_case("record length");
    let Some(first) = cells.iter().position(starts_block) else { return Ok(None) };
    if is_numeric(first + 2) || !is_numeric(first + 3) || !is_numeric(first + 4) {
        return Ok(None);
    }
    let step = if cells.get(first + 6).is_some_and(starts_block) { 6 } else { 1 };
    let others: Vec<_> =
        (first + 4..cells.len()).step_by(step).filter(|&it| is_numeric(it)).collect();
    if others.len() == 1 {
        return Err(CaptureError::Unsupported {
            what: "a Tektronix file of one channel, which cannot hold a bus".into(),
            next: "put CS, WR and DATA in one CSV, under `Time (s),CS (V),WR (V),DATA (V)`",
        });
    }
    Ok(Some(ScopeColumns { axis: Some((first + 3, RowAxis::TimeWithoutUnit)), others }))
}

/// Whether the present row looks like a logic analyser's data.
fn holds_levels(rows: &CsvRows) -> bool {
    let [first, rest @ ..] = &filled_cells(rows)[..] else { return false };
    // A date counts too, so that it is refused as a time.
    let starts_as_data = is_number(first)
        || cell_level(first).is_some()
        || first[0].is_ascii_digit() && rest.len() > 1;
    starts_as_data && !is_numbered_headings(rows) && rest.iter().any(|it| cell_level(it).is_some())
}

/// Whether a row lies right under the headings of a time and some channels. Such a row counts as
/// data even if it is faulty, so that the fault is reported and not skipped as a title.
fn is_right_under_headings(preamble: &Preamble, cells: &[String]) -> bool {
    let mut seen = HashSet::new();
    let mut names = preamble.headings().iter().filter(|it| !["", "logic"].contains(&it.as_str()));
    preamble.axis().is_some()
        && names.all(|name| seen.insert(name))
        && cells.len() == preamble.headings().len()
        && cells.iter().filter(|cell| !cell.is_empty()).count() > 2
        && !cells.iter().any(|cell| axis_of_heading(cell).is_some())
}

/// Whether the present row names the channels `0,1,2,...` or `1,2,3,...`.
fn is_numbered_headings(rows: &CsvRows) -> bool {
    let cells = filled_cells(rows);
    cells.starts_with(&[b"0", b"1", b"2"]) || cells.starts_with(&[b"1", b"2", b"3"])
}

fn filled_cells<'a>(rows: &'a CsvRows) -> Vec<&'a [u8]> {
    rows.cells().filter(|cell| !cell.is_empty()).collect()
}
