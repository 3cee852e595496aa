//! Explains a waveform that writes nothing, or that the chip does not understand.

use super::code::Code;
use super::finding::{Finding, Findings};
use crate::Time;
use crate::bus::transaction::{Kind, Transaction};

const CHECK_THE_PINS: &str = "check that WR and DATA are not swapped, that --pins names the right \
                              channels, and that each bit is steady while WR rises, high bit first";

/// Counts the transactions by how much of each the chip understood.
#[derive(Default)]
pub struct TransactionCounts {
    first: Option<Time>,
    first_write: Option<Time>,
    known_ids: u64,
    unknown_ids: u64,
    /// The transactions that carry at least one whole command or nibble.
    effective: u64,
}

impl TransactionCounts {
    pub fn review(&mut self, transaction: &Transaction) {
        self.first.get_or_insert(transaction.start);
        self.effective += u64::from(!transaction.items.is_empty());
        match transaction.kind() {
            Kind::Ignored => self.unknown_ids += 1,
            Kind::Write => {
                self.known_ids += 1;
                self.first_write.get_or_insert(transaction.start);
            }
            _ => self.known_ids += 1,
        }
    }

    /// The time that these findings name.
    pub fn cited_time(&self) -> Option<Time> {
        self.first_write.or(self.first)
    }

    /// The finding for traffic that may not be this chip's at all.
    pub fn not_understood(&self) -> Option<Finding> {
        let observed = if self.unknown_ids > self.known_ids {
            "most transactions begin with no ID that the chip knows"
        } else if self.effective == 0 {
            "no transaction holds a whole command or nibble"
        } else {
            return None;
        };
        Some(Finding::new(Code::NotUnderstood, self.cited_time()?, observed, CHECK_THE_PINS))
    }

    /// The finding for a waveform in which nothing was written. `found` has the other findings.
    pub fn nothing_written(&self, found: &Findings, ends_selected: bool) -> Finding {
        let (why, fix) = if self.unknown_ids > self.known_ids {
            ("as most transactions begin with no ID that the chip knows", CHECK_THE_PINS)
        } else if found.has(Code::PastRam) {
            ("as every write is past its end", "send the address as six bits, high bit first")
        } else if self.first_write.is_some() {
            let fix = "keep CS low for the ID, six address bits and four bits of data";
            ("as no write has a whole nibble", fix)
        } else if ends_selected {
            let fix = "record for longer, and check that CS rises after a write";
            ("before the recording ends with CS low", fix)
        } else if found.has(Code::ReadOnWr) {
            ("and a read is clocked as a write would be", "begin a write with ID 101, not 110")
        } else {
            let fix = "record until the display is updated, or check that the driver sends its \
                       writes (ID 101)";
            ("so the glass shows whatever it held", fix)
        };
        nothing_written(self.cited_time().unwrap_or_default(), why, fix)
    }
}

fn nothing_written(time: Time, why: &str, fix: &str) -> Finding {
    Finding::new(Code::NothingWritten, time, format!("nothing is written to the RAM, {why}"), fix)
}

impl Finding {
    /// The warning `nothing_written`, for a board that has seen transactions but not their IDs.
    #[doc(hidden)]
    pub fn nothing_written(time: Time) -> Self {
        let fix = format!("unless the display was just not updated, {CHECK_THE_PINS}");
        nothing_written(time, "although there are transactions", &fix)
    }
}
