//! Finds a pin that stops moving after good traffic, as when a wire comes loose.
//!
//! A CS that stays high is not reported. It looks the same as traffic for another chip.

use super::code::Code;
use super::finding::Finding;
use crate::{Level, Sample, Time};

/// More clocks than the longest useful transaction has: a write of all 64 addresses takes 265.
const LONGEST_TRANSACTION: u64 = 512;
/// So many transactions in a row with no content are no accident.
const MANY_TRANSACTIONS: u64 = 3;
/// The clocks of the shortest transaction that has content.
const SHORTEST_TRANSACTION: u64 = 12;

/// Counts what the pins have done since the last transaction that had content.
#[derive(Default)]
pub struct DeadPinCheck {
    previous: Option<Sample>,
    /// When that transaction ended. `None` until there has been one.
    since: Option<Time>,
    cs_falls: u64,
    /// The rises of WR while CS was low.
    clocks: u64,
    /// The changes of DATA while CS was low.
    data_changes: u64,
}

impl DeadPinCheck {
    #[inline]
    pub fn push(&mut self, sample: Sample) {
        let Some(before) = self.previous.replace(sample) else { return };
        if sample.cs == Level::Low {
            self.cs_falls += u64::from(before.cs == Level::High);
            self.clocks += u64::from(before.wr == Level::Low && sample.wr == Level::High);
            self.data_changes += u64::from(before.data != sample.data);
        }
    }

    /// Starts to count again, after a transaction with content that ended at this time.
    pub fn restart(&mut self, time: Time) {
        *self = Self { previous: self.previous, since: Some(time), ..Self::default() };
    }

    /// The finding, if a pin has been still until the end of the recording.
    pub fn finding(&self) -> Option<Finding> {
        let has_many = self.cs_falls >= MANY_TRANSACTIONS;
        let pin = if self.cs_falls <= 1 && self.clocks > LONGEST_TRANSACTION {
            "CS"
        } else if has_many && self.clocks <= 1 && self.data_changes >= self.cs_falls {
            "WR"
        } else if has_many
            && self.clocks >= MANY_TRANSACTIONS * SHORTEST_TRANSACTION
            && self.data_changes <= 1
        {
            "DATA"
        } else {
            return None;
        };
        let since = self.since?;
        let observed =
            format!("{pin} is stuck after the last good transaction, while the other pins move");
        let fix = "check its wire and its probe, and that nothing else takes the pin over";
        Some(Finding::new(Code::StuckPin, since, observed, fix))
    }
}
