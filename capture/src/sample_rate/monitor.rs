//! Holds the sample rate against every edge of the pins.
//!
//! A checker excuses a time that is within one sample of its limit. A rate that is too slow would
//! therefore excuse real faults, so no rate is believed once an edge contradicts it.

use super::guess::{FirstEdges, SampleGrid, trailing_zeros};
use super::rate::SampleRate;
use crate::error::CaptureError;
use crate::sample::Sample;
use crate::time::Time;

/// Where a capture's sample period comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum PeriodOrigin {
    /// The file states the rate, or has a row for each of an oscilloscope's samples.
    Stated,
    /// The [`Selection`](crate::Selection) gives the period.
    Given,
    /// The period was guessed from the times of the edges. A driver's own delays can make the same
    /// times, so a guessed period is no proof that a short pulse was long enough.
    Guessed,
}

/// The present sample rate, which is checked against each sample as the capture is read.
pub struct RateMonitor {
    state: RateState,
    /// The edges so far, until the final guess has been made from them.
    first_edges: Option<FirstEdges>,
    has_first_sample: bool,
    last_edge: Option<Time>,
}

/// What is believed about the sample rate.
enum RateState {
    /// There is no rate, and the times count as exact.
    Exact,
    Stated {
        rate: SampleRate,
        period: Time,
    },
    Given(GivenRate),
    Guessed(SampleGrid),
    /// An edge contradicted the rate. The text says so, as a remark.
    Withdrawn(String),
}

impl RateMonitor {
    pub fn exact() -> Self {
        Self::new(RateState::Exact)
    }

    pub fn stated(rate: SampleRate) -> Self {
        Self::new(RateState::Stated { rate, period: rate.period() })
    }

    pub fn given(rate: SampleRate) -> Self {
        let period = rate.period().ps();
        Self::new(RateState::Given(GivenRate { rate, period, last_digit: 10_u64.pow(12) }))
    }

    /// Starts with a provisional guess, from the edges that could be read ahead. How many those are
    /// depends on where a stream paused, so the final guess is made again from the samples.
    pub fn guessing(read_ahead: &FirstEdges) -> Self {
        let state = read_ahead.guess().map_or(RateState::Exact, RateState::Guessed);
        Self { first_edges: Some(FirstEdges::default()), ..Self::new(state) }
    }

    fn new(state: RateState) -> Self {
        Self { state, first_edges: None, has_first_sample: false, last_edge: None }
    }

    pub fn rate(&self) -> Option<(SampleRate, PeriodOrigin)> {
        match &self.state {
            RateState::Exact | RateState::Withdrawn(_) => None,
            RateState::Stated { rate, .. } => Some((*rate, PeriodOrigin::Stated)),
            RateState::Given(given) => Some((given.rate, PeriodOrigin::Given)),
            RateState::Guessed(grid) => Some((grid.rate, PeriodOrigin::Guessed)),
        }
    }

    pub fn remark(&self) -> Option<String> {
        match &self.state {
            RateState::Guessed(grid) => {
                Some(format!("the file states no sample rate; its times show {}", grid.rate))
            }
            RateState::Withdrawn(remark) => Some(remark.clone()),
            _ => None,
        }
    }

    /// Takes the next sample, and returns whether the rate may have changed. Fails if the sample
    /// contradicts a given rate.
    #[inline]
    pub fn check(&mut self, sample: Sample) -> Result<bool, CaptureError> {
        // The first sample is no edge. It is where the export was cut, perhaps between two samples.
        let is_edge = std::mem::replace(&mut self.has_first_sample, true);
        let is_withdrawn = is_edge && self.check_edge(sample.time)?;
        let Some(first_edges) = &mut self.first_edges else { return Ok(is_withdrawn) };
        first_edges.add(sample);
        let is_full = first_edges.is_full();
        if is_full {
            self.finish();
        }
        Ok(is_withdrawn || is_full)
    }

    /// Makes the final guess, if one is still due.
    pub fn finish(&mut self) {
        if let Some(first_edges) = self.first_edges.take() {
            self.state = first_edges.guess().map_or(RateState::Exact, RateState::Guessed);
        }
    }

    /// Returns whether the edge made it withdraw the rate.
    #[inline]
    fn check_edge(&mut self, time: Time) -> Result<bool, CaptureError> {
        let gap = self.last_edge.replace(time).map(|last| time - last);
        // Changes that the file gave one time, but on separate lines, can be 1 ps apart.
        let gap = gap.filter(|gap| gap.ps() > 1);
        let contradiction = match (&mut self.state, gap) {
            (RateState::Given(given), Some(gap)) => return given.check(gap, time).map(|()| false),
            // A file's rounding can shorten a gap, but hardly by a quarter of a sample.
            (RateState::Stated { rate, period }, Some(gap)) if gap.ps() < period.ps() / 4 * 3 => {
                format!("the file states {rate}, but has edges {gap} apart at {time}")
            }
            (RateState::Guessed(grid), _) => {
                if grid.admits(time) {
                    return Ok(false);
                }
                format!("the first times suggested {}, but the edge at {time} does not", grid.rate)
            }
            _ => return Ok(false),
        };
        self.state = RateState::Withdrawn(format!("{contradiction}; the times count as exact"));
        Ok(true)
    }
}

/// A rate that the user gave. Every gap between two edges must be a whole number of its samples.
struct GivenRate {
    rate: SampleRate,
    /// The period, in picoseconds.
    period: u64,
    /// The largest power of ten picoseconds that divides every gap so far. The file's times may
    /// have been rounded to it.
    last_digit: u64,
}

impl GivenRate {
    fn check(&mut self, gap: Time, time: Time) -> Result<(), CaptureError> {
        if !gap.ps().is_multiple_of(self.last_digit) {
            self.last_digit = 10_u64.pow(trailing_zeros(gap.ps()));
        }
        let samples = gap.ps().saturating_add(self.period / 2) / self.period;
        let error = gap.ps().abs_diff(samples.saturating_mul(self.period));
        let rounding =
            if self.period.is_multiple_of(self.last_digit) { 0 } else { self.last_digit };
        // The period itself is rounded, by up to a picosecond for each sample.
        let tolerance = rounding.max(self.period / 8).saturating_add(samples);
        if samples > 0 && error <= tolerance {
            return Ok(());
        }
        let fault = if gap.ps() < self.period {
            "less than one sample"
        } else {
            "no whole number of samples"
        };
        let cause = format!(
            "two edges at {time} are {gap} apart, which is {fault} of {} at {}",
            self.rate.period(),
            self.rate
        );
        Err(CaptureError::WrongSampleRate { cause })
    }
}
