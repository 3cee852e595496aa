//! Groups a file's changes by their time.

use crate::error::{CaptureError, Place};
use crate::limit;
use crate::moment::{Moment, SlotLevels};
use crate::time::Time;

/// Turns a file's times and changes into moments: one for each time at which the levels ended up
/// different. If the file's first time is negative, all times are moved so that it is zero.
#[derive(Default)]
pub struct Timeline {
    /// The levels at the present time, for the reader to change.
    pub levels: SlotLevels,
    now: Option<Time>,
    /// The file's first time in picoseconds if that is negative, and otherwise zero.
    origin: i128,
    /// The levels of the last moment that was given out.
    last_levels: Option<SlotLevels>,
    /// The earliest time that the next moment can have.
    earliest: Time,
    /// Whether the file is known to spread the changes of one time over several lines.
    splits_moments: bool,
    has_split_a_moment: bool,
}

impl Timeline {
    pub fn now(&self) -> Option<Time> {
        self.now
    }

    /// Moves on to a time in picoseconds. Returns the moment before, which is now complete.
    #[inline(always)]
    pub fn advance(
        &mut self,
        ps: i128,
        place: impl FnOnce() -> Place,
    ) -> Result<Option<Moment>, CaptureError> {
        if self.now.is_none() {
            self.origin = ps.min(0);
        }
        let ps = ps.saturating_sub(self.origin);
        if ps < self.now.unwrap_or_default().ps().into() {
            return Err(CaptureError::TimeRunsBackwards { place: place() });
        }
        let time = Time::from_ps(ps.try_into().map_err(|_| limit::DAYS.exceeded(place()))?);
        let moment = if self.now.is_some_and(|now| now < time) { self.complete() } else { None };
        self.splits_moments |= self.now.replace(time) == Some(time);
        Ok(moment)
    }

    /// Returns the present moment, unless no level has changed since the last moment.
    #[inline]
    pub fn complete(&mut self) -> Option<Moment> {
        let has_changed = self.last_levels.replace(self.levels) != Some(self.levels);
        has_changed.then(|| {
            let time = self.now.unwrap_or_default().max(self.earliest);
            self.earliest = time + Time::from_ps(1);
            Moment { time, levels: self.levels }
        })
    }

    /// Completes the present moment at the end of a line that holds a time and its changes, so that
    /// a live stream's last edge need not wait for the next time. A file is read in the same way,
    /// and so gives the same moments.
    ///
    /// If more changes of that time follow after all, they become a moment 1 ps later. Once the
    /// file is known to split moments, each waits for the next time. The first moment always waits.
    #[inline]
    pub fn complete_at_line_end(&mut self) -> Option<Moment> {
        if self.splits_moments || self.last_levels.is_none() {
            return None;
        }
        let moment = self.complete();
        self.earliest = self.earliest.max(self.now.unwrap_or_default() + Time::from_ps(1));
        moment
    }

    /// Notes that more changes of the same time followed on a later line. Once that has happened
    /// twice, or in the first moment, the file is expected to keep doing so.
    pub fn note_split_moment(&mut self) {
        self.splits_moments |= self.last_levels.is_none() || self.has_split_a_moment;
        self.has_split_a_moment = true;
    }
}
