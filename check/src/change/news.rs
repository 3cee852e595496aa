//! One line's worth of what a follower reports.

use super::image::Change;
use super::marks::Marks;
use super::reading::Reading;
use crate::Time;

/// Something new on the display: an image of the RAM, or what a panel reads.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum News {
    /// The RAM holds a new image.
    Change(Change),
    /// The panel shows something new, or has gone dark or lit. A change of bits that the panel
    /// lacks gives no reading.
    Reading(Reading),
}

impl News {
    /// Whether it only repeats an earlier line, because a heartbeat was due.
    pub fn is_heartbeat(&self) -> bool {
        self.marks().heartbeat.is_some()
    }

    /// Marks it as something that is not known to have lasted the settle time.
    pub fn mark_unsettled(&mut self) {
        match self {
            Self::Change(change) => change.settled = false,
            Self::Reading(reading) => reading.settled = false,
        }
    }

    pub(crate) fn marks(&self) -> Marks<'_> {
        match self {
            Self::Change(change) => change.marks(),
            Self::Reading(reading) => reading.marks(),
        }
    }

    pub(super) fn set_silence(&mut self, silent: Time, is_heartbeat: bool) {
        let fields = match self {
            Self::Change(it) => (&mut it.silent, &mut it.is_heartbeat),
            Self::Reading(it) => (&mut it.silent, &mut it.is_heartbeat),
        };
        *fields.0 = Some(silent);
        *fields.1 = is_heartbeat;
    }
}
