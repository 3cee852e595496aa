//! A first pass over an oscilloscope's CSV, to learn what each column holds.

use super::rows::{CsvRows, cell_millivolts};
use crate::error::CaptureError;
use crate::number::parse_scaled;
use crate::readers::swing::VoltageHistogram;

/// Numbers are compared after they are multiplied by ten to this power. For a column of seconds,
/// that gives femtoseconds.
const SCALE: i32 = 15;

/// What one column holds, over the whole file.
pub struct ColumnSurvey {
    pub column: usize,
    /// The unit of its voltages, as a power of ten millivolts. `None` if it holds no voltages.
    pub voltage_unit: Option<i32>,
    pub voltages: VoltageHistogram,
    /// Whether each number so far has been at least the number above it.
    never_falls: bool,
    /// Its first and last numbers, scaled.
    range: Option<(i128, i128)>,
    /// How many steps there are from one row to the next, and how many of them rise.
    steps: u64,
    rising_steps: u64,
    largest_step: i128,
}

impl ColumnSurvey {
    pub fn new(column: usize, voltage_unit: Option<i32>) -> Self {
        Self {
            column,
            voltage_unit,
            voltages: VoltageHistogram::new(),
            never_falls: true,
            range: None,
            steps: 0,
            rising_steps: 0,
            largest_step: 0,
        }
    }

    fn add(&mut self, cell: &[u8]) {
        if let Some(millivolts) = self.voltage_unit.and_then(|power| cell_millivolts(cell, power)) {
            self.voltages.add(millivolts);
        }
        let Some(number) = self.never_falls.then(|| parse_scaled(cell, SCALE)).flatten() else {
            return;
        };
        if let Some((_, last)) = self.range {
            self.never_falls = number >= last;
            self.steps += 1;
            self.rising_steps += u64::from(number > last);
            self.largest_step = self.largest_step.max(number.saturating_sub(last));
        }
        self.range = Some((self.range.map_or(number, |(first, _)| first), number));
    }

    /// Whether the column rises steadily, as times and sample numbers do. Times that were rounded
    /// may repeat.
    pub fn rises_steadily(&self) -> bool {
        self.never_falls && self.rising_steps >= 2 && self.rising_steps * 4 >= self.steps
    }

    /// The mean step from one row to the next, in the column's own unit.
    pub fn mean_step(&self) -> f64 {
        let span = self.range.map_or(0, |(first, last)| last.saturating_sub(first));
        span as f64 / self.steps as f64 / 10_f64.powi(SCALE)
    }

    /// The mean step, if the steps are equal but for rounding.
    pub fn even_step(&self) -> Option<f64> {
        let largest = self.largest_step as f64 / 10_f64.powi(SCALE);
        Some(self.mean_step())
            .filter(|&mean| self.never_falls && mean > 0.0 && largest <= 1.5 * mean)
    }
}

/// Adds the present row, and every row after it, to the surveys.
pub fn survey(mut rows: CsvRows, columns: &mut [ColumnSurvey]) -> Result<(), CaptureError> {
    loop {
        columns.iter_mut().for_each(|survey| survey.add(rows.cell(survey.column)));
        let Some(line) = rows.text.line()? else { return Ok(()) };
        rows.split(line)?;
    }
}
