//! The layout of a logic analyser's CSV.

use super::headings::RowAxis;
use super::layout::{CsvLayout, no_sample_rate};
use super::preamble::Preamble;
use super::rows::CsvRows;
use super::time_base::RowTimeBase;
use crate::error::CaptureError;
use crate::number::SECOND;
use crate::sample_rate::SampleRate;

/// Works the layout out from the preamble and the first row of data, which is the present row.
pub fn find(
    preamble: &mut Preamble,
    rows: &CsvRows,
    given_rate: Option<SampleRate>,
) -> Result<CsvLayout, CaptureError> {
    let axis = preamble.axis();
    let mut stated_rate = match preamble.rate_line.take() {
        Some(Err(error)) if given_rate.is_none() => return Err(error),
        line => line.and_then(Result::ok),
    };
    if !matches!(axis, Some((_, RowAxis::Time(_) | RowAxis::TimeWithoutUnit))) {
        stated_rate = stated_rate.or(preamble.settings.sample_rate());
    }
    let time_base = match (axis, stated_rate, stated_rate.or(given_rate)) {
        (Some((column, _)), Some(rate), _) if preamble.is_from_sigrok => {
            RowTimeBase::Counter { column, step: sigrok_step(rate), rate }
        }
        (Some((column, RowAxis::Time(power))), ..) => RowTimeBase::Times { column, power },
        (Some((column, RowAxis::TimeWithoutUnit)), ..) => {
            RowTimeBase::Times { column, power: SECOND }
        }
        (Some((column, RowAxis::Index)), _, Some(rate)) => {
            RowTimeBase::Counter { column, step: 1, rate }
        }
        (None, _, Some(rate)) => {
            let first_column = rows.cells().position(|cell| !cell.is_empty());
            RowTimeBase::RowPerSample { rate, level_column: first_column }
        }
        (.., None) => return Err(no_sample_rate(rows.place())),
    };

    let has_headings = !preamble.headings().is_empty();
    let is_channel = |&column: &usize| {
        let is_used = match has_headings {
            true => !preamble.heading(column).is_empty(),
            false => !rows.cell(column).is_empty(),
        };
        is_used && axis.is_none_or(|axis| axis.0 != column)
    };
    let width = rows.cells().count().max(preamble.headings().len());
    let mut layout = CsvLayout::new(time_base, stated_rate);
    let place = rows.place();
    for (position, column) in (0..width).filter(is_channel).enumerate() {
        let name = match (preamble.heading(column), preamble.sigrok_names.get(position)) {
            ("" | "logic", Some(listed)) => listed.clone(),
            ("" | "logic", None) => format!("D{position}"),
            (heading, _) => heading.to_owned(),
        };
        layout.add_channel(&name, column, &place)?;
    }
    Ok(layout)
}

/// How much sigrok's time column goes up with each sample. sigrok takes the largest unit in which a
/// sample lasts at least 1, and rounds down: at 24 MHz the column goes up by 41 ns, not 41.67. So
/// the column is good only for counting samples.
fn sigrok_step(rate: SampleRate) -> u64 {
    let mut units_a_second = 1;
    while units_a_second < rate.hertz() {
        units_a_second *= 1000;
    }
    units_a_second / rate.hertz()
}
