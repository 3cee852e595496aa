//! Follows the watched channels from change to change, and notes which are copies or clocks.

use crate::Time;
use crate::source::{Levels, Moment, SLOTS, slots};

pub struct Edges {
    pub levels: Levels,
    channels: [History; SLOTS],
}

#[derive(Clone, Copy)]
struct History {
    /// The channels that made the same change each time that this one changed.
    echoes: u64,
    edges: u64,
    last_edge: Time,
    /// The least and most time from one edge to the next.
    shortest: Time,
    longest: Time,
}

impl History {
    const NEW: Self = Self {
        echoes: !0,
        edges: 0,
        last_edge: Time::ZERO,
        shortest: Time::MAX,
        longest: Time::ZERO,
    };

    fn edge(&mut self, time: Time) {
        if self.edges > 0 {
            self.shortest = self.shortest.min(time - self.last_edge);
            self.longest = self.longest.max(time - self.last_edge);
        }
        (self.edges, self.last_edge) = (self.edges + 1, time);
    }
}

impl Edges {
    pub fn new() -> Self {
        Self { levels: Levels::default(), channels: [History::NEW; SLOTS] }
    }

    /// The channels that rose, and those that fell.
    #[inline]
    pub fn see(&mut self, Moment { time, levels }: Moment) -> (u64, u64) {
        let before = std::mem::replace(&mut self.levels, levels);
        for alike in [levels.high & !before.high, levels.low & !before.low] {
            slots(alike).for_each(|slot| self.channels[slot].echoes &= alike);
        }
        let (rose, fell) = before.edges(levels);
        slots(rose | fell).for_each(|slot| self.channels[slot].edge(time));
        (rose, fell)
    }

    /// Whether two channels have been the same so far, as one net is in two scopes.
    pub fn are_copies(&self, a: usize, b: usize) -> bool {
        self.channels[a].echoes >> b & self.channels[b].echoes >> a & 1 == 1
    }

    /// Copies may yet part, so only the end of the file settles a channel that has one.
    pub fn is_unique(&self, slot: usize) -> bool {
        slots(self.channels[slot].echoes)
            .all(|other| other == slot || !self.are_copies(slot, other))
    }

    /// A clock or a counter's bit. It can spell an ID every time, but carries no data.
    pub fn is_square_wave(&self, slot: usize) -> bool {
        let History { edges, shortest, longest, .. } = self.channels[slot];
        edges >= 16 && longest < shortest + shortest
    }
}
