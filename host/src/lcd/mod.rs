//! A connection to a board, and the frames that go through it.

mod commands;
mod connection;
mod reading;
mod self_test;

use std::time::Duration;

use ht162x_spec::link::{Features, Report, Request};
use ht162x_spec::{Command, Ram};

use crate::link::{Link, frame_request};
use crate::{Error, Serial, Settings, Transport};
pub use commands::To;
pub use reading::Mismatch;

/// A connection to one board, and through it to the chip on each of its lanes.
///
/// A *frame* is a slice with one [`Ram`] for each lane.
///
/// Damaged packets are sent again. If the board is reset, its settings and the last frame are
/// restored, and the call carries on. Both happen only during a call, so a program with nothing to
/// show should [`wait`](Self::wait) rather than sleep.
pub struct Lcd<T = Serial> {
    pub(crate) link: Link<T>,
    settings: Settings,
    /// The latest frame, with RAM for every lane. Empty until the chips are started.
    pub(crate) frame: Vec<Ram>,
}

impl<T: Transport> Lcd<T> {
    /// Shows a frame, and returns when it is in the chips. See [`queue`](Self::queue).
    ///
    /// # Errors
    ///
    /// As for [`queue`](Self::queue).
    pub fn show(&mut self, frame: &[Ram]) -> Result<(), Error> {
        self.queue(frame)?;
        self.flush()
    }

    /// Sends a frame without waiting for it to be shown. Frames are shown in order. `frame[0]` is
    /// for lane 0, and so on; missing lanes and unknown addresses are blank. With
    /// [`Settings::lane`], the frame has only that lane's RAM.
    ///
    /// The first frame starts the chips and writes all of their RAM. Later ones write what changed.
    ///
    /// # Errors
    ///
    /// If the frame has too many lanes or is for a larger chip, if the board drives no chips, or if
    /// the link fails.
    pub fn queue(&mut self, frame: &[Ram]) -> Result<(), Error> {
        self.push_frame(frame)?;
        self.dispatch()
    }

    /// Sends every waiting request, and handles the replies that have arrived.
    pub(crate) fn dispatch(&mut self) -> Result<(), Error> {
        self.link.send()?;
        self.wait(Duration::ZERO)
    }

    /// Queues the requests for a frame, and returns how many addresses it changes.
    pub(crate) fn push_frame(&mut self, frame: &[Ram]) -> Result<u8, Error> {
        self.link.require(Features::DRIVE)?;
        let family = self.settings.chip.family();
        self.require_lanes(frame.len())?;
        if let Some(other) = frame.iter().find(|ram| ram.family().nibbles() > family.nibbles()) {
            return Err(Error::Family { frame: other.family(), chip: family });
        }
        if let Some(lane) = self.settings.lane.filter(|_| frame.len() > 1) {
            return Err(Error::OneLane { lane, given: frame.len() });
        }
        let from = self.settings.lane.unwrap_or(0);
        let nibble = |lane: usize, address: u8| frame.get(lane.checked_sub(from)?)?.get(address);
        let whole =
            |lane: usize| Ram::from_fn(family, |address| nibble(lane, address).unwrap_or(0));
        let frame: Vec<Ram> = (0..self.lanes()).map(whole).collect();

        let repaint = self.frame.is_empty();
        if repaint {
            self.push_start_up()?;
        }
        let differs = |&address: &u8| {
            repaint
                || frame
                    .iter()
                    .zip(&self.frame)
                    .any(|(new, old)| new.get(address) != old.get(address))
        };
        let mut changed = (0..family.nibbles()).filter(differs);
        let count = changed.clone().count() as u8;
        if let Some(first) = changed.next() {
            let last = changed.next_back().unwrap_or(first);
            let nibbles =
                (first..=last).flat_map(|at| frame.iter().filter_map(move |ram| ram.get(at)));
            let nibbles: Vec<u8> = nibbles.collect();
            self.link.push(frame_request(
                self.only(),
                self.lanes(),
                first..=last,
                &nibbles,
                repaint,
            ));
        }
        self.link.mark_frame();
        self.frame = frame;
        Ok(count)
    }

    /// The lane that frames are for, if the board has others to leave alone.
    fn only(&self) -> Option<u8> {
        self.settings.lane.filter(|_| self.lanes() > 1).map(|lane| lane as u8)
    }

    /// The lanes that frames are for.
    pub fn to(&self) -> To {
        self.settings.lane.map_or(To::All, To::Lane)
    }

    fn push_start_up(&mut self) -> Result<(), Error> {
        let Settings { chip, bias, coms, clock, refresh, lane } = self.settings;
        let commands: Vec<Command> = Command::start_up(chip.family(), clock, bias, coms).collect();
        self.push_commands(self.to(), &commands)?;
        // The board has one refresh for all of its lanes.
        self.push_refresh(refresh || lane.is_some() && self.link.report.refreshing == Some(true));
        Ok(())
    }

    fn push_refresh(&mut self, refresh: bool) {
        self.link.push(Request::Glass { last: self.settings.chip.family().nibbles() - 1, refresh });
    }

    /// Returns when all that was queued is in the chips, and the bus is idle.
    ///
    /// # Errors
    ///
    /// If the board is lost, or refuses a request.
    pub fn flush(&mut self) -> Result<(), Error> {
        self.link.push(Request::Sync);
        self.link.drain()
    }

    /// Waits for `time` on the transport's clock. Meanwhile it resends lost packets, counts IRQ
    /// edges and notices a reset.
    ///
    /// # Errors
    ///
    /// If the board is lost, or refuses a request.
    pub fn wait(&mut self, time: Duration) -> Result<(), Error> {
        self.link.idle_until(self.link.now().saturating_add(time))
    }

    /// Asks the board for its status report: its lanes, features and error counts.
    ///
    /// # Errors
    ///
    /// If the board is lost, or refuses a request.
    pub fn report(&mut self) -> Result<&Report, Error> {
        self.link.ask(Request::Status)?;
        Ok(&self.link.report)
    }

    /// The board's latest report, without asking for another.
    pub fn last_report(&self) -> &Report {
        &self.link.report
    }

    /// For each lane, how often IRQ has fallen since the connection began. The board is asked
    /// every 50 ms, also while frames stream.
    pub fn irqs(&self) -> &[u64] {
        &self.link.irqs
    }

    /// How many lanes the board has.
    pub fn lanes(&self) -> usize {
        self.link.report.lanes
    }

    /// Checks that the board has at least `asked` lanes.
    ///
    /// # Errors
    ///
    /// [`Error::Lanes`] if it has fewer.
    pub fn require_lanes(&self, asked: usize) -> Result<(), Error> {
        if asked > self.lanes() { Err(Error::Lanes { asked, has: self.lanes() }) } else { Ok(()) }
    }

    /// How many frames the board has confirmed.
    pub fn confirmed(&self) -> u64 {
        self.link.confirmed
    }

    /// How often the board's settings and last frame had to be restored: after a reset, a power cut
    /// or another host.
    pub fn restarts(&self) -> u64 {
        self.link.restarts
    }

    /// The settings that the connection was made with.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// The transport.
    pub fn transport(&self) -> &T {
        &self.link.port.transport
    }

    /// The transport, to change or replace.
    pub fn transport_mut(&mut self) -> &mut T {
        &mut self.link.port.transport
    }
}
