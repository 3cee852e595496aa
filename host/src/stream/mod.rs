//! Showing a series of frames: every one, at a fixed rate, or only the newest.

mod feed;
mod format;

use std::fmt;
use std::time::Duration;

use ht162x_spec::Ram;

use crate::{Error, Lcd, Mismatch, Transport};
use feed::{Feed, Item};
pub use format::{Format, FrameError};

/// How long a source may keep the stream waiting before the board is looked after.
const LULL: Duration = Duration::from_millis(100);

/// How a [`Stream`] shows its frames. By default: every one, in order, as fast as the bus goes.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Pace {
    /// The time from one frame to the next.
    pub period: Option<Duration>,
    /// Skips to the newest frame whenever the last is on the glass.
    pub newest: bool,
    /// Reads each frame back before the next is sent.
    pub verify: bool,
}

/// What one [`Stream::step`] came to.
#[derive(Debug)]
#[non_exhaustive]
pub enum Step<E> {
    /// A frame was sent, or a little time passed.
    Going,
    /// A frame read back wrong.
    Differs(Vec<Mismatch>),
    /// The source failed. The frames before that were sent.
    Failed(E),
    /// The source has no more.
    Ended,
}

/// Frames on their way from a source to a board, in constant memory.
pub struct Stream<E> {
    feed: Feed<E>,
    pace: Pace,
    /// When the next frame may go, on the transport's clock.
    due: Duration,
    confirmed_before: u64,
}

impl<E: Send + 'static> Stream<E> {
    /// Begins to read `frames`, on another thread.
    pub fn new<T: Transport>(
        lcd: &mut Lcd<T>,
        frames: impl Iterator<Item = Result<Vec<Ram>, E>> + Send + 'static,
        pace: Pace,
    ) -> Self {
        lcd.link.first_confirmed = None;
        let feed = Feed::spawn(frames, pace.newest);
        Self { feed, pace, due: Duration::ZERO, confirmed_before: lcd.confirmed() }
    }

    /// Sends the next frame if it is there and due, and returns soon in any case. After the last
    /// step, [`Lcd::flush`] waits for the glass.
    pub fn step<T: Transport>(&mut self, lcd: &mut Lcd<T>) -> Result<Step<E>, Error> {
        let early = self.due.saturating_sub(lcd.transport().now());
        if !early.is_zero() {
            return lcd.wait(early.min(LULL)).map(|()| Step::Going);
        }
        let frame = match self.feed.take(LULL) {
            None => return lcd.flush().map(|()| Step::Going),
            Some(Item::Ended) => return Ok(Step::Ended),
            Some(Item::Failed(error)) => return Ok(Step::Failed(error)),
            Some(Item::Frame(frame)) => frame,
        };
        if let Some(period) = self.pace.period {
            // Lateness of less than a period is made up, and more is forgotten.
            let (now, next) = (lcd.transport().now(), self.due.saturating_add(period));
            self.due =
                if next > now && !self.due.is_zero() { next } else { now.saturating_add(period) };
        }
        lcd.queue(&frame)?;
        if self.pace.newest {
            lcd.flush()?;
        }
        let mismatches = if self.pace.verify { lcd.verify()? } else { Vec::new() };
        Ok(if mismatches.is_empty() { Step::Going } else { Step::Differs(mismatches) })
    }

    /// How it has gone so far.
    pub fn summary<T: Transport>(&self, lcd: &Lcd<T>) -> Summary {
        let frames = lcd.confirmed() - self.confirmed_before;
        let elapsed =
            lcd.link.first_confirmed.map_or(Duration::ZERO, |first| lcd.transport().now() - first);
        let rate = if elapsed.is_zero() { 0.0 } else { frames as f64 / elapsed.as_secs_f64() };
        let limit = 1.0 / lcd.settings().chip.frame_time().as_secs_f64();
        Summary { frames, skipped: self.feed.skipped(), elapsed, rate, limit }
    }
}

/// How a stream went.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Summary {
    /// Frames that the board has confirmed.
    pub frames: u64,
    /// Frames that gave way to a newer one.
    pub skipped: u64,
    /// The time since the first began, on the transport's clock.
    pub elapsed: Duration,
    /// Frames a second.
    pub rate: f64,
    /// The datasheet's limit, for frames in which every nibble changes. Smaller changes go faster.
    pub limit: f64,
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { frames, skipped, elapsed, rate, limit } = *self;
        let (plural, share) = (if frames == 1 { "" } else { "s" }, 100.0 * rate / limit);
        write!(f, "{frames} frame{plural} in {elapsed:.1?}: {rate:.1} a second, ")?;
        write!(f, "{share:.1}% of the limit of {limit:.0} for whole frames")?;
        if skipped > 0 {
            write!(f, "; {skipped} skipped")?;
        }
        Ok(())
    }
}
