//! What gives a row its time.

use super::Csv;
use super::row::cell_level;
use crate::CaptureError;
use crate::number::{Rate, scaled};

const A_TIME: &str = "a time such as 0.0015";

#[derive(Clone, Copy)]
pub enum Clock {
    /// A column of times, in units of ten to the `power` picoseconds.
    Times { column: usize, power: i32 },
    /// The same with few digits, where the rows are `step` femtoseconds apart from `start`.
    Steps { column: usize, power: i32, start: i128, step: i128 },
    /// A column that says how many `step`s of femtoseconds have passed since `start`.
    Index { column: usize, start: i128, step: i128 },
    /// A column that goes up by `step` with each sample.
    Counts { column: usize, step: u64, rate: Rate },
    /// Each row is the next sample.
    Rows { first_column: usize, rate: Rate },
}

impl Csv<'_> {
    /// The time of the present row. Called once for each.
    pub(super) fn picoseconds(&mut self) -> Result<i128, CaptureError> {
        match self.header.clock {
            Clock::Times { column, power } => self.cell(column, A_TIME, |cell| scaled(cell, power)),
            Clock::Steps { column, power, start, step } => {
                let written = self.cell(column, A_TIME, |cell| scaled(cell, power + 3))?;
                let exact = start.saturating_add(step * i128::from(self.sample));
                self.sample += 1;
                // Each of the two times that were read has five figures.
                let slack = step.unsigned_abs()
                    + (start.unsigned_abs() / 10_000 + written.unsigned_abs() / 10_000);
                if written.abs_diff(exact) > slack {
                    let cause = "the time does not fit the sample interval, so rows are missing";
                    return Err(self.text.place().malformed(cause));
                }
                Ok(exact / 1000)
            }
            Clock::Index { column, start, step } => {
                let index = self.cell(column, "a number", |cell| scaled(cell, 0))?;
                Ok(start.saturating_add(index.saturating_mul(step)) / 1000)
            }
            Clock::Counts { column, step, rate } => {
                let count = self.cell(column, "a number", |cell| scaled(cell, 0))?;
                let elapsed = count.saturating_sub(self.count.replace(count).unwrap_or(count));
                if elapsed < 0 {
                    return Err(CaptureError::TimeRunsBackwards { place: self.text.place() });
                }
                let samples = u64::try_from(elapsed / i128::from(step)).unwrap_or(u64::MAX);
                self.sample = self.sample.saturating_add(samples);
                Ok(rate.time_of(self.sample))
            }
            Clock::Rows { first_column, rate } => {
                // Times under a heading that was not recognised must not pass for a channel.
                self.cell(
                    first_column,
                    "0, 1 or X (times need the heading `Time [s]`)",
                    cell_level,
                )?;
                Ok(rate.time_of(self.sample))
            }
        }
    }
}
