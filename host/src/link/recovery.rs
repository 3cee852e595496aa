//! Carrying on after a reset, an outage or another host.

use ht162x_spec::link::{Features, Report};

use super::{FEWEST_RESENDS, HEARTBEAT, LINK_TIMEOUT, Link, require};
use super::{forecast::Forecast, handshake::BoardStatus, rate::RecentErrors};
use crate::{Error, Transport};

impl<T: Transport> Link<T> {
    /// Finds out what happened while the board was out of reach, and goes on from there.
    pub fn resume(&mut self) -> Result<(), Error> {
        // With no owner, our own hello may have reached the board, which would then no longer show
        // a reset.
        if self.owner.is_some() {
            let baud = self.port.transport.baud();
            match self.ask_status()? {
                BoardStatus::Peeked(report, next) => return self.catch_up(report, next, baud),
                // Another host may have been here unseen, so the board is told everything again.
                BoardStatus::Greeted(next) => self.confirm_until(next),
                // The number after a reset may be another host's too.
                BoardStatus::Reset(_) | BoardStatus::Replaced => self.window.forget_numbers(),
            }
        }
        self.restart()
    }

    /// Counts an error on the line. If errors persist, it looks for a slower baud rate.
    pub(super) fn count_error(&mut self) -> Result<(), Error> {
        if !(self.port.is_tunable(&self.report) && self.recent_errors.add(self.now())) {
            return Ok(());
        }
        // Silence may be an outage and not a bad rate, so after silence the present rate is tested
        // too.
        let ceiling = self.port.transport.baud() - u32::from(self.resends < FEWEST_RESENDS);
        let used_number = self.window.used_number();
        let last_progress = self.last_progress;
        match self.ask_status()? {
            BoardStatus::Peeked(report, next) => self.catch_up(report, next, ceiling)?,
            BoardStatus::Reset(next) => return self.after_reset(next),
            BoardStatus::Greeted(_) | BoardStatus::Replaced => return self.start_over(),
        }
        // A board that answers nothing but peeks is lost all the same.
        if self.window.used_number() == used_number {
            self.last_progress = last_progress;
        }
        Ok(())
    }

    fn ask_status(&mut self) -> Result<BoardStatus, Error> {
        let used_number = self.window.used_number();
        let peeks = self.report.features.has(Features::PEEK);
        let status = self.port.search(LINK_TIMEOUT, |port, timeout| {
            if peeks {
                port.peek(used_number, false, timeout)
            } else {
                port.send_out_of_turn(used_number, timeout)
            }
        });
        status.map_err(|_| self.silent())
    }

    /// Whether we are still the last host to have greeted the board. An old board cannot say, and
    /// counts as ours.
    pub(super) fn is_ours(&self, report: &Report) -> bool {
        report.owner.is_none_or(|owner| Some(owner) == self.owner)
    }

    /// Continues from the state that a peek has shown, at a baud rate of at most `ceiling`.
    fn catch_up(&mut self, report: Report, next: u8, ceiling: u32) -> Result<(), Error> {
        let Some(count) = self.window.ran(next).filter(|_| self.is_ours(&report)) else {
            return self.start_over();
        };
        self.confirm(count, None);
        if self.port.is_tunable(&report) {
            // This is not a trial: only a hello ends a trial, and a hello could hide a reset.
            self.port.tune(&report, ceiling, false);
        }
        self.take_report(report);
        self.window.sent = 0;
        self.reset_deadlines();
        Ok(())
    }

    fn confirm_until(&mut self, next: u8) {
        match self.window.ran(next) {
            Some(count) => self.confirm(count, None),
            None => self.window.forget_numbers(),
        }
    }

    /// Goes on with a board that was reset while no other host could reach it.
    pub(super) fn after_reset(&mut self, next: u8) -> Result<(), Error> {
        // The reset button keeps the request number, and power-up makes it 0. The last request that
        // began may have been cut short.
        let begun = self.window.ran(next).filter(|_| next != 0).unwrap_or(0);
        self.confirm(begun.saturating_sub(1), None);
        self.start_over()
    }

    /// Treats every unconfirmed request as not carried out, and restarts.
    pub(super) fn start_over(&mut self) -> Result<(), Error> {
        self.window.forget_numbers();
        self.restart()
    }

    /// Greets a board that may have lost its state, and queues the requests that restore it.
    pub(super) fn restart(&mut self) -> Result<(), Error> {
        self.owner = None;
        let (report, next) = self.port.greet(LINK_TIMEOUT).map_err(|error| match error {
            Error::Silent => self.silent(),
            other => other,
        })?;
        if report.lanes != self.report.lanes {
            return Err(Error::Lanes { asked: self.report.lanes, has: report.lanes });
        }
        require(&report, self.needs)?;
        // A 0 may be from power-up.
        if next != 0 {
            self.confirm_until(next);
        }
        self.restarts += 1;
        self.begin(report, next);
        Ok(())
    }

    /// Takes over the numbering of a board that has just answered a hello.
    pub(super) fn begin(&mut self, report: Report, next: u8) {
        self.confirmed += self.window.restart(next, self.board_state.replay(&report));
        let follows = report.features.has(Features::ANY_RATE);
        self.port.fixed = (!follows).then(|| self.port.transport.baud());
        self.owner = Some(report.nonce);
        self.report = report;
        self.reset_deadlines();
    }

    /// Restarts every timeout and the forecast. The transport may have been replaced by one with
    /// another clock.
    fn reset_deadlines(&mut self) {
        self.forecast = Forecast::new(self.board_state.chip, &self.report, self.port.has_rate);
        self.recent_errors = RecentErrors::default();
        self.port.damaged = false;
        self.heartbeat_at = self.now() + HEARTBEAT;
        self.progressed();
    }
}
