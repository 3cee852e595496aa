//! Distinguishes a spike on a clock from a clock that is simply too fast.

use std::fmt;

use ht162x_spec::{Chip, Rule};

use crate::Time;

const PHASES: [Rule; 4] = [Rule::WrLow, Rule::WrHigh, Rule::RdLow, Rule::RdHigh];
const BINS_PER_OCTAVE: usize = 4;
const BINS: usize = BINS_PER_OCTAVE * u64::BITS as usize;

/// One bin of a [`PhaseHistogram`]: it counts clock phases of about the same width. A phase is the
/// time for which a clock stays high, or stays low.
#[derive(Clone, Copy, Default)]
pub struct PhaseBin {
    pub count: u64,
    /// The width of the first phase that was counted.
    pub width: Time,
    /// When the first phase that was counted began.
    pub time: Time,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ClockPin {
    Wr,
    Rd,
}

impl fmt::Display for ClockPin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if *self == Self::Wr { "WR" } else { "RD" })
    }
}

/// Spikes that were found on a clock. Spikes are phases that are too short for the chip, are at
/// most about a quarter of the usual width, and make up at most a tenth of the phases.
pub struct Glitch {
    pub clock: ClockPin,
    /// The number of spikes, with the width and the time of one of the narrowest.
    pub spikes: PhaseBin,
    /// The median width of this kind of phase.
    pub usual: Time,
}

/// Counts clock phases by their width, on a logarithmic scale. It has one histogram each for WR
/// low, WR high, RD low and RD high.
pub struct PhaseHistogram(Box<[[PhaseBin; BINS]; PHASES.len()]>);

impl Default for PhaseHistogram {
    fn default() -> Self {
        Self(Box::new([[PhaseBin::default(); BINS]; PHASES.len()]))
    }
}

impl PhaseHistogram {
    /// Counts a phase that began at `time`. `phase` is the rule that names its kind.
    #[inline(always)]
    pub fn add(&mut self, phase: Rule, width: Time, time: Time) {
        let Some(kind) = PHASES.iter().position(|&rule| rule == phase) else { return };
        let ps = width.ps().max(BINS_PER_OCTAVE as u64);
        let octave = ps.ilog2();
        let step = (ps >> (octave - BINS_PER_OCTAVE.ilog2())) as usize % BINS_PER_OCTAVE;
        let bin = &mut self.0[kind][octave as usize * BINS_PER_OCTAVE + step];
        if bin.count == 0 {
            bin.width = width;
            bin.time = time;
        }
        bin.count += 1;
    }

    /// For each kind of phase, when one of the narrowest began. [`glitch`](Self::glitch) may report
    /// these times.
    pub fn narrowest(&self) -> impl Iterator<Item = Time> {
        self.0.iter().filter_map(|bins| Some(bins.iter().find(|bin| bin.count > 0)?.time))
    }

    /// The narrowest glitch on either clock.
    pub fn glitch(&self, chip: Chip) -> Option<Glitch> {
        let clocks = [(ClockPin::Wr, chip.wr_period()), (ClockPin::Rd, chip.rd_period())];
        let kinds = self.0.iter().zip(clocks.into_iter().flat_map(|clock| [clock; 2]));
        let glitches = kinds.filter_map(|(bins, (clock, period))| {
            let total: u64 = bins.iter().map(|bin| bin.count).sum();
            let mut seen = 0;
            let median = bins.iter().position(|bin| {
                seen += bin.count;
                2 * seen > total
            })?;
            let narrow = &bins[..=median.checked_sub(2 * BINS_PER_OCTAVE)?];
            let mut spikes =
                narrow.iter().filter(|bin| bin.count > 0 && bin.width < (period / 2).into());
            let count = spikes.clone().map(|bin| bin.count).sum();
            let spikes = PhaseBin { count, ..*spikes.next()? };
            (10 * count <= total).then_some(Glitch { clock, spikes, usual: bins[median].width })
        });
        glitches.min_by_key(|glitch| glitch.spikes.width)
    }
}
