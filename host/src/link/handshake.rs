//! The exchanges that work without agreed request numbers: the hello, and asking for the board's
//! status.

use std::time::Duration;

use ht162x_spec::link::{Reply, Report, Request, VERSION, kind};

use super::packet_port::PacketPort;
use crate::{Error, Transport};

/// If a board skips exactly one request for each of this many peeks in a row, it does not support
/// peeks. A board that is still working through old resends skips several at a time.
const SKIPPED_PEEKS: usize = 8;

/// What the host learns about a board after an outage. Each `u8` is the request number that the
/// board expects next.
pub enum BoardStatus {
    /// The board has had no hello since its reset.
    Reset(u8),
    /// The board has had a hello, but is too old to say from which host.
    Greeted(u8),
    /// The board answered a peek. Its report says which host greeted it last.
    Peeked(Report, u8),
    /// The board does not support peeks, so it has replaced the one that did.
    Replaced,
}

impl<T: Transport> PacketPort<T> {
    /// Sends hellos until the board answers, and returns its report and the number that it expects.
    /// Requests are served in order, so everything sent earlier has then finished.
    pub fn hello(&mut self, timeout: Duration) -> Result<(Report, u8), Error> {
        let hello = |nonce: u16| Request::Hello { nonce }.encode(0);
        self.repeat_until_answered(timeout, hello, |reply, nonce| {
            match Report::version(&reply.body) {
                _ if reply.kind != kind::HELLO => None,
                Some(other) if other != VERSION => Some(Err(Error::Version(other))),
                _ => Some(Ok((report_for(reply, nonce)?, reply.next))),
            }
        })?
    }

    /// Asks for the status of a board that supports peeks. `used_number` is a request number that
    /// the board has already passed.
    pub fn peek(
        &mut self,
        used_number: u8,
        trial: bool,
        timeout: Duration,
    ) -> Result<BoardStatus, Error> {
        let peek =
            |nonce: u16| Request::Peek { nonce, trial, padding: Vec::new() }.encode(used_number);
        let mut latest = self.nonce;
        let mut run = 0;
        self.repeat_until_answered(timeout, peek, |reply, nonce| match reply.kind {
            kind::RESET => Some(BoardStatus::Reset(reply.next)),
            kind::PEEK => Some(BoardStatus::Peeked(report_for(reply, nonce)?, reply.next)),
            kind::SKIPPED => {
                run = if nonce == latest.wrapping_add(1) { run + 1 } else { 0 };
                latest = nonce;
                (run == SKIPPED_PEEKS).then_some(BoardStatus::Replaced)
            }
            _ => None,
        })
    }

    /// Asks for the status of any board, by sending a request whose number the board will reject.
    pub fn send_out_of_turn(
        &mut self,
        used_number: u8,
        timeout: Duration,
    ) -> Result<BoardStatus, Error> {
        let send_out_of_turn = |_: u16| Request::Sync.encode(used_number);
        self.repeat_until_answered(timeout, send_out_of_turn, |reply, _| match reply.kind {
            kind::RESET => Some(BoardStatus::Reset(reply.next)),
            kind::SKIPPED => Some(BoardStatus::Greeted(reply.next)),
            _ => None,
        })
    }

    /// Sends a packet with a fresh nonce once in every round trip, until `accept` returns an answer
    /// or `timeout` passes.
    ///
    /// Only a reply to the latest nonce counts. Otherwise a hello that was still on its way could
    /// greet the board after a reset, and so hide the reset.
    fn repeat_until_answered<A>(
        &mut self,
        timeout: Duration,
        packet: impl Fn(u16) -> Vec<u8>,
        mut accept: impl FnMut(&Reply, u16) -> Option<A>,
    ) -> Result<A, Error> {
        let mut give_up = self.now() + timeout;
        let mut tried = Vec::new();
        loop {
            let nonce = self.fresh_nonce();
            let asked = self.now();
            self.write_with_lead(&packet(nonce)).map_err(|_| Error::Silent)?;
            let mut again = self.now() + self.round_trip();
            while let Some(reply) = self.receive(again).map_err(|_| Error::Silent)? {
                let now = self.now();
                if let Some(answer) = accept(&reply, nonce) {
                    self.delay = now - asked;
                    return Ok(answer);
                } else if reply.kind == kind::BUSY {
                    again = now + self.round_trip();
                    give_up = now + timeout;
                } else if Report::decode(&reply.body).is_some_and(|r| tried.contains(&r.nonce)) {
                    // The line is slow, and the next answer is about a round trip behind this one.
                    again = now + 2 * self.round_trip();
                } else if now >= again {
                    break;
                }
            }
            tried.push(nonce);
            if self.now() >= give_up {
                return Err(Error::Silent);
            }
            self.sends_breaks = self.negotiates && self.has_rate;
        }
    }
}

/// The report in a reply, if it answers the request with this nonce.
pub fn report_for(reply: &Reply, nonce: u16) -> Option<Report> {
    Report::decode(&reply.body).filter(|report| report.nonce == nonce)
}
