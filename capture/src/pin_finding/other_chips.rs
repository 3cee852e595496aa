//! Notices other chips that share the bus's WR and DATA.

use super::transactions::TransactionTally;
use crate::moment::{Moment, SLOTS, SlotLevels, contains, slots};

/// The search ends after this many transactions of the chip that is read.
const MOST_TRANSACTIONS: u64 = 4096;

/// Tries each spare channel as the CS of another chip. Only the clocks that come while the bus's
/// own CS is inactive count, so a copy of that CS is not taken for a second chip.
pub struct OtherChips {
    /// The slots of CS, WR and DATA.
    bus: [usize; 3],
    /// The set of the slots that are tried.
    spare: u64,
    /// The set of those that have fallen, and are still low.
    selected: u64,
    levels: SlotLevels,
    /// Indexed by slot.
    tallies: Vec<TransactionTally>,
    own_transactions: u64,
}

impl OtherChips {
    pub fn new(bus: [usize; 3], spare: u64) -> Self {
        Self {
            bus,
            spare,
            selected: 0,
            levels: SlotLevels::default(),
            tallies: vec![TransactionTally::NEW; SLOTS],
            own_transactions: 0,
        }
    }

    #[inline]
    pub fn see(&mut self, Moment { levels, .. }: Moment) {
        if self.is_finished() {
            return;
        }
        let [cs, wr, _] = self.bus;
        let (rose, fell) = std::mem::replace(&mut self.levels, levels).edges(levels);
        self.own_transactions += u64::from(contains(rose, cs));
        slots(rose & self.selected).for_each(|slot| _ = self.tallies[slot].deselect());
        slots(fell & self.spare).for_each(|slot| self.tallies[slot].select());
        self.selected = (self.selected | fell & self.spare) & levels.low;
        if contains(rose, wr) && !contains(levels.low, cs) {
            slots(self.selected).for_each(|slot| _ = self.tallies[slot].clock(levels.high));
        }
    }

    pub fn is_finished(&self) -> bool {
        self.own_transactions >= MOST_TRANSACTIONS
    }

    /// The slots that have selected another chip so far.
    pub fn chip_selects(&self) -> impl Iterator<Item = usize> {
        let data = self.bus[2];
        // Any signal that is low for a while may frame one valid ID by chance.
        let selects = move |it: &TransactionTally| {
            it.is_plausible(data) && (it.valid[data] >= 2 || (it.ended > 0 && it.is_flawless(data)))
        };
        slots(self.spare).filter(move |&slot| selects(&self.tallies[slot]))
    }
}
