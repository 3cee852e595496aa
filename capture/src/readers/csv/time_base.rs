//! What gives each row of a CSV its time.

use super::rows::{CsvRows, cell_level};
use crate::error::CaptureError;
use crate::number::parse_scaled;
use crate::sample_rate::SampleRate;

const A_TIME: &str = "a time such as 0.0015";

/// How a CSV says when each row was sampled.
#[derive(Clone, Copy)]
pub enum RowTimeBase {
    /// A column of times, in units of ten to the `power` picoseconds.
    Times { column: usize, power: i32 },
    /// A column of times that have too few figures. The rows are really `step_fs` femtoseconds
    /// apart, from `start_fs` on, and the column only shows whether any are missing.
    RoundedTimes { column: usize, power: i32, start_fs: i128, step_fs: i128 },
    /// A column of sample numbers. Sample `n` was taken at `start_fs + n * step_fs` femtoseconds.
    Index { column: usize, start_fs: i128, step_fs: i128 },
    /// A column that goes up by `step` with each sample. The first row is at time zero.
    Counter { column: usize, step: u64, rate: SampleRate },
    /// Each row is the next sample. `level_column` must hold logic levels: if it held times under a
    /// heading that was not recognised, they would otherwise be ignored without a word.
    RowPerSample { rate: SampleRate, level_column: Option<usize> },
}

/// Works out the time of each row in turn.
pub struct RowTimer {
    time_base: RowTimeBase,
    /// The number of the next sample, or for a counter, of the last one.
    sample: u64,
    /// The last value in a counter's column.
    last_count: Option<i128>,
}

impl RowTimer {
    pub fn new(time_base: RowTimeBase) -> Self {
        Self { time_base, sample: 0, last_count: None }
    }

    /// Counts a row that is the same as the row before it, if it need not be read. Returns whether
    /// it did.
    pub fn skip_repeated_row(&mut self) -> bool {
        let can_skip = matches!(self.time_base, RowTimeBase::RowPerSample { .. });
        self.sample += u64::from(can_skip);
        can_skip
    }

    /// The time of the present row, in picoseconds. Call it once for each row.
    pub fn picoseconds(&mut self, rows: &CsvRows) -> Result<i128, CaptureError> {
        let number =
            |column, expected, power| rows.parse(column, expected, |it| parse_scaled(it, power));
        match self.time_base {
            RowTimeBase::Times { column, power } => number(column, A_TIME, power),
            RowTimeBase::RoundedTimes { column, power, start_fs, step_fs } => {
                let written = number(column, A_TIME, power + 3)?;
                let exact = start_fs.saturating_add(step_fs.saturating_mul(self.sample.into()));
                self.sample += 1;
                // The first time and this one were each rounded to five figures.
                let rounding = start_fs.unsigned_abs() / 10_000 + written.unsigned_abs() / 10_000;
                if written.abs_diff(exact) > step_fs.unsigned_abs() + rounding {
                    let cause = "the time does not fit the sample interval, so rows are missing";
                    return Err(rows.place().malformed(cause));
                }
                Ok(exact / 1000)
            }
            RowTimeBase::Index { column, start_fs, step_fs } => {
                let index = number(column, "a number", 0)?;
                Ok(start_fs.saturating_add(index.saturating_mul(step_fs)) / 1000)
            }
            RowTimeBase::Counter { column, step, rate } => {
                let count = number(column, "a number", 0)?;
                let elapsed = count.saturating_sub(self.last_count.replace(count).unwrap_or(count));
                if elapsed < 0 {
                    return Err(CaptureError::TimeRunsBackwards { place: rows.place() });
                }
                let samples = u64::try_from(elapsed / i128::from(step)).unwrap_or(u64::MAX);
                self.sample = self.sample.saturating_add(samples);
                Ok(rate.time_of(self.sample))
            }
            RowTimeBase::RowPerSample { rate, level_column } => {
                if let Some(column) = level_column {
                    rows.parse(
                        column,
                        "0, 1 or X (times need the heading `Time [s]`)",
                        cell_level,
                    )?;
                }
                self.sample += 1;
                Ok(rate.time_of(self.sample - 1))
            }
        }
    }
}
