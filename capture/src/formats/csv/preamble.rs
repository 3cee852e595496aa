//! Everything above a CSV's first row of data: comments, settings, headings and units.

use std::collections::{HashSet, VecDeque};

use super::headings::{Axis, axis_of_heading, axis_of_unit, split_voltage_heading, voltage_unit};
use super::rows::{CsvRows, cell_level, cell_millivolts};
use super::settings::TimeSettings;
use crate::error::{CaptureError, printable_bytes, quoted};
use crate::limit;
use crate::number::is_number;
use crate::sample::Level;
use crate::sample_rate::SampleRate;

/// A file with no data in this many lines is not a capture.
const MOST_LINES: usize = 1000;
/// How many of the rows above the data may hold the channels' names.
const MOST_TEXT_ROWS: usize = 32;

/// What the rows of a CSV hold.
pub enum TableKind {
    Logic,
    Volts(ScopeColumns),
}

/// The columns of an oscilloscope's table, as far as its first row of data shows them.
pub struct ScopeColumns {
    /// The column that a heading or a unit shows to hold times or sample numbers.
    pub axis: Option<(usize, Axis)>,
    /// The other columns that hold numbers. They are channels, or times with an unknown heading.
    pub others: Vec<usize>,
}

/// What has been read above the first row of data. All its text is safe to print.
#[derive(Default)]
pub struct Preamble {
    /// The last rows that could be headings, from the earliest.
    pub text_rows: VecDeque<Vec<String>>,
    /// The row of units, such as `Second,Volt,Volt`.
    units: Vec<String>,
    /// The names in Tektronix's row `Label`.
    pub labels: Vec<String>,
    /// Whether a setting says that every channel is in volts.
    pub all_in_volts: bool,
    pub settings: TimeSettings,
    /// The rate in an analyser's line such as `; Samplerate: 4 MHz`, or why that line is wrong.
    pub rate_line: Option<Result<SampleRate, CaptureError>>,
    /// The names in sigrok's comment `Channels (3/8): D0, D1, D2`.
    pub sigrok_names: Vec<String>,
    pub is_from_sigrok: bool,
}

impl Preamble {
    /// Reads up to the first row of data, and leaves that as the present row.
    pub fn read(rows: &mut CsvRows) -> Result<(Self, TableKind), CaptureError> {
        let mut preamble = Self::default();
        let mut row_above = Vec::new();
        for _ in 0..MOST_LINES {
            let Some(line) = rows.text.line()? else { break };
            rows.choose_delimiter(line.clone());
            rows.split(line.clone())?;
            let cells: Vec<String> = rows.cells().map(printable_bytes).collect();
            if let Some(columns) = columns_beside_settings(&cells)? {
                return Ok((preamble, TableKind::Volts(columns)));
            }
            let is_all_levels = rows.cells().all(|it| it.is_empty() || cell_level(it).is_some());
            let is_under_settings = !is_all_levels
                && preamble.settings.read_columns(&row_above, &cells)
                && preamble.axis().is_none();
            if !preamble.read_special_row(&cells) && !is_under_settings {
                if let Some(columns) = preamble.scope_columns(rows) {
                    return Ok((preamble, TableKind::Volts(columns)));
                }
                if holds_levels(rows) || preamble.must_be_data(&cells) {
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

    /// The row nearest to the data that could be headings. It is empty if there is none.
    pub fn headings(&self) -> &[String] {
        self.text_rows.back().map_or(&[], Vec::as_slice)
    }

    pub fn heading(&self, column: usize) -> &str {
        self.headings().get(column).map_or("", String::as_str)
    }

    /// The column that the units or the headings show to hold times or sample numbers.
    pub fn axis(&self) -> Option<(usize, Axis)> {
        let find = |cells: &[String], axis_of: fn(&str) -> Option<Axis>| {
            let axes = cells.iter().enumerate().filter_map(|(at, it)| Some((at, axis_of(it)?)));
            axes.min_by_key(|&(_, axis)| axis == Axis::Index)
        };
        find(&self.units, axis_of_unit).or_else(|| find(self.headings(), axis_of_heading))
    }

    /// The unit that is stated for a column of voltages, as a power of ten millivolts.
    pub fn voltage_unit(&self, column: usize) -> Option<i32> {
        let in_units = self.units.get(column).and_then(|unit| voltage_unit(unit));
        in_units.or_else(|| Some(split_voltage_heading(self.heading(column))?.1))
    }

    /// Takes a row of units or labels, and returns whether the row was one.
    fn read_special_row(&mut self, cells: &[String]) -> bool {
        let filled: Vec<&str> =
            cells.iter().map(String::as_str).filter(|it| !it.is_empty()).collect();
        let [first, rest @ ..] = &filled[..] else { return false };
        let volts = filled.iter().filter(|cell| voltage_unit(cell).is_some()).count();
        let has_axis = filled.iter().any(|cell| axis_of_unit(cell).is_some());
        if first.eq_ignore_ascii_case("vertical units") && rest.first() == Some(&"V") {
            self.all_in_volts = true;
        } else if first.eq_ignore_ascii_case("label") && self.all_in_volts {
            self.labels = cells.to_vec();
        } else if volts >= 2 || has_axis && (volts == 1 || rest.is_empty()) {
            self.units = cells.to_vec();
        } else {
            return false;
        }
        true
    }

    /// Takes a comment, a setting, a title or a row of headings.
    fn read_text_row(&mut self, line: &str, cells: &[String], rows: &CsvRows) {
        let lower = line.to_ascii_lowercase();
        let after = |label: &str| lower.find(label).map(|at| &line[at + label.len()..]);
        let is_comment = line.trim_start_matches([' ', '"']).starts_with([';', '#']);
        let is_setting = self.settings.read_row(cells);

        if let Some(rate) = after("samplerate:").or(after("sample rate:")) {
            let bad = || format!("{} is not a sample rate", quoted(rate.trim().as_bytes()));
            self.rate_line =
                Some(SampleRate::parse(rate).ok_or_else(|| rows.place().malformed(bad())));
        } else if let Some((_, names)) = after("channels (").and_then(|rest| rest.split_once("):"))
        {
            let names = names.split([',', ';', '\t']).take(limit::COLUMNS.most as usize);
            let names = names.map(|name| name.trim_matches([' ', '"', '\r']));
            self.sigrok_names = names.map(|name| printable_bytes(name.as_bytes())).collect();
        } else if after("generated by libsigrok ").is_some() {
            self.is_from_sigrok = true;
        } else if !is_setting
            && (cells.iter().any(|cell| axis_of_heading(cell).is_some())
                || !is_comment && cells.iter().filter(|cell| !cell.is_empty()).count() > 1)
        {
            if self.text_rows.len() == MOST_TEXT_ROWS {
                self.text_rows.pop_front();
            }
            self.text_rows.push_back(cells.to_vec());
        }
    }

    /// Whether a row lies right under the headings of a time and some channels. Such a row counts as
    /// data even if it is faulty, so that the fault is reported and not skipped as a title.
    fn must_be_data(&self, cells: &[String]) -> bool {
        let mut seen = HashSet::new();
        let mut names =
            self.headings().iter().filter(|name| !["", "logic"].contains(&name.as_str()));
        self.axis().is_some()
            && names.all(|name| seen.insert(name))
            && cells.len() == self.headings().len()
            && cells.iter().filter(|cell| !cell.is_empty()).count() > 2
            && !cells.iter().any(|cell| axis_of_heading(cell).is_some())
    }

    /// The columns of an oscilloscope's table, if the present row is its first row of voltages.
    fn scope_columns(&self, rows: &CsvRows) -> Option<ScopeColumns> {
        if self.is_from_sigrok {
            return None;
        }
        let is_x = |it: &String| ["x", "x-axis", "source"].contains(&it.to_lowercase().as_str());
        let x_column = || Some((self.headings().iter().position(is_x)?, Axis::TimeWithoutUnit));
        let axis =
            self.axis().or_else(x_column).filter(|&(column, _)| is_number(rows.cell(column)));

        let is_voltage = |column: usize| cell_millivolts(rows.cell(column), 0).is_some();
        let has_unit = |column: usize| self.voltage_unit(column).is_some();
        let is_used = |&column: &usize| {
            let has_heading = !self.heading(column).is_empty();
            let is_announced = has_unit(column) || self.all_in_volts && has_heading;
            // Beside a known axis, a column with no heading is a spreadsheet's own.
            let may_count = has_heading || axis.is_none() || self.headings().is_empty();
            axis.is_none_or(|axis| axis.0 != column)
                && (is_announced || may_count && !rows.cell(column).is_empty())
        };
        let width = rows.cells().count().max(self.headings().len());
        let others: Vec<usize> = (0..width).filter(is_used).collect();

        let is_data = match axis {
            Some(_) => others.iter().any(|&column| is_voltage(column)),
            None => {
                let numbers = others.iter().filter(|&&column| is_voltage(column)).count();
                let fewest = if self.headings().is_empty() { 3 } else { 2 };
                let filled = rows.cells().filter(|cell| !cell.is_empty()).count();
                numbers >= fewest && numbers == filled && !is_numbered_headings(rows)
            }
        };
        // Three logic levels could be the bus, whatever voltages are beside them.
        let holds_volts = |columns: &[usize]| {
            let is_level = |&&it: &&usize| !has_unit(it) && looks_like_level(rows.cell(it));
            let levels = columns.iter().filter(is_level).count();
            let looks_analogue =
                levels < columns.len() && columns.iter().all(|&column| rows.cell(column) != b"1");
            levels < 3 && (looks_analogue || columns.iter().any(|&column| has_unit(column)))
        };
        // With no known axis, the first column may count the samples, and so look like a level.
        let is_scope = is_data
            && (self.all_in_volts
                || holds_volts(&others)
                || axis.is_none() && holds_volts(&others[1..]));
        is_scope.then_some(ScopeColumns { axis, others })
    }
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
    Ok(Some(ScopeColumns { axis: Some((first + 3, Axis::TimeWithoutUnit)), others }))
}

/// Whether a cell is a logic level rather than a measurement, such as `0.00e+00`, that is zero.
fn looks_like_level(cell: &[u8]) -> bool {
    let has_exponent = cell.iter().any(|byte| b"eE".contains(byte));
    cell_level(cell).is_some_and(|level| level != Level::Low || !has_exponent)
}

/// Whether the present row looks like a logic analyser's data.
fn holds_levels(rows: &CsvRows) -> bool {
    let cells: Vec<_> = rows.cells().filter(|cell| !cell.is_empty()).collect();
    let [first, rest @ ..] = &cells[..] else { return false };
    // A date counts too, so that it is refused as a time.
    let starts_as_data = is_number(first)
        || cell_level(first).is_some()
        || first[0].is_ascii_digit() && rest.len() > 1;
    starts_as_data && !is_numbered_headings(rows) && rest.iter().any(|it| cell_level(it).is_some())
}

/// Whether the present row names the channels `0,1,2,...` or `1,2,3,...`.
fn is_numbered_headings(rows: &CsvRows) -> bool {
    let cells: Vec<_> = rows.cells().filter(|cell| !cell.is_empty()).collect();
    cells.starts_with(&[b"0", b"1", b"2"]) || cells.starts_with(&[b"1", b"2", b"3"])
}
