//! From the moments of many channels to the samples of four pins.

use crate::moment::Moment;
use crate::sample::{Level, Sample};
use crate::time::Time;

/// Picks the four pins out of each moment, and skips the moments in which none of them changed.
#[derive(Clone)]
pub struct Sampler {
    /// The slots of CS, WR and DATA, each as a set of one.
    bus: [u64; 3],
    /// The slot of RD as a set, which is empty while there is no RD.
    rd: u64,
    /// RD is given as high before this time.
    rd_since: Time,
    last: Option<[Level; 4]>,
}

impl Sampler {
    /// A sampler for the slots of CS, WR and DATA, with no RD.
    pub fn new(bus: [usize; 3]) -> Self {
        Self { bus: bus.map(|slot| 1 << slot), rd: 0, rd_since: Time::ZERO, last: None }
    }

    /// Reads RD from this slot, from the time `since` on.
    pub fn add_rd(&mut self, slot: usize, since: Time) {
        self.rd = 1 << slot;
        self.rd_since = since;
    }

    /// The set of the slots that hold pins.
    pub fn slots(&self) -> u64 {
        self.bus.iter().fold(self.rd, |set, slot| set | slot)
    }

    #[inline]
    pub fn sample(&mut self, Moment { time, levels }: Moment) -> Option<Sample> {
        let [cs, wr, data] = self.bus.map(|slot| levels.of(slot));
        let rd = if time < self.rd_since { Level::High } else { levels.of(self.rd) };
        let has_changed = self.last.replace([cs, wr, rd, data]) != Some([cs, wr, rd, data]);
        has_changed.then_some(Sample { time, cs, wr, rd, data })
    }
}
