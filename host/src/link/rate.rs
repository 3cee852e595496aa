//! Finds the baud rate that a board is at, and then the fastest rate that works.

use std::collections::VecDeque;
use std::time::Duration;

use ht162x_spec::link::{BAUDS, Features, Report, Request, SLOWEST_BAUD, kind};

use super::{LINK_TIMEOUT, handshake::report_for, packet_port::PacketPort};
use crate::{Error, Serial, Transport};

/// The rates that are tried, from the fastest. The USB bridge makes each.
const CANDIDATE_BAUDS: [u32; 11] = [
    12_000_000,
    8_000_000,
    6_000_000,
    4_000_000,
    3_000_000,
    2_000_000,
    1_500_000,
    1_000_000,
    500_000,
    250_000,
    SLOWEST_BAUD,
];
/// The time that a board may need to finish the requests that an earlier program left behind.
const BACKLOG: Duration = Duration::from_millis(700);
/// The baud rates at which a board is looked for, each with a timeout. The usual rates are first
/// tried once each, and then for longer.
const SEARCH: [(u32, Duration); 5] = [
    (Serial::FIRST_BAUD, Duration::ZERO),
    (BAUDS[0], Duration::ZERO),
    (Serial::FIRST_BAUD, BACKLOG),
    (BAUDS[0], BACKLOG),
    (SLOWEST_BAUD, Duration::from_millis(200)),
];
/// A baud rate passes its test if this many peeks in a row are answered.
const TEST_PEEKS: usize = 8;
/// The peeks are padded to take this long on the wire, if the board's buffer has room.
const TEST_TIME: Duration = Duration::from_millis(4);
/// The fewest cycles that a board needs for a bit.
const CYCLES_A_BIT: u32 = 8;

impl<T: Transport> PacketPort<T> {
    /// Whether the host may choose the baud rate for this board.
    pub fn is_tunable(&self, board: &Report) -> bool {
        self.negotiates
            && self.has_rate
            && board.features.has(Features::ANY_RATE.and(Features::PEEK))
    }

    /// Finds a board, and says hello to it at the fastest clean rate. See [`PacketPort::hello`].
    pub fn greet(&mut self, timeout: Duration) -> Result<(Report, u8), Error> {
        let (report, next) = self.search(timeout, Self::hello)?;
        // The board counts no errors from a trial peek until the next hello.
        let used_number = next.wrapping_sub(1);
        if !self.is_tunable(&report) {
            return Ok((report, next));
        } else if self.peek(used_number, true, BACKLOG).is_ok() {
            self.tune(&report, u32::MAX, true);
        }
        self.hello(BACKLOG).or_else(|_| self.search(timeout, Self::hello))
    }

    /// Calls `attempt` at each baud rate that a board may be at, until the board answers. If the
    /// rate is fixed, there is one attempt.
    pub fn search<A>(
        &mut self,
        timeout: Duration,
        mut attempt: impl FnMut(&mut Self, Duration) -> Result<A, Error>,
    ) -> Result<A, Error> {
        let before = self.transport.baud();
        self.sends_breaks = false;
        self.has_rate = self.transport.set_baud(before).is_ok();
        if !(self.negotiates && self.has_rate) {
            return attempt(self, timeout);
        }
        let known = self.fixed.map(|baud| (baud, BACKLOG));
        for (baud, timeout) in known.into_iter().chain(SEARCH) {
            if !self.change_rate(baud) {
                continue;
            }
            let good_replies = self.good_replies;
            let mut outcome = attempt(self, timeout);
            // Replies to an earlier program show that this is the rate.
            if outcome.is_err() && timeout.is_zero() && self.good_replies > good_replies {
                outcome = attempt(self, BACKLOG);
            }
            if !matches!(outcome, Err(Error::Silent)) {
                return outcome;
            }
        }
        self.change_rate(before);
        Err(Error::Silent)
    }

    /// Moves to the fastest clean rate up to `ceiling`, or stays if there is none.
    pub fn tune(&mut self, board: &Report, ceiling: u32, trial: bool) {
        let found = self.transport.baud();
        let ceiling = ceiling.min(board.clock.0 / CYCLES_A_BIT);
        let bauds = &CANDIDATE_BAUDS[CANDIDATE_BAUDS.partition_point(|&baud| baud > ceiling)..];
        let (above, others) = bauds.split_at(bauds.partition_point(|&baud| baud > found));
        let mut best = bauds.first().copied().filter(|&baud| self.passes_test(baud, board, trial));
        if best.is_none() {
            // The line may be bad at the fastest rate, or the board may only have missed the change.
            self.sends_breaks = true;
            let mut passes = |baud: u32| self.passes_test(baud, board, trial);
            best = bisect(above, above.len() / 2, &mut passes)
                .or_else(|| bisect(others, 0, &mut passes));
        }
        self.change_rate(best.unwrap_or(found));
    }

    /// Changes to `baud`, sends a burst of padded peeks, and returns whether all are answered.
    fn passes_test(&mut self, baud: u32, board: &Report, trial: bool) -> bool {
        if !self.change_rate(baud) {
            return false;
        }
        let fitting = (TEST_TIME.as_nanos() / self.time_of(1).as_nanos()) as usize;
        let size = fitting.min(board.buffer / 2) / TEST_PEEKS;
        let nonces = [(); TEST_PEEKS].map(|()| self.fresh_nonce());
        let peeks = nonces.iter().flat_map(|&nonce| {
            // Every byte but the zero, on which the board would measure the rate.
            let bytes = (1..=u8::MAX).cycle().step_by(37).skip(usize::from(nonce % 255));
            // On a line with uneven edges, a board can mistake 0x40 for a zero. That must show here.
            let padding = bytes.flat_map(|byte| [byte, 0x40]).take(size).collect();
            Request::Peek { nonce, trial, padding }.encode(0)
        });
        let peeks: Vec<u8> = peeks.collect();
        // A report of 16 lanes takes 64 bytes.
        let timeout = self.time_of(peeks.len().max(64 * TEST_PEEKS) + 64) + self.lag();
        self.write_with_lead(&peeks).is_ok() && self.are_answered(&nonces, self.now() + timeout)
    }

    fn are_answered(&mut self, mut nonces: &[u16], deadline: Duration) -> bool {
        while let [nonce, later @ ..] = nonces {
            match self.receive(deadline) {
                Ok(Some(reply))
                    if reply.kind == kind::PEEK && report_for(&reply, *nonce).is_some() =>
                {
                    nonces = later;
                }
                Ok(Some(_)) if self.now() < deadline => {}
                _ => return false,
            }
        }
        true
    }
}

/// Finds the fastest of `bauds` that passes, testing the one at index `first` first. The rates are
/// in falling order, and every rate below one that passes is assumed to pass too.
fn bisect(mut bauds: &[u32], first: usize, passes: &mut impl FnMut(u32) -> bool) -> Option<u32> {
    let mut best = None;
    let mut index = first;
    while let Some(&baud) = bauds.get(index) {
        if passes(baud) {
            best = Some(baud);
            bauds = &bauds[..index];
        } else {
            bauds = &bauds[index + 1..];
        }
        index = bauds.len() / 2;
    }
    best
}

/// The times of the latest errors on the line, which show whether the baud rate should step down.
#[derive(Default)]
pub struct RecentErrors(VecDeque<Duration>);

impl RecentErrors {
    /// This many errors within [`LINK_TIMEOUT`] count as persistent.
    const PERSISTENT: usize = 4;
    /// Errors that come closer than this may have one cause.
    const APART: Duration = Duration::from_millis(50);

    /// Counts an error, and returns whether errors are persistent. If they are, the count starts
    /// again.
    pub fn add(&mut self, now: Duration) -> bool {
        self.0.retain(|&then| now < then + LINK_TIMEOUT);
        if self.0.back().is_none_or(|&last| now >= last + Self::APART) {
            self.0.push_back(now);
        }
        let persistent = self.0.len() == Self::PERSISTENT;
        if persistent {
            self.0.clear();
        }
        persistent
    }
}
