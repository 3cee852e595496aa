//! Notes which of the watched channels are idle, are copies of each other, or are plain clocks.

use crate::moment::{Moment, SLOTS, SlotLevels, contains, slots};
use crate::time::Time;

/// How every watched channel has behaved so far.
pub struct ChannelActivity {
    pub levels: SlotLevels,
    /// The set of the slots that have had an edge.
    pub active: u64,
    histories: [EdgeHistory; SLOTS],
}

/// How one channel has behaved so far.
#[derive(Clone, Copy)]
struct EdgeHistory {
    /// The set of the slots that made the same change every time that this channel changed.
    followers: u64,
    edges: u64,
    last_edge: Time,
    /// The least and the most time from one edge to the next.
    shortest: Time,
    longest: Time,
}

impl EdgeHistory {
    const NEW: Self = Self {
        followers: !0,
        edges: 0,
        last_edge: Time::ZERO,
        shortest: Time::MAX,
        longest: Time::ZERO,
    };

    fn add_edge(&mut self, time: Time) {
        if self.edges > 0 {
            self.shortest = self.shortest.min(time - self.last_edge);
            self.longest = self.longest.max(time - self.last_edge);
        }
        self.edges += 1;
        self.last_edge = time;
    }
}

impl ChannelActivity {
    pub fn new() -> Self {
        Self { levels: SlotLevels::default(), active: 0, histories: [EdgeHistory::NEW; SLOTS] }
    }

    /// Takes the next moment. Returns the set of the slots that rose, and the set that fell.
    #[inline]
    pub fn see(&mut self, Moment { time, levels }: Moment) -> (u64, u64) {
        let before = std::mem::replace(&mut self.levels, levels);
        for alike in [levels.high & !before.high, levels.low & !before.low] {
            slots(alike).for_each(|slot| self.histories[slot].followers &= alike);
        }
        let (rose, fell) = before.edges(levels);
        slots(rose | fell).for_each(|slot| self.histories[slot].add_edge(time));
        self.active |= rose | fell;
        (rose, fell)
    }

    /// Whether two channels have been the same so far, as one net is when it appears in two scopes.
    pub fn are_copies(&self, a: usize, b: usize) -> bool {
        contains(self.histories[a].followers, b) && contains(self.histories[b].followers, a)
    }

    /// Whether another channel has been the same as this one so far. The two may still differ
    /// later.
    pub fn has_copy(&self, slot: usize) -> bool {
        slots(self.histories[slot].followers).any(|it| it != slot && self.are_copies(slot, it))
    }

    /// Whether a channel is a free-running clock or a bit of a counter. Such a channel can look
    /// like a valid ID in every transaction, but it carries no data.
    pub fn is_square_wave(&self, slot: usize) -> bool {
        let EdgeHistory { edges, shortest, longest, .. } = self.histories[slot];
        edges >= 16 && longest < shortest + shortest
    }
}
