//! Recognises CS, WR and DATA by what they do.

use super::activity::ChannelActivity;
use super::catalogue::SlotNames;
use super::transactions::{ENOUGH_TRANSACTIONS, TransactionTally};
use crate::error::CaptureError;
use crate::moment::{Moment, contains, slots};
use crate::time::Time;

/// With more active channels than this, some three may fit by chance for a while. No choice is then
/// made early.
const MOST_ACTIVE_FOR_EARLY_CHOICE: u32 = 8;
/// How many valid transactions an early choice needs, unless the fit is flawless and no other
/// channel is active.
const TRANSACTIONS_FOR_EARLY_CHOICE: u64 = 8;

/// Which slots the traffic shows to be CS, WR and DATA.
pub enum BusFit {
    Nothing,
    One([usize; 3]),
    /// Two of the fits, of which there may be more.
    Several([usize; 3], [usize; 3]),
}

impl BusFit {
    /// The error for a fit that is not [`One`](Self::One).
    pub fn error(&self, names: &SlotNames) -> CaptureError {
        names.unclear(match *self {
            Self::Several(a, b) => {
                format!("the traffic fits both {} and {}", names.bus(a), names.bus(b))
            }
            _ => format!("neither the names nor any HT162x traffic show {}", names.unsettled_pins),
        })
    }
}

/// Which pins a search assumes to have been recorded upside down.
#[derive(Clone, Copy, PartialEq)]
pub enum Inversion {
    None,
    Cs,
    All,
}

/// Tries every three channels as CS, WR and DATA.
///
/// The result is final after [`ENOUGH_TRANSACTIONS`], or at the end of the file. A live stream
/// cannot wait that long, so it starts with the [`early_choice`](Self::early_choice). If the final
/// result is another bus, both are reported. A file then gives the same error as the stream.
pub struct BusSearch {
    /// For each of CS, WR and DATA, the set of the slots that may be that pin.
    options: [u64; 3],
    inversion: Inversion,
    /// Indexed by the slot of CS, and then by the slot of WR.
    tallies: Vec<Vec<TransactionTally>>,
    activity: ChannelActivity,
    /// The set of the options for CS that have become active, and still are.
    selected: u64,
    last_time: Option<Time>,
    early_choice: Option<[usize; 3]>,
    is_finished: bool,
}

/// Three slots that could be CS, WR and DATA, and how well they fit.
#[derive(Clone, Copy)]
struct PlausibleBus {
    slots: [usize; 3],
    valid_transactions: u64,
    /// Whether its WR ever pauses. A system clock does not.
    wr_pauses: bool,
    /// The set of the slots that were high whenever this bus was clocked.
    always_high: u64,
}

impl PlausibleBus {
    fn score(&self) -> (u64, bool) {
        (self.valid_transactions, self.wr_pauses)
    }

    /// Whether a fit that scores no better leaves a doubt. It does if it scores the same, or if it
    /// looks like a second chip rather than a coincidence.
    fn is_rivalled_by(&self, other: &Self) -> bool {
        let takes_turns = contains(other.always_high, self.slots[0]);
        let has_own_pins = other.slots[0] != self.slots[0] && other.slots[1] != self.slots[1];
        let is_nearly_as_busy = other.valid_transactions * 2 >= self.valid_transactions;
        other.score() == self.score() || takes_turns || has_own_pins && is_nearly_as_busy
    }
}

impl BusSearch {
    pub fn new(options: [u64; 3], inversion: Inversion) -> Self {
        let width = slots(options[0] | options[1]).last().map_or(0, |last| last + 1);
        Self {
            options,
            inversion,
            tallies: vec![vec![TransactionTally::NEW; width]; width],
            activity: ChannelActivity::new(),
            selected: 0,
            last_time: None,
            early_choice: None,
            is_finished: false,
        }
    }

    /// Takes the next moment. A moment that it has already seen before a rewind is ignored.
    pub fn see(&mut self, mut moment: Moment) {
        if self.is_finished || self.last_time >= Some(moment.time) {
            return;
        }
        self.last_time = Some(moment.time);
        if self.inversion == Inversion::All {
            moment.levels = moment.levels.inverted(!0);
        }
        let [cs_options, wr_options, data_options] = self.options;
        let (rose, fell) = self.activity.see(moment);
        let (selecting, deselecting, may_stay_selected) = match self.inversion {
            Inversion::Cs => (rose, fell, moment.levels.high),
            _ => (fell, rose, moment.levels.low),
        };

        let mut transaction_ended = false;
        for cs in slots(deselecting & self.selected) {
            self.tallies[cs].iter_mut().for_each(|tally| transaction_ended |= tally.deselect());
        }
        for cs in slots(selecting & cs_options) {
            self.tallies[cs].iter_mut().for_each(TransactionTally::select);
        }
        self.selected = (self.selected | selecting & cs_options) & may_stay_selected;
        for wr in slots(rose & wr_options) {
            for cs in slots(self.selected) {
                for data in slots(self.tallies[cs][wr].clock(moment.levels.high) & data_options) {
                    self.is_finished |= self.is_beyond_doubt([cs, wr, data]);
                }
            }
        }
        if transaction_ended && self.early_choice.is_none() {
            self.early_choice = self.clear_fit();
        }
    }

    pub fn is_finished(&self) -> bool {
        self.is_finished
    }

    /// The first bus that was clear enough to start reading a stream with.
    pub fn early_choice(&self) -> Option<[usize; 3]> {
        self.early_choice
    }

    /// Makes the best fit so far the early choice, if it has ended a transaction. Returns that fit.
    pub fn choose_now(&mut self) -> BusFit {
        let fit = self.best_fit();
        if let BusFit::One(bus @ [cs, wr, _]) = fit
            && self.tallies[cs][wr].ended > 0
        {
            self.early_choice.get_or_insert(bus);
        }
        fit
    }

    /// The result, once the search or the file has ended.
    pub fn result(&self) -> BusFit {
        match (self.best_fit(), self.early_choice) {
            (BusFit::One(best), Some(early)) if best != early => BusFit::Several(best, early),
            (fit, _) => fit,
        }
    }

    /// How well a bus fits, for comparing the results of two searches. Greater is better.
    pub fn quality(&self, [cs, wr, data]: [usize; 3]) -> (u64, bool) {
        let tally = &self.tallies[cs][wr];
        (tally.valid[data], tally.is_flawless(data))
    }

    /// Channels that are copies so far may still differ later, so a bus with a copy is not final.
    fn is_beyond_doubt(&self, bus @ [cs, wr, data]: [usize; 3]) -> bool {
        let tally = &self.tallies[cs][wr];
        tally.valid[data] >= ENOUGH_TRANSACTIONS
            && tally.is_plausible(data)
            && !self.activity.is_square_wave(data)
            && !bus.iter().any(|&slot| self.activity.has_copy(slot))
    }

    /// The best fit so far, if it is unlikely to be a coincidence.
    fn clear_fit(&self) -> Option<[usize; 3]> {
        let activity = &self.activity;
        if activity.active.count_ones() > MOST_ACTIVE_FOR_EARLY_CHOICE {
            return None;
        }
        let BusFit::One(bus @ [cs, wr, data]) = self.best_fit() else { return None };
        let tally = &self.tallies[cs][wr];
        let is_pin = |slot| bus.iter().any(|&pin| activity.are_copies(pin, slot));
        let is_clear = if tally.is_flawless(data) && slots(activity.active).all(is_pin) {
            tally.ended > 0
        } else {
            tally.valid[data] >= TRANSACTIONS_FOR_EARLY_CHOICE
                && !activity.is_square_wave(cs)
                && !activity.is_square_wave(wr)
        };
        is_clear.then_some(bus)
    }

    fn best_fit(&self) -> BusFit {
        let [cs_options, wr_options, data_options] = self.options;
        let activity = &self.activity;
        let mut buses = Vec::new();
        for cs in slots(cs_options & activity.active) {
            for wr in slots(wr_options & activity.active) {
                let tally = &self.tallies[cs][wr];
                let fits =
                    |&data: &usize| tally.is_plausible(data) && !activity.is_square_wave(data);
                buses.extend(slots(data_options).filter(fits).map(|data| PlausibleBus {
                    slots: [cs, wr, data],
                    valid_transactions: tally.valid[data],
                    wr_pauses: !activity.is_square_wave(wr),
                    // With an inverted CS, a high is no sign that a chip rests.
                    always_high: if self.inversion == Inversion::Cs {
                        0
                    } else {
                        tally.always_high
                    },
                }));
            }
        }
        buses.sort_by_key(|bus| std::cmp::Reverse(bus.score()));
        let Some(&best) = buses.first() else { return BusFit::Nothing };
        let is_copy = |bus: &PlausibleBus| {
            bus.slots.iter().zip(best.slots).all(|(&a, b)| activity.are_copies(a, b))
        };
        let rival = buses.iter().find(|bus| best.is_rivalled_by(bus) && !is_copy(bus));
        rival.map_or(BusFit::One(best.slots), |rival| BusFit::Several(best.slots, rival.slots))
    }
}
