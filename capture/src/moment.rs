//! The levels of up to 64 channels at one time.
//!
//! Before the pins are known, many channels are watched at once. Each watched channel is given a
//! *slot*, a number from 0 to 63. A set of slots is a `u64` with one bit for each slot.

use crate::sample::Level;
use crate::time::Time;

/// How many channels can be watched at once.
pub const SLOTS: usize = u64::BITS as usize;

/// A time at which a watched channel changed, and the levels of all watched channels from then on.
#[derive(Clone, Copy)]
pub struct Moment {
    pub time: Time,
    pub levels: SlotLevels,
}

/// The set of slots that are high, and the set that are low. A slot in neither set is unknown.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct SlotLevels {
    pub high: u64,
    pub low: u64,
}

impl SlotLevels {
    /// The level of the one slot in a set. An empty set reads as high, like a pin that has only
    /// its pull-up.
    #[inline]
    pub fn of(self, slot_set: u64) -> Level {
        match (!self.high & slot_set, self.low & slot_set) {
            (0, _) => Level::High,
            (_, 0) => Level::Unknown,
            _ => Level::Low,
        }
    }

    /// The set of slots that rise on the way to `next`, and the set that fall.
    #[inline]
    pub fn edges(self, next: Self) -> (u64, u64) {
        (self.low & next.high, self.high & next.low)
    }

    /// The same levels, with every slot outside the set made unknown.
    #[inline]
    pub fn only(self, slots: u64) -> Self {
        Self { high: self.high & slots, low: self.low & slots }
    }

    /// The same levels, with high and low exchanged for the slots in the set.
    #[inline]
    pub fn inverted(self, slots: u64) -> Self {
        let known = (self.high | self.low) & slots;
        Self { high: self.high ^ known, low: self.low ^ known }
    }

    #[inline]
    pub fn set(&mut self, slots: u64, level: Level) {
        self.high = self.high & !slots | if level == Level::High { slots } else { 0 };
        self.low = self.low & !slots | if level == Level::Low { slots } else { 0 };
    }
}

/// The slots in a set, from the lowest.
pub fn slots(mut set: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let slot = (set != 0).then(|| set.trailing_zeros() as usize)?;
        set &= set - 1;
        Some(slot)
    })
}

/// Whether a set holds a slot.
#[inline]
pub fn contains(set: u64, slot: usize) -> bool {
    set >> slot & 1 == 1
}
