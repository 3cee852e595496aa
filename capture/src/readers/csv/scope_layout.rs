//! The layout of an oscilloscope's CSV, whoever made it.
//!
//! The time of a row comes from the first of these that the file has:
//!
//! 1. A column whose unit or heading says that it holds times.
//! 2. A column that rises steadily, by steps small enough to be seconds.
//! 3. A sample interval or a sample rate among the settings.
//! 4. The sample rate that the user gave.

use std::collections::HashSet;

use super::first_row::ScopeColumns;
use super::headings::{RowAxis, VOLT, split_voltage_heading};
use super::layout::{CsvLayout, VoltageColumn, no_sample_rate};
use super::preamble::Preamble;
use super::rows::CsvRows;
use super::survey::{ColumnSurvey, survey};
use super::time_base::RowTimeBase;
use crate::error::{CaptureError, Place};
use crate::limit;
use crate::number::{SECOND, is_number, parse_scaled};
use crate::sample_rate::SampleRate;

/// A column with no unit is taken as seconds only if its rows are closer together than this. No
/// oscilloscope that follows the bus samples so slowly, so larger steps are in some other unit.
const LARGEST_STEP_IN_SECONDS: f64 = 1e-4;

/// Works the layout out. It reads all the rows, from the present one on.
pub fn find(
    preamble: &Preamble,
    columns: &ScopeColumns,
    rows: CsvRows,
    given_rate: Option<SampleRate>,
) -> Result<CsvLayout, CaptureError> {
    let place = rows.place();
    limit::CHANNELS.check(columns.others.len(), || place.clone())?;
    let first_time = columns.axis.map(|(column, _)| rows.cell(column).to_vec()).unwrap_or_default();

    // If no column has a unit, all hold voltages. If some have, the others hold logic levels.
    let has_units = columns.others.iter().any(|&column| preamble.voltage_unit(column).is_some());
    let unit = |column| {
        if has_units { preamble.voltage_unit(column) } else { preamble.common_unit.or(Some(VOLT)) }
    };
    let others = columns.others.iter().map(|&column| ColumnSurvey::new(column, unit(column)));
    let axis = columns.axis.map(|(column, _)| ColumnSurvey::new(column, None));
    let mut surveys: Vec<_> = axis.into_iter().chain(others).collect();
    survey(rows, &mut surveys)?;

    // Some makers repeat the times for each channel, so there may be several columns of them.
    let (axes, channels): (Vec<_>, Vec<_>) = surveys.into_iter().partition(|survey| {
        columns.axis.is_some_and(|(column, _)| column == survey.column)
            || survey.rises_steadily() && preamble.voltage_unit(survey.column).is_none()
    });
    let time_column =
        choose_time_column(columns.axis, &axes, preamble.settings.sample_rate().or(given_rate));
    let mut layout = match time_column {
        Some((survey, power)) => timed_layout(preamble, survey, power, &first_time, &place)?,
        None => counted_layout(preamble, columns.axis, given_rate, &place)?,
    };
    if let Some((survey, _)) = time_column
        && columns.axis.is_none_or(|(column, _)| column != survey.column)
    {
        let number = survey.column + 1;
        layout.remark =
            Some(format!("column {number} has no unit of time, and is taken as seconds"));
    }

    let channel_columns: Vec<usize> = channels.iter().map(|survey| survey.column).collect();
    for (survey, name) in channels.iter().zip(names(preamble, &channel_columns)) {
        layout.add_channel(&name, survey.column, &place)?;
        if let Some(power) = survey.voltage_unit {
            let swing = survey.voltages.swing();
            layout.voltage_columns.push(VoltageColumn { column: survey.column, power, swing });
        }
    }
    Ok(layout)
}

/// The column that holds times, and their unit as a power of ten picoseconds. `axes` are the
/// columns that are no channels, with the `known` one first.
fn choose_time_column(
    known: Option<(usize, RowAxis)>,
    axes: &[ColumnSurvey],
    rate: Option<SampleRate>,
) -> Option<(&ColumnSurvey, i32)> {
    // A column with no unit may count the samples, or hold milliseconds or the like.
    let is_in_another_unit = |survey: &ColumnSurvey| {
        let is_near = |ratio: f64| (ratio - 1.0).abs() < 0.01;
        let step = survey.mean_step();
        let fits_rate =
            |unit: &f64| rate.is_some_and(|it| is_near(step * unit * it.hertz() as f64));
        step == 1.0 || [1e-3, 1e-6, 1e-9].iter().any(fits_rate)
    };
    let looks_like_seconds = |survey: &&ColumnSurvey| {
        survey.mean_step() < LARGEST_STEP_IN_SECONDS && !is_in_another_unit(survey)
    };
    let first = axes.first()?;
    match known {
        Some((_, RowAxis::Time(power))) => Some((first, power)),
        Some((_, RowAxis::TimeWithoutUnit)) if !is_in_another_unit(first) => Some((first, SECOND)),
        _ => {
            axes.iter().filter(|it| it.rises_steadily()).find(looks_like_seconds).zip(Some(SECOND))
        }
    }
}

/// The layout of a file that has a column of times.
fn timed_layout(
    preamble: &Preamble,
    times: &ColumnSurvey,
    power: i32,
    first_time: &[u8],
    place: &Place,
) -> Result<CsvLayout, CaptureError> {
    let column = times.column;
    let exact_interval =
        preamble.settings.interval_fs.filter(|_| preamble.settings.interval_is_exact);
    if let Some((step_fs, start_fs)) = exact_interval.zip(parse_scaled(first_time, power + 3)) {
        let time_base = RowTimeBase::RoundedTimes { column, power, start_fs, step_fs };
        return Ok(CsvLayout::new(time_base, stated_rate(preamble, place)?));
    }
    // Rows that are evenly spaced are the oscilloscope's samples.
    let seconds = times.even_step().map(|step| step * 10_f64.powi(power - SECOND));
    let rate = seconds.and_then(|seconds| SampleRate::from_hertz(1.0 / seconds));
    Ok(CsvLayout::new(RowTimeBase::Times { column, power }, rate))
}

/// The layout of a file whose rows have no times, and are one sample each.
fn counted_layout(
    preamble: &Preamble,
    axis: Option<(usize, RowAxis)>,
    given_rate: Option<SampleRate>,
    place: &Place,
) -> Result<CsvLayout, CaptureError> {
    let stated_rate = match stated_rate(preamble, place) {
        Err(_) if given_rate.is_some() => None,
        stated => stated?,
    };
    let rate = stated_rate.or(given_rate).ok_or_else(|| no_sample_rate(place.clone()))?;
    let time_base = match (axis, preamble.settings.interval_fs.filter(|_| stated_rate.is_some())) {
        (Some((column, RowAxis::Index)), Some(step_fs)) => RowTimeBase::Index {
            column,
            start_fs: preamble.settings.start_fs.unwrap_or(0),
            step_fs,
        },
        (Some((column, RowAxis::Index)), None) => RowTimeBase::Counter { column, step: 1, rate },
        _ => RowTimeBase::RowPerSample { rate, level_column: None },
    };
    Ok(CsvLayout::new(time_base, stated_rate))
}

/// The rate that the settings give. Fails if they give an interval that cannot be one.
fn stated_rate(preamble: &Preamble, place: &Place) -> Result<Option<SampleRate>, CaptureError> {
    let rate = preamble.settings.sample_rate();
    if rate.is_none() && preamble.settings.interval_fs.is_some() {
        return Err(place.clone().malformed("the sample interval is not between 1 ps and 1 s"));
    }
    Ok(rate)
}

/// The names of these columns: their labels, or else the cells of the nearest row that gives each a
/// name of its own, or else `CH1`, `CH2` and so on.
fn names(preamble: &Preamble, columns: &[usize]) -> Vec<String> {
    fn cell(row: &[String], column: usize) -> Option<&str> {
        row.get(column).map(String::as_str).filter(|cell| !cell.is_empty())
    }
    let names_all = |&(distance, row): &(usize, &Vec<String>)| {
        let mut seen = HashSet::new();
        // Numbers are names only right above the data. Further up, they are settings.
        let is_name = |name: &str| distance == 0 || !is_number(name.as_bytes());
        columns
            .iter()
            .all(|&it| cell(row, it).is_some_and(|name| is_name(name) && seen.insert(name)))
    };
    let row = preamble.text_rows.iter().rev().enumerate().find(names_all).map(|(_, row)| row);
    let name = |(position, &column): (usize, &usize)| {
        let Some(name) = cell(&preamble.labels, column).or_else(|| cell(row?, column)) else {
            return format!("CH{}", position + 1);
        };
        split_voltage_heading(name).map_or(name, |(name, _)| name).to_owned()
    };
    columns.iter().enumerate().map(name).collect()
}
