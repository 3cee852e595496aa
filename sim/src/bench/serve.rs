//! The virtual board in real time, for a host in another thread or program.

use std::sync::mpsc::{Receiver, RecvTimeoutError, SyncSender};
use std::time::{Duration, Instant};
use std::{mem, thread};

use ht162x_spec::link::{DELIMITER, Reply, kind};

use crate::{Bench, Time};

/// The longest that the simulation runs without a look at the channels.
const TURN: Duration = Duration::from_millis(4);
/// The simulated time between looks at the wall clock, and the shortest sleep.
const SLICE: Duration = Duration::from_micros(200);
/// The longest sleep, and so the longest that a request to stop waits.
const DOZE: Duration = Duration::from_millis(250);
/// The simulated time after a request's last byte by which the board has surely replied.
const WORKING: Duration = Duration::from_millis(50);

impl Bench {
    /// Gives the board the bytes from `requests`, and `replies` its packets, for as long as
    /// `carry_on` says to and requests can come. When `replies` is full they are dropped, as on
    /// a port that nobody reads.
    ///
    /// Simulated time follows the wall clock where it can, and slips where it cannot. A board
    /// that has slipped with requests in hand says that it is busy, so that no host gives up on it.
    pub fn serve(
        &mut self,
        requests: &Receiver<Vec<u8>>,
        replies: &SyncSender<Vec<u8>>,
        mut carry_on: impl FnMut(&Self) -> bool,
    ) {
        let busy = Reply { kind: kind::BUSY, next: 0, body: Vec::new() }.encode();
        let (mut outgoing, mut incoming) = (Vec::new(), Vec::new());
        let mut looked = Instant::now();
        loop {
            let before = mem::replace(&mut looked, Instant::now());
            let caught_up = self.catch_up(self.time() + (looked - before).into());
            self.send(&mem::take(&mut incoming));

            outgoing.extend(self.arrived(usize::MAX));
            if let Some(end) = outgoing.iter().rposition(|&byte| byte == DELIMITER) {
                _ = replies.try_send(outgoing.drain(..=end).collect());
            } else if !caught_up && self.time() < self.sender.free_at + WORKING.into() {
                _ = replies.try_send(busy.clone());
            }

            // Before the sleep, so that it sees at once what this turn has done.
            if !carry_on(self) {
                break;
            }
            let pause = if caught_up { self.pause() } else { Duration::ZERO };
            // The UART is the limit, as it would be for a real port.
            if self.sender.free_at > self.time() + TURN.into() {
                thread::sleep(pause);
                continue;
            }
            match requests.recv_timeout(pause) {
                Ok(bytes) => incoming = bytes,
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => break,
            }
        }
    }

    /// Runs to `target`, unless that takes more than a turn.
    fn catch_up(&mut self, target: Time) -> bool {
        let began = Instant::now();
        while self.time() < target {
            if began.elapsed() > TURN {
                return false;
            }
            self.run_until(self.quiet_until().max(self.time() + SLICE.into()).min(target));
        }
        true
    }

    /// How long to sleep. Only the LEDs and the refresh make the FPGA wait for more than a turn,
    /// and they can be caught up with later.
    fn pause(&self) -> Duration {
        let is_working = self.time_of(self.fpga.due()) < self.time() + TURN.into();
        let until = if is_working { self.quiet_until() } else { self.outside_quiet_until() };
        Duration::from(until - self.time()).clamp(SLICE, DOZE)
    }

    /// When anything but a timer's count next changes, if nothing is written.
    fn quiet_until(&self) -> Time {
        self.time_of(self.fpga.due()).min(self.outside_quiet_until())
    }

    /// The same, leaving out the FPGA.
    fn outside_quiet_until(&self) -> Time {
        self.replies.front().map_or(Time::MAX, |reply| reply.0).min(self.next_event())
    }
}
