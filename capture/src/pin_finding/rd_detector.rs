//! Recognises an RD that has no telling name, by the first read that it clocks.

use ht162x_spec::bus::{ID_BITS, ID_READ, ID_WRITE, NIBBLE_BITS};

use super::activity::ChannelActivity;
use super::transactions::HEAD_BITS;
use crate::moment::{Moment, SLOTS, SlotLevels, contains, slots};
use crate::time::Time;

/// A window in which no RD has shown itself after this many moments is given up. That bounds how
/// many moments a stream holds back.
const LONGEST_WINDOW: u32 = 4096;

/// Finds the channel that pulses four times for each nibble that is read, and otherwise rests while
/// CS is low.
///
/// RD can pulse only in a *window*: after the address or a whole nibble of a read or a write, and
/// before WR or CS next rises. In a read, any number of nibbles may follow each other. In a write,
/// which is then a read-modify-write, a window holds exactly one.
pub struct RdDetector {
    /// The slots of CS, WR and DATA.
    bus: [usize; 3],
    /// The set of the slots that may be RD.
    options: u64,
    /// Follows only those slots.
    activity: ChannelActivity,
    pulses: [PulseCount; SLOTS],
    levels: SlotLevels,
    is_selected: bool,
    /// The WR clocks of the present transaction, and its ID.
    clocks: u64,
    id: u8,
    /// The set of the options that have changed in the present window.
    changed_in_window: u64,
    /// When the first of them changed, and how many moments have passed since.
    first_change: Time,
    window_length: u32,
    found: Option<FoundRd>,
}

/// The slot of RD, and the time at which its first read began.
#[derive(Clone, Copy)]
pub struct FoundRd {
    pub slot: usize,
    pub since: Time,
}

/// How well one channel's pulses within transactions fit those of RD.
#[derive(Clone, Copy, Default)]
struct PulseCount {
    /// Its pulses in the present window, and when it first changed there.
    in_window: u32,
    first_change: Time,
    /// How many nibbles it could have read.
    nibbles: u64,
    /// How many of its pulses cannot have been part of a read.
    strays: u64,
}

impl RdDetector {
    pub fn new(bus: [usize; 3], options: u64) -> Self {
        Self {
            bus,
            options,
            activity: ChannelActivity::new(),
            pulses: [PulseCount::default(); SLOTS],
            levels: SlotLevels::default(),
            is_selected: false,
            clocks: 0,
            id: 0,
            changed_in_window: 0,
            first_change: Time::ZERO,
            window_length: 0,
            found: None,
        }
    }

    pub fn found(&self) -> Option<FoundRd> {
        self.found
    }

    /// Whether the moment at this time may yet turn out to be part of the first read.
    pub fn is_undecided_about(&self, time: Time) -> bool {
        self.changed_in_window != 0 && time >= self.first_change
    }

    #[inline]
    pub fn see(&mut self, Moment { time, levels }: Moment) {
        let [cs, wr, data] = self.bus;
        let (rose, fell) = std::mem::replace(&mut self.levels, levels).edges(levels);
        self.activity.see(Moment { time, levels: levels.only(self.options) });
        if contains(fell, cs) {
            self.is_selected = true;
            self.clocks = 0;
            self.id = 0;
        }
        self.is_selected &= contains(levels.low, cs);
        if self.changed_in_window != 0 {
            self.window_length += 1;
            if !self.is_selected || contains(rose, wr) || self.window_length == LONGEST_WINDOW {
                self.close_window();
            }
        }
        if !self.is_selected {
            return;
        }
        if contains(rose, wr) {
            if self.clocks < u64::from(ID_BITS) {
                self.id = self.id << 1 | u8::from(contains(levels.high, data));
            }
            self.clocks += 1;
        }
        if (rose | fell) & self.options != 0 {
            self.count_pulses(time, rose & self.options, fell & self.options);
        }
    }

    fn is_in_window(&self) -> bool {
        let data_bits = self.clocks.checked_sub(HEAD_BITS.into());
        [ID_READ, ID_WRITE].contains(&self.id)
            && data_bits.is_some_and(|bits| bits.is_multiple_of(NIBBLE_BITS.into()))
    }

    fn count_pulses(&mut self, time: Time, rose: u64, fell: u64) {
        if !self.is_in_window() {
            return slots(rose).for_each(|slot| self.pulses[slot].strays += 1);
        }
        if self.changed_in_window == 0 {
            self.first_change = time;
            self.window_length = 0;
        }
        let newly_changed = (rose | fell) & !self.changed_in_window;
        slots(newly_changed).for_each(|slot| self.pulses[slot].first_change = time);
        self.changed_in_window |= newly_changed;
        for slot in slots(rose) {
            self.pulses[slot].in_window += 1;
            if self.id == ID_READ && self.pulses[slot].in_window.is_multiple_of(NIBBLE_BITS) {
                self.count_nibble(slot);
            }
        }
    }

    fn close_window(&mut self) {
        for slot in slots(std::mem::take(&mut self.changed_in_window)) {
            match (self.id, std::mem::take(&mut self.pulses[slot].in_window)) {
                (ID_WRITE, NIBBLE_BITS) => self.count_nibble(slot),
                (ID_WRITE, pulses) => self.pulses[slot].strays += u64::from(pulses),
                _ => {}
            }
        }
    }

    /// Takes the channel as RD if it has now read more nibbles than it has made stray pulses.
    fn count_nibble(&mut self, slot: usize) {
        let pulses = &mut self.pulses[slot];
        pulses.nibbles += 1;
        if pulses.nibbles > pulses.strays && !self.activity.is_square_wave(slot) {
            self.found.get_or_insert(FoundRd { slot, since: pulses.first_change });
        }
    }
}
