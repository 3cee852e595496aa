//! Showing a series of frames: every one, at a fixed rate, or only the newest.

mod format;
mod frame_queue;
mod read_backs;
mod summary;

use std::time::Duration;

use ht162x_spec::{Command, Ram};

use crate::{Error, Lcd, Mismatch, Transport};
pub use format::{Format, FrameError, scroll};
use frame_queue::{FrameQueue, SourceItem};
use read_backs::ReadBacks;
pub use summary::Summary;

/// The longest wait for the source before the link is served again.
const SOURCE_TIMEOUT: Duration = Duration::from_millis(100);
/// The shortest wait for the bus. Without it, a bus that is almost free would be polled endlessly.
const SHORTEST_WAIT: Duration = Duration::from_micros(5);

/// The options of a [`Stream`]. By default it shows every frame, in order, as fast as the bus
/// allows.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Pace {
    /// The time from one frame to the next.
    pub period: Option<Duration>,
    /// Skips to the newest frame whenever the bus is about to finish the last.
    pub newest: bool,
    /// Reads each frame back before the next is written. The next few are on their way meanwhile.
    pub verify: bool,
    /// Goes on reading the source after a [`Step::Failed`].
    pub keep_going: bool,
    /// Feeds the watchdog with each frame, so that it runs out when the source stalls.
    pub feed: bool,
}

/// The outcome of one call of [`Stream::step`].
#[derive(Debug)]
#[non_exhaustive]
pub enum Step<E> {
    /// A frame was sent, or a little time passed.
    Going,
    /// A frame read back wrong. Until the next step, the [`Summary`] ends with that frame.
    Differs(Vec<Mismatch>),
    /// The source failed. The frames before that were sent.
    Failed(E),
    /// The source has no more.
    Ended,
}

/// Shows the frames of an iterator on a board, in constant memory. Call [`step`](Self::step) until
/// it returns [`Step::Ended`].
pub struct Stream<E> {
    queue: FrameQueue<E>,
    pace: Pace,
    /// When the next frame may go, on the transport's clock.
    due: Duration,
    confirmed_before: u64,
    /// How many frames were sent, and how many of them changed most of the RAM.
    sent: (u64, u64),
    read_backs: ReadBacks,
    /// How the source ended. This is reported once every read-back has been compared.
    ending: Option<SourceItem<E>>,
    /// The summary as of the read-back that ended the latest step, which was either a wrong one or
    /// the last one.
    final_summary: Option<Summary>,
}

impl<E: Send + 'static> Stream<E> {
    /// Begins to read `frames`, on another thread.
    pub fn new<T: Transport>(
        lcd: &mut Lcd<T>,
        frames: impl Iterator<Item = Result<Vec<Ram>, E>> + Send + 'static,
        pace: Pace,
    ) -> Self {
        lcd.link.first_confirmed = None;
        Self {
            queue: FrameQueue::spawn(frames, pace),
            pace,
            due: Duration::ZERO,
            confirmed_before: lcd.confirmed(),
            sent: (0, 0),
            read_backs: ReadBacks::default(),
            ending: None,
            final_summary: None,
        }
    }

    /// Sends the next frame if it is available and due. It returns soon in any case. After the last
    /// step, call [`Lcd::flush`] to wait until the last frame is on the glass.
    ///
    /// # Errors
    ///
    /// If a frame does not suit the board, the link fails, or the source panicked. An error that
    /// the source returns is a [`Step::Failed`] instead.
    pub fn step<T: Transport>(&mut self, lcd: &mut Lcd<T>) -> Result<Step<E>, Error> {
        self.final_summary = None;
        if let Some((number, mismatches)) = self.read_backs.compare(lcd)? {
            self.final_summary = Some(self.summary_of(number, lcd));
            return Ok(Step::Differs(mismatches));
        }
        if self.ending.is_none() && !self.read_backs.are_enough(lcd) {
            self.advance(lcd)?;
        } else {
            self.read_backs.await_oldest(lcd)?;
        }
        match self.ending.take_if(|_| self.read_backs.is_empty()) {
            None => Ok(Step::Going),
            Some(SourceItem::Failed(error)) => Ok(Step::Failed(error)),
            Some(SourceItem::Panicked) => {
                self.ending = Some(SourceItem::Panicked);
                lcd.flush().and(Err(Error::SourcePanicked))
            }
            Some(_) => {
                self.stop();
                self.final_summary = self.pace.verify.then(|| self.summary(lcd));
                Ok(Step::Ended)
            }
        }
    }

    /// Stops taking frames from the source. Further steps compare the read-backs that are still in
    /// flight, and then end.
    pub fn stop(&mut self) {
        self.ending.get_or_insert(SourceItem::Ended);
    }

    fn advance<T: Transport>(&mut self, lcd: &mut Lcd<T>) -> Result<(), Error> {
        let early = self.due.saturating_sub(lcd.transport().now());
        let busy = if self.pace.newest { lcd.link.until_free() } else { Duration::ZERO };
        let early = if busy.is_zero() { early } else { early.max(busy).max(SHORTEST_WAIT) };
        if !early.is_zero() {
            return lcd.wait(early.min(SOURCE_TIMEOUT));
        }
        let frame = match self.queue.take(SOURCE_TIMEOUT) {
            None => return lcd.flush(),
            Some(SourceItem::Frame(frame)) => frame,
            ending => {
                self.ending = ending;
                return Ok(());
            }
        };
        if let Some(period) = self.pace.period {
            // A delay of less than one period is made up. After a longer delay the schedule starts
            // again.
            let now = lcd.transport().now();
            let next = self.due.saturating_add(period);
            self.due =
                if next > now && !self.due.is_zero() { next } else { now.saturating_add(period) };
        }
        let changed = lcd.push_frame(&frame)?;
        self.sent.0 += 1;
        self.sent.1 += u64::from(2 * changed > lcd.settings().chip.family().nibbles());
        if self.pace.feed {
            lcd.push_commands(lcd.to(), &[Command::ClrWdt])?;
        }
        if self.pace.verify {
            self.read_backs.begin(lcd)?;
        }
        lcd.dispatch()
    }

    /// The stream's counts and frame rate so far.
    pub fn summary<T: Transport>(&self, lcd: &Lcd<T>) -> Summary {
        let frames = lcd.confirmed() - self.confirmed_before;
        self.final_summary.unwrap_or_else(|| self.summary_of(frames, lcd))
    }

    fn summary_of<T: Transport>(&self, frames: u64, lcd: &Lcd<T>) -> Summary {
        let now = lcd.transport().now();
        let elapsed = now.saturating_sub(lcd.link.first_confirmed.unwrap_or(now));
        let rate = if elapsed.is_zero() || frames < 2 {
            0.0
        } else {
            frames as f64 / elapsed.as_secs_f64()
        };
        let limit = 1.0 / lcd.settings().chip.frame_time().as_secs_f64();
        let skipped = self.queue.skipped();
        let unverified = self.read_backs.missed;
        Summary {
            frames,
            skipped,
            unverified,
            elapsed,
            rate,
            limit,
            whole: self.sent.0 == self.sent.1,
        }
    }
}
