//! Guesses an analyser's sample rate from the times that it wrote.
//!
//! Times that share a common step need not be samples. A driver that waits in whole microseconds
//! makes such times too, and to take its step for the sample period would excuse its faults. So the
//! times must also show a sign of sampling: either they are rounded, or two pulses differ in width
//! by exactly one step.

use std::collections::HashSet;
use std::ops::RangeInclusive;

use super::rate::{PS_PER_SECOND, SampleRate};
use crate::sample::{Level, Sample};
use crate::time::Time;

/// How many edges a guess is made from.
const MOST_EDGES: usize = 4096;
/// No guess is made from fewer edges. A whole command or write has more, so waiting for this many
/// does not delay its result.
const FEWEST_EDGES: usize = 24;
/// The periods that may be guessed, in picoseconds: 500 MHz to 1 MHz. A slower analyser cannot
/// follow the bus at its full rate.
const PERIODS: RangeInclusive<u64> = 2_000..=1_000_000;
/// Analysers write times to the nanosecond or finer. Times that are all multiples of 10 ns are
/// therefore round numbers, and not rounded ones.
const COARSEST_ROUNDING_PS: u64 = 1000;
/// No driver makes its high and low pulses differ by one step on purpose if they are this many
/// steps long.
const LONG_PULSE: u64 = 32;

/// The first edges of the pins, collected in order to guess the sample rate.
#[derive(Default)]
pub struct FirstEdges {
    times: Vec<Time>,
    /// Each pulse of WR within a transaction: whether it was high, and its width in picoseconds.
    wr_pulses: Vec<(bool, u64)>,
    previous: Option<Sample>,
    /// The last edge of WR in the present transaction.
    wr_edge: Option<Time>,
}

impl FirstEdges {
    pub fn add(&mut self, sample: Sample) {
        // The first sample is no edge. It is where the export was cut, perhaps between two samples.
        let Some(previous) = self.previous.replace(sample) else { return };
        self.times.push(sample.time);
        if sample.cs != Level::Low {
            self.wr_edge = None;
        } else if previous.wr != sample.wr
            && let Some(start) = self.wr_edge.replace(sample.time)
        {
            self.wr_pulses.push((previous.wr == Level::High, (sample.time - start).ps()));
        }
    }

    /// Whether there are enough edges for a guess.
    pub fn is_enough(&self) -> bool {
        self.times.len() >= FEWEST_EDGES
    }

    /// Whether no more edges are wanted.
    pub fn is_full(&self) -> bool {
        self.times.len() >= MOST_EDGES
    }

    /// The sample times that these edges show, if they show any.
    pub fn guess(&self) -> Option<SampleGrid> {
        let &origin = self.times.first().filter(|_| self.is_enough())?;
        let step = self.times.iter().fold(0, |step, &time| gcd(step, (time - origin).ps()));
        self.rounded_grid(origin, step).or_else(|| self.exact_grid(origin, step))
    }

    /// The slowest rate of three significant figures whose sample times, once rounded, are these.
    fn rounded_grid(&self, origin: Time, step: u64) -> Option<SampleGrid> {
        let last_digit = 10_u64.pow(trailing_zeros(step));
        if last_digit > COARSEST_ROUNDING_PS {
            return None;
        }
        // Times that had more digits than picoseconds were rounded twice.
        let rounding = last_digit.max(2);
        // Any times at all lie near the samples of a period that is little more than the rounding.
        let shortest_period = (4 * rounding).max(*PERIODS.start());
        let scales = [10_000, 100_000, 1_000_000].into_iter();
        let rates = scales.flat_map(|scale| (100..1000).map(move |figures: u64| figures * scale));
        let mut rates = rates.take_while(|hertz| PS_PER_SECOND / hertz >= shortest_period);
        let grid = rates.find_map(|hertz| {
            let mut grid = SampleGrid::new(origin, PS_PER_SECOND, hertz, rounding)?;
            self.times.iter().all(|&time| grid.admits(time)).then_some(grid)
        })?;
        // The times of a period that is a whole number of last digits need no rounding.
        let needs_rounding = !PS_PER_SECOND.is_multiple_of(grid.rate.hertz() * last_digit);
        needs_rounding.then_some(grid)
    }

    /// The common step itself, if two of WR's pulses differ by exactly that step. Short pulses must
    /// both be high, or both be low.
    fn exact_grid(&self, origin: Time, step: u64) -> Option<SampleGrid> {
        if !PERIODS.contains(&step) {
            return None;
        }
        let kind = |&(high, width): &(bool, u64)| (high && width / step < LONG_PULSE, width / step);
        let kinds: HashSet<(bool, u64)> = self.wr_pulses.iter().map(kind).collect();
        let widths_vary = kinds.iter().any(|&(high, steps)| kinds.contains(&(high, steps + 1)));
        SampleGrid::new(origin, step, 1, 0).filter(|_| widths_vary)
    }
}

/// The evenly spaced times at which an analyser is thought to have sampled.
pub struct SampleGrid {
    pub rate: SampleRate,
    /// The time of one sample.
    origin: Time,
    /// There are `samples` samples in `span` picoseconds.
    span: i128,
    samples: i128,
    /// How far apart the errors of two edges may be. All errors are in picoseconds times `samples`.
    tolerance: i128,
    /// The range of the distances from each edge so far to its nearest sample.
    least_error: i128,
    most_error: i128,
}

impl SampleGrid {
    fn new(origin: Time, span_ps: u64, samples: u64, rounding_ps: u64) -> Option<Self> {
        Some(Self {
            rate: SampleRate::from_hertz(PS_PER_SECOND as f64 / span_ps as f64 * samples as f64)?,
            origin,
            span: span_ps.into(),
            samples: samples.into(),
            tolerance: i128::from(rounding_ps) * i128::from(samples),
            least_error: 0,
            most_error: 0,
        })
    }

    /// Whether this edge, and every edge admitted before it, can be a sample's time after rounding.
    pub fn admits(&mut self, edge: Time) -> bool {
        let offset = i128::from((edge - self.origin).ps()) * self.samples;
        let error = (offset + self.span / 2) % self.span - self.span / 2;
        self.least_error = self.least_error.min(error);
        self.most_error = self.most_error.max(error);
        self.most_error - self.least_error <= self.tolerance
    }
}

/// How many zeros a number of picoseconds ends in, up to twelve.
pub fn trailing_zeros(ps: u64) -> u32 {
    (1..=12).take_while(|&zeros| ps.is_multiple_of(10_u64.pow(zeros))).count() as u32
}

fn gcd(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { gcd(b, a % b) }
}
