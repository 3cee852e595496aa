//! Distinguishes a spike on a clock from a clock that is simply too fast.

use ht162x_spec::{Chip, Rule};

use crate::Time;

const PHASES: [Rule; 4] = [Rule::WrLow, Rule::WrHigh, Rule::RdLow, Rule::RdHigh];
const BINS_PER_OCTAVE: usize = 4;
const BINS: usize = BINS_PER_OCTAVE * u64::BITS as usize;

/// Clock phases of about the same width.
#[derive(Clone, Copy, Default)]
pub struct PhaseBin {
    pub count: u64,
    /// The width of the first of them.
    pub width: Time,
    /// When the first of them began.
    pub time: Time,
}

/// Clock phases that are illegal, rare, and at most about a quarter of the usual width.
pub struct Glitch {
    pub clock: &'static str,
    pub spikes: PhaseBin,
    pub usual: Time,
}

/// A histogram of each kind of clock phase, on a logarithmic scale.
pub struct PhaseHistogram(Box<[[PhaseBin; BINS]; PHASES.len()]>);

impl Default for PhaseHistogram {
    fn default() -> Self {
        Self(Box::new([[PhaseBin::default(); BINS]; PHASES.len()]))
    }
}

impl PhaseHistogram {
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

    /// The start of the narrowest phase of each kind, which [`glitch`](Self::glitch) may name.
    pub fn narrowest(&self) -> impl Iterator<Item = Time> {
        self.0.iter().filter_map(|bins| Some(bins.iter().find(|bin| bin.count > 0)?.time))
    }

    /// The narrowest glitch on either clock.
    pub fn glitch(&self, chip: Chip) -> Option<Glitch> {
        let clocks = [("WR", chip.wr_period()), ("RD", chip.rd_period())];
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
