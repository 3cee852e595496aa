//! Follows a capture that is still being recorded.

use std::cell::{Cell, RefCell};
use std::io::{self, Cursor, ErrorKind, Read};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use crate::Time;
use crate::capture::{Capture, Selection};
use crate::checker::error::CheckError;
use crate::checker::report::Report;
use crate::review::{Ending, Review};

/// How often a wait for input is interrupted, to print what has settled and to see if it should stop.
const TICK: Duration = Duration::from_millis(50);

/// How far an analyser's output may lag its pins. An analyser says nothing while they rest, so any
/// longer silence is taken as time that has passed on the bus.
const LAG: Duration = Duration::from_secs(1);

impl<'a> Review<'a> {
    /// Like [`run`](Self::run), for a pipe that may stay open. Whenever the pipe has to be waited
    /// for, the outputs have been given everything that is known.
    ///
    /// `start` makes the review once the pins are found. `stop` is called many times a second, with
    /// the time spent waiting so far, and ends the capture there by returning true. A last image
    /// that has not settled is then left out, because it may be half a frame.
    ///
    /// # Errors
    ///
    /// As for `run`, or the error of `start`.
    pub fn follow<E: From<CheckError>>(
        pipe: impl Read + Send + 'static,
        selection: &Selection,
        start: impl FnOnce(&Capture) -> Result<Self, E>,
        stop: impl Fn(Duration) -> bool,
    ) -> Result<Report, E> {
        let review: RefCell<Option<Self>> = RefCell::new(None);
        let waited = Cell::new(Duration::ZERO);
        let failure = Cell::new(None);
        let mut silence = PipeSilence::default();
        let pipe = Pipe::new(pipe, |wait| {
            waited.set(waited.get() + wait);
            let printed = review.borrow_mut().as_mut().map(|review| silence.extend(review, wait));
            let Some(Err(error)) = printed else { return !stop(waited.get()) };
            failure.set(Some(error));
            false
        });
        let mut capture = Capture::from_reader(pipe, selection).map_err(CheckError::from)?;
        review.borrow_mut().insert(start(&capture)?).begin(&capture).map_err(CheckError::Output)?;

        let ended = capture.try_for_each(|sample| {
            let sample = sample?;
            let mut review = review.borrow_mut();
            review.as_mut().map_or(Ok(()), |review| review.push(sample)).map_err(CheckError::Output)
        });
        // Ctrl-C also ends the program that writes the pipe, perhaps a moment before it reaches us.
        let was_stopped = || {
            thread::sleep(2 * TICK);
            stop(waited.get())
        };
        match failure.take().map(CheckError::Output).or(ended.err()) {
            // A stop may cut a line short.
            Some(CheckError::Capture(_)) if was_stopped() => {}
            Some(error) => return Err(error.into()),
            None => {}
        }
        let review = review.take().ok_or(CheckError::NoTransactions)?;
        let is_stopped = review.has_unsettled_image() && was_stopped();
        Ok(review.finish(&capture, if is_stopped { Ending::Stopped } else { Ending::Complete })?)
    }
}

/// How long the pipe has been waited for since it last gave a sample.
#[derive(Default)]
struct PipeSilence {
    since: Time,
    length: Duration,
}

impl PipeSilence {
    /// Counts a further wait, and prints whatever the silence has settled.
    fn extend(&mut self, review: &mut Review, wait: Duration) -> io::Result<()> {
        if self.since != review.now {
            *self = Self { since: review.now, length: Duration::ZERO };
        }
        self.length += wait;
        // Within a transaction it is the pipe that has stalled, and not the bus that rests.
        let rest = self.length.checked_sub(LAG).filter(|_| !review.checker.is_selected());
        (review.stall_observer)(self.length >= LAG && review.checker.is_within_transaction());
        let steady_until = review.now + rest.unwrap_or_default().into();
        review.advance(steady_until, review.now + self.length.into())?;
        review.pause(rest.is_some())
    }
}

/// A reader that calls `go_on` before and during each wait, with the time waited since the last
/// call, and ends if that returns false.
struct Pipe<F> {
    blocks: Receiver<io::Result<Vec<u8>>>,
    block: Cursor<Vec<u8>>,
    go_on: F,
    wait: Duration,
    ended: bool,
}

impl<F> Pipe<F> {
    /// A blocking read cannot be cancelled, so a thread does the reading. After a stop, the thread
    /// ends when its next read returns.
    fn new(mut reader: impl Read + Send + 'static, go_on: F) -> Self {
        let (sender, blocks) = mpsc::sync_channel(4);
        thread::spawn(move || {
            let mut buffer = vec![0; 64 << 10];
            loop {
                let block = match reader.read(&mut buffer) {
                    Ok(0) => return,
                    Err(error) if error.kind() == ErrorKind::Interrupted => continue,
                    length => length.map(|length| buffer[..length].to_vec()),
                };
                if sender.send(block).is_err() {
                    return;
                }
            }
        });
        Self { blocks, block: Cursor::default(), go_on, wait: Duration::ZERO, ended: false }
    }
}

impl<F: FnMut(Duration) -> bool> Read for Pipe<F> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let is_used = |block: &Cursor<Vec<u8>>| block.position() == block.get_ref().len() as u64;
        while is_used(&self.block) && !self.ended {
            self.ended = !(self.go_on)(self.wait);
            let began = Instant::now();
            match self.blocks.recv_timeout(TICK) {
                _ if self.ended => {}
                Ok(block) => self.block = Cursor::new(block?),
                Err(error) => self.ended = error == RecvTimeoutError::Disconnected,
            }
            self.wait = began.elapsed();
        }
        self.block.read(buffer)
    }
}
