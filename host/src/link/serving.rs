//! The link's main loop: it sends requests, handles replies, and resends what was lost.

use std::time::Duration;
use std::{io, mem};

use ht162x_spec::link::{Reply, Report, Request, kind};

use super::{FEWEST_RESENDS, HEARTBEAT, LINK_TIMEOUT, Link, window::SendWindow};
use crate::{Error, Transport};

/// How often the forecast is checked while a request waits for room in the board's buffer.
const TICK: Duration = Duration::from_micros(500);

impl<T: Transport> Link<T> {
    /// Runs the link until `done` returns true or `deadline` passes.
    pub(super) fn serve(
        &mut self,
        deadline: Duration,
        done: impl Fn(&SendWindow) -> bool,
    ) -> Result<(), Error> {
        if self.owner.is_none() {
            self.restart()?;
        }
        while !done(&self.window) {
            if mem::take(&mut self.port.damaged) {
                self.count_error()?;
            }
            self.transmit().map_err(|cause| self.lost(cause))?;
            if done(&self.window) {
                break;
            }
            let next_deadline = self.next_deadline().min(deadline);
            // Replies that are already waiting are handled before anything counts as late.
            if let Some(reply) =
                self.port.receive(next_deadline).map_err(|cause| self.lost(cause))?
            {
                self.handle_reply(reply)?;
                continue;
            }
            if self.window.sent > 0 && self.now() >= self.resend_at {
                self.time_out()?;
            }
            if self.now() >= deadline {
                break;
            }
        }
        Ok(())
    }

    /// When there is next something to do, if no reply comes.
    fn next_deadline(&self) -> Duration {
        if self.window.pending.is_empty() {
            self.heartbeat_at
        } else if self.forecast.trusted && self.window.unsent().is_some() {
            self.resend_at.min(self.now() + TICK)
        } else {
            self.resend_at
        }
    }

    fn time_out(&mut self) -> Result<(), Error> {
        let now = self.now();
        if self.resends >= FEWEST_RESENDS && now >= self.last_progress + LINK_TIMEOUT {
            return Err(self.silent());
        }
        self.window.sent = 0;
        self.resends += 1;
        self.resend_at = now + self.port.round_trip();
        self.count_error()
    }

    /// Sends all that the window and the board's buffer have room for.
    fn transmit(&mut self) -> io::Result<()> {
        let now = self.now();
        let asking = || self.window.pending.iter().any(|next| next.request == Request::Status);
        if now >= self.heartbeat_at && !asking() {
            self.heartbeat_at = now + HEARTBEAT;
            self.push(Request::Status);
        }
        let first = self.window.sent;
        let mut room = self.room();
        let mut packets = Vec::new();
        while let Some(next) = self.window.unsent()
            && (next.size <= room || self.window.sent == 0)
        {
            room = room.saturating_sub(next.size);
            packets.extend(self.dispatch());
        }
        match first {
            _ if packets.is_empty() => Ok(()),
            0 if self.resends > 0 => self.port.write_with_lead(&packets),
            _ => self.port.write(&packets),
        }
    }

    fn handle_reply(&mut self, reply: Reply) -> Result<(), Error> {
        let report = Report::decode(&reply.body).filter(|_| reply.kind == kind::STATUS);
        match (reply.kind, self.window.ran(reply.next)) {
            (kind::RESET, _) => return self.after_reset(reply.next),
            (kind::BUSY, _) => {
                self.forecast.trusted = false;
                self.progressed();
            }
            // A hello and a peek have no number, and these other replies confirm no new request.
            (kind::HELLO | kind::PEEK, _) | (_, None | Some(0)) => {}
            (kind::SKIPPED, Some(count)) => self.confirm(count, None),
            (kind::REFUSED, Some(count)) => return Err(self.refused(count)),
            _ if report.as_ref().is_some_and(|report| !self.is_ours(report)) => {
                return self.start_over();
            }
            (_, Some(count)) => {
                self.confirm(count, Some(reply));
                report.into_iter().for_each(|report| self.take_report(report));
            }
        }
        Ok(())
    }

    /// Marks the oldest `count` requests as carried out. `reply` is the reply to the last of them.
    pub(super) fn confirm(&mut self, count: usize, mut reply: Option<Reply>) {
        for left in (0..count).rev() {
            let Some(done) = self.window.pop() else { break };
            self.forecast.confirm(done.timing, self.port.now());
            if done.frames > 0 {
                self.first_confirmed = self.first_confirmed.or(Some(self.now()));
                self.confirmed += done.frames;
            }
            if let Some(answer) = done.answer {
                _ = answer.set(reply.take_if(|_| left == 0));
            }
            if !done.restoring {
                self.board_state.record(done.request);
            }
        }
        self.progressed();
    }

    /// Drops the last of the oldest `count` requests, and confirms those before it.
    fn refused(&mut self, count: usize) -> Error {
        self.confirm(count - 1, None);
        let refused = self.window.pop();
        if let Some(answer) = refused.as_ref().and_then(|refused| refused.answer.as_ref()) {
            _ = answer.set(None);
        }
        Error::Refused(match refused.map(|refused| refused.request) {
            Some(Request::Timing { .. }) => "the chip's timing",
            Some(Request::Glass { .. }) => "the size of the RAM, or the refresh",
            Some(Request::Frame { .. } | Request::LaneFrame { .. }) => "a frame",
            Some(Request::Commands { .. }) => "commands",
            Some(Request::Read { .. }) => "a read",
            _ => "a request",
        })
    }

    pub(super) fn take_report(&mut self, report: Report) {
        let counts = report.irqs.iter().zip(&self.report.irqs);
        for (total, (new, old)) in self.irqs.iter_mut().zip(counts) {
            *total += u64::from(new.wrapping_sub(*old));
        }
        self.report = report;
    }

    pub(super) fn progressed(&mut self) {
        self.last_progress = self.now();
        self.resends = 0;
        self.resend_at = self.last_progress + self.port.round_trip();
    }
}
