//! Recognises RD: the channel that clocks nibbles out after an address, and otherwise rests while
//! CS is low. Channels are slots here, and sets of them are bit masks.

use std::collections::VecDeque;

use ht162x_spec::bus::{ID_BITS, ID_READ, ID_WRITE, NIBBLE_BITS};

use super::edges::Edges;
use super::traffic::{Fit, HEAD_BITS, PLENTY};
use crate::reel::Reel;
use crate::source::{Levels, Moment, SLOTS, Step, slots};
use crate::{CaptureError, Chosen};

/// How one channel's pulses within transactions fit those of RD.
#[derive(Clone, Copy, Default)]
struct Pulses {
    /// Since WR last rose or CS fell.
    run: u32,
    nibbles: u64,
    /// Those where no read can be.
    stray: u64,
}

pub struct ReadClock {
    /// CS, WR and DATA, each as a set.
    bus: [u64; 3],
    candidates: u64,
    /// Follows only the candidates, which mostly rest.
    edges: Edges,
    levels: Levels,
    channels: [Pulses; SLOTS],
    selected: bool,
    clocks: u64,
    id: u8,
    /// The channels that have changed where a read can be, since WR last rose.
    stirring: u64,
}

impl ReadClock {
    pub fn new(bus: [usize; 3], candidates: u64) -> Self {
        Self {
            bus: bus.map(|slot| 1 << slot),
            candidates,
            edges: Edges::new(),
            levels: Levels::default(),
            channels: [Pulses::default(); SLOTS],
            selected: false,
            clocks: 0,
            id: 0,
            stirring: 0,
        }
    }

    /// Nothing, where a stream has paused before any read.
    pub fn search(mut self, reel: &mut Reel) -> Result<Option<Fit<usize>>, CaptureError> {
        let paused = loop {
            match reel.look()? {
                Step::Moment(moment) => self.see(moment),
                step => break matches!(step, Step::Pause),
            }
            if self.reading(PLENTY).is_some_and(|slot| self.edges.is_unique(slot)) {
                break false;
            }
        };
        let fits = |&slot: &usize| self.channels[slot].nibbles > self.channels[slot].stray;
        let mut fitting = slots(self.candidates).filter(fits);
        let Some(first) = fitting.next() else { return Ok((!paused).then_some(Fit::Nothing)) };
        let rival = fitting.find(|&slot| !self.edges.are_copies(first, slot));
        Ok(Some(rival.map_or(Fit::One(first), |rival| Fit::Both(first, rival))))
    }

    #[inline]
    fn see(&mut self, Moment { time, levels }: Moment) {
        let [cs, wr, data] = self.bus;
        let (rose, fell) = std::mem::replace(&mut self.levels, levels).edges(levels);
        self.edges.see(Moment { time, levels: levels.only(self.candidates) });
        if fell & cs != 0 {
            (self.selected, self.clocks, self.id) = (true, 0, 0);
        }
        self.selected &= levels.low & cs != 0;
        if !self.selected || rose & wr != 0 {
            slots(std::mem::take(&mut self.stirring)).for_each(|slot| self.channels[slot].run = 0);
        }
        if !self.selected {
            return;
        }
        if rose & wr != 0 {
            if self.clocks < u64::from(ID_BITS) {
                self.id = self.id << 1 | u8::from(levels.high & data != 0);
            }
            self.clocks += 1;
        }
        let data_bits = self.clocks.checked_sub(HEAD_BITS.into());
        let may_read = [ID_READ, ID_WRITE].contains(&self.id)
            && data_bits.is_some_and(|bits| bits % u64::from(NIBBLE_BITS) == 0);
        if may_read {
            self.stirring |= (rose | fell) & self.candidates;
        }
        for slot in slots(rose & self.candidates) {
            let channel = &mut self.channels[slot];
            if may_read {
                channel.run = (channel.run + 1) % NIBBLE_BITS;
                channel.nibbles += u64::from(channel.run == 0);
            } else {
                channel.stray += 1;
            }
        }
    }

    /// A channel that may be reading now, has read so many nibbles, and has done nothing else.
    fn reading(&self, nibbles: u64) -> Option<usize> {
        let fits = |pulses: Pulses| pulses.nibbles >= nibbles && pulses.stray == 0;
        slots(self.stirring).find(|&slot| fits(self.channels[slot]))
    }
}

/// Waits for RD as a stream is played, and holds back what may turn out to be the first read.
pub struct Lookout {
    clock: ReadClock,
    /// What each slot would be reported as.
    choices: Vec<Chosen>,
    held: VecDeque<Moment>,
    holding: bool,
    pub found: Option<(usize, Chosen)>,
}

impl Lookout {
    const MOST_HELD: usize = 4096;

    pub fn new(clock: ReadClock, choices: Vec<Chosen>) -> Self {
        Self { clock, choices, held: VecDeque::new(), holding: false, found: None }
    }

    pub fn play(&mut self, reel: &mut Reel) -> Result<Option<Moment>, CaptureError> {
        while self.holding || self.held.is_empty() {
            let Some(moment) = reel.play()? else { break };
            self.held.push_back(moment);
            if self.found.is_none() {
                self.clock.see(moment);
                self.found = self.clock.reading(1).map(|slot| (slot, self.choices[slot].clone()));
            }
            self.holding = self.found.is_none()
                && self.clock.reading(0).is_some()
                && self.held.len() < Self::MOST_HELD;
        }
        self.holding = false;
        Ok(self.held.pop_front())
    }
}
