//! The virtual board in real time, for a host in another thread or program.

use std::sync::mpsc::{Receiver, RecvTimeoutError, SyncSender};
use std::time::{Duration, Instant};
use std::{mem, thread};

use ht162x_spec::link::{DELIMITER, Reply, kind};

use crate::{Bench, Time};

/// The longest that the simulation runs without checking the channels.
const LONGEST_RUN: Duration = Duration::from_millis(4);
/// The simulated time between checks of the wall clock. It is also the shortest sleep.
const SLICE: Duration = Duration::from_micros(200);
/// The longest sleep, and so the longest that a request to stop waits.
const LONGEST_SLEEP: Duration = Duration::from_millis(250);
/// The simulated time after a request's last byte by which the board has surely replied.
const WORKING: Duration = Duration::from_millis(50);

impl Bench {
    /// Runs the board in real time, for a host in another thread. The board receives the bytes from
    /// `requests`, and its packets go to `replies`. It runs until `carry_on` returns false or
    /// `requests` is closed. If `replies` is full, packets are dropped, as on a port that nobody
    /// reads.
    ///
    /// Simulated time follows the wall clock where it can, and otherwise falls behind. A board that
    /// is behind and has requests to run sends "busy" replies, so that the host does not time out.
    pub fn serve(
        &mut self,
        requests: &Receiver<Vec<u8>>,
        replies: &SyncSender<Vec<u8>>,
        mut carry_on: impl FnMut(&Self) -> bool,
    ) {
        let busy = Reply { kind: kind::BUSY, next: 0, body: Vec::new() }.encode();
        let mut outgoing = Vec::new();
        let mut incoming = Vec::new();
        let mut looked = Instant::now();
        loop {
            let before = mem::replace(&mut looked, Instant::now());
            let caught_up = self.catch_up(self.time() + (looked - before).into());
            self.send(&mem::take(&mut incoming));

            outgoing.extend(self.arrived(usize::MAX));
            if let Some(end) = outgoing.iter().rposition(|&byte| byte == DELIMITER) {
                _ = replies.try_send(outgoing.drain(..=end).collect());
            } else if !caught_up && self.time() < self.transmitter.free_at + WORKING.into() {
                _ = replies.try_send(busy.clone());
            }

            // Call it before sleeping, so that it sees at once what has just been simulated.
            if !carry_on(self) {
                break;
            }
            let pause = if caught_up { self.pause() } else { Duration::ZERO };
            // The UART is the limit, as it would be for a real port.
            if self.transmitter.free_at > self.time() + LONGEST_RUN.into() {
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

    /// Simulates up to `target`. Returns false if it had to stop early, after [`LONGEST_RUN`].
    fn catch_up(&mut self, target: Time) -> bool {
        let began = Instant::now();
        while self.time() < target {
            if began.elapsed() > LONGEST_RUN {
                return false;
            }
            self.run_until(self.quiet_until().max(self.time() + SLICE.into()).min(target));
        }
        true
    }

    /// How long to sleep. The FPGA's only long waits are for the LEDs and the refresh, and those
    /// can be simulated late.
    fn pause(&self) -> Duration {
        let is_working = self.time_of(self.fpga.due()) < self.time() + LONGEST_RUN.into();
        let until = if is_working { self.quiet_until() } else { self.outside_quiet_until() };
        Duration::from(until - self.time()).clamp(SLICE, LONGEST_SLEEP)
    }

    /// When anything other than a timer's count will next change, if the host writes nothing.
    fn quiet_until(&self) -> Time {
        self.time_of(self.fpga.due()).min(self.outside_quiet_until())
    }

    /// When anything outside the FPGA will next change.
    fn outside_quiet_until(&self) -> Time {
        self.replies.front().map_or(Time::MAX, |reply| reply.0).min(self.next_event())
    }
}
