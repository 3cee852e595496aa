//! Finds the moments at which a control pin is `x`, so that the chip's behaviour cannot be told.

use super::code::Code;
use super::finding::Findings;
use crate::{Level, Sample, Time};

/// Follows CS, WR and RD through their unknown levels.
///
/// An `x` on CS before its first known level, or after its last, is only where the recording begins
/// or ends, unless WR clocks meanwhile. An `x` on a clock matters only while CS is low.
#[derive(Default)]
pub struct UnknownLevels {
    previous: Option<Sample>,
    cs_was_known: bool,
    /// When CS became unknown, until that has been reported.
    cs_unknown_since: Option<Time>,
}

impl UnknownLevels {
    #[inline]
    pub fn push(&mut self, sample: Sample, out: &mut Findings) {
        let previous = self.previous.replace(sample);
        let has_unknown = [sample.cs, sample.wr, sample.rd].contains(&Level::Unknown);
        if has_unknown || self.cs_unknown_since.is_some() {
            self.review(previous, sample, out);
        }
        self.cs_was_known |= sample.cs != Level::Unknown;
    }

    #[cold]
    fn review(&mut self, previous: Option<Sample>, sample: Sample, out: &mut Findings) {
        if sample.cs == Level::Unknown && previous.is_none_or(|it| it.cs != Level::Unknown) {
            self.cs_unknown_since = Some(sample.time);
        }
        let wr_rises = sample.wr == Level::High && previous.is_some_and(|it| it.wr == Level::Low);
        if sample.cs != Level::Unknown || wr_rises {
            let matters = sample.cs == Level::Unknown || self.cs_was_known;
            if let Some(since) = self.cs_unknown_since.take().filter(|_| matters) {
                report(0, "CS is x, so the chip may have been selected or not", since, out);
            }
        }

        let was_low = previous.is_some_and(|it| it.cs == Level::Low);
        let clocks = [
            (sample.wr, previous.map(|it| it.wr), "WR is x while CS is low, so bits may be lost"),
            (sample.rd, previous.map(|it| it.rd), "RD is x while CS is low, so it may have read"),
        ];
        for (pin, (level, before, observed)) in (1..).zip(clocks) {
            let is_new = !was_low || before != Some(Level::Unknown);
            if sample.cs == Level::Low && level == Level::Unknown && is_new {
                report(pin, observed, sample.time, out);
            }
        }
    }
}

fn report(pin: u8, observed: &str, time: Time, out: &mut Findings) {
    out.count_about(Code::UnknownLevel, pin, time, || {
        (observed, "drive the pin from reset on, and record without gaps")
    });
}
