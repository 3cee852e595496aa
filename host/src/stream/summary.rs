//! The statistics of a stream.

use std::fmt;
use std::time::Duration;

/// A shorter stream prints no rate, because the USB bridge holds each confirmation for up to 16 ms.
const SHORTEST_TIMED: Duration = Duration::from_millis(50);

/// The counts and the frame rate of a [`Stream`](super::Stream). It prints as one line.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Summary {
    /// Frames that the board has confirmed.
    pub frames: u64,
    /// Frames that were dropped in favour of a newer one.
    pub skipped: u64,
    /// Frames whose read-back was lost on the line, when the next was already written.
    pub unverified: u64,
    /// The time since the first frame began, on the transport's clock.
    pub elapsed: Duration,
    /// Frames a second; 0 before the second frame.
    pub rate: f64,
    /// The datasheet's limit, for frames in which every nibble changes. Smaller changes go faster.
    pub limit: f64,
    /// Every frame changed most of the RAM, so `limit` applies to this stream.
    pub(super) whole: bool,
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { frames, skipped, unverified, elapsed, rate, limit, whole } = *self;
        write!(f, "{frames} frame{}", if frames == 1 { "" } else { "s" })?;
        if frames > 1 && elapsed >= SHORTEST_TIMED {
            write!(f, " in {elapsed:.1?}: {rate:.1} a second")?;
            if whole && rate <= limit {
                write!(
                    f,
                    ", {:.1}% of the limit of {limit:.0} for whole frames",
                    100.0 * rate / limit
                )?;
            }
        }
        if skipped > 0 {
            write!(f, "; {skipped} skipped")?;
        }
        if unverified > 0 {
            write!(f, "; {unverified} not verified, as the line lost their read-back")?;
        }
        Ok(())
    }
}
