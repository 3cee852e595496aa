//! A connection to a board, and the frames that go through it.

mod commands;
mod reading;

use std::time::Duration;

use ht162x_spec::link::{BAUDS, Report, Request, kind};
use ht162x_spec::{Command, Cycles, Ram};

use crate::link::{Link, PATIENCE};
use crate::{Error, Serial, Settings, Transport};
pub use commands::To;
pub use reading::Mismatch;

/// The chips behind one board.
///
/// Damaged packets are sent again. If the board is reset, it is given its set-up and the last
/// frame again, and the call carries on. Both happen only during a call, so a program with
/// nothing to show should [`wait`](Self::wait) rather than sleep.
pub struct Lcd<T = Serial> {
    pub(crate) link: Link<T>,
    settings: Settings,
    /// The latest frame, with RAM for every lane. Empty until the chips are started.
    frame: Vec<Ram>,
}

impl Lcd {
    /// Connects to the one board on USB.
    pub fn find(settings: impl Into<Settings>) -> Result<Self, Error> {
        Self::open(&Serial::find()?, settings)
    }

    /// Connects to the board on a serial port, at whichever of the usual rates it answers.
    pub fn open(port: &str, settings: impl Into<Settings>) -> Result<Self, Error> {
        Self::probe(|baud| Serial::open(port, baud), &BAUDS, settings)
    }
}

impl<T: Transport> Lcd<T> {
    /// Connects to the board at the far end of a transport. The chips are sent nothing yet.
    pub fn connect(transport: T, settings: impl Into<Settings>) -> Result<Self, Error> {
        Ok(Self::on(Link::connect(transport, PATIENCE)?, settings.into()))
    }

    /// Connects at the first of `bauds` at which the transport from `open` answers.
    pub fn probe(
        mut open: impl FnMut(u32) -> Result<T, Error>,
        bauds: &[u32],
        settings: impl Into<Settings>,
    ) -> Result<Self, Error> {
        for &baud in bauds {
            match Link::connect(open(baud)?, PATIENCE / bauds.len() as u32) {
                Err(Error::Silent) => {}
                link => return Ok(Self::on(link?, settings.into())),
            }
        }
        Err(Error::Silent)
    }

    fn on(mut link: Link<T>, settings: Settings) -> Self {
        let Report { clock, lanes, .. } = link.report;
        // The board takes this long to put an address's nibbles in its reply. Only a slow clock
        // with many lanes is held back by it.
        let rd_half = settings.chip.rd_half(clock).max(Cycles(lanes as u64));
        link.push(Request::Timing { wr_half: settings.chip.wr_half(clock), rd_half });
        Self { link, settings, frame: Vec::new() }
    }

    /// Carries on after [`Error::Lost`], once [`transport_mut`](Self::transport_mut) reaches the
    /// board again. No frame that was queued is lost.
    pub fn resume(&mut self) -> Result<(), Error> {
        self.link.restart()?;
        self.link.send()
    }

    /// Shows a frame, and returns when it is in the chips. See [`queue`](Self::queue).
    pub fn show(&mut self, frame: &[Ram]) -> Result<(), Error> {
        self.queue(frame)?;
        self.flush()
    }

    /// Sends a frame on its way, to be shown after those before it. It has RAM for each lane from
    /// 0; further lanes, and unknown addresses, are blank.
    ///
    /// The first frame starts the chips and writes all of their RAM. Later ones write what changed.
    pub fn queue(&mut self, frame: &[Ram]) -> Result<(), Error> {
        let family = self.settings.chip.family();
        self.require_lanes(frame.len())?;
        if let Some(other) = frame.iter().find(|ram| ram.family().nibbles() > family.nibbles()) {
            return Err(Error::Family { frame: other.family(), chip: family });
        }
        let nibble = |lane: usize, address: u8| frame.get(lane).and_then(|ram| ram.get(address));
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
        if let Some(first) = changed.next() {
            let last = changed.next_back().unwrap_or(first);
            let nibbles =
                (first..=last).flat_map(|at| frame.iter().filter_map(move |ram| ram.get(at)));
            self.link.push(Request::Frame { first, last, nibbles: nibbles.collect(), repaint });
        }
        self.link.mark_frame();
        self.frame = frame;
        self.link.send()?;
        self.wait(Duration::ZERO)
    }

    fn push_start_up(&mut self) -> Result<(), Error> {
        let Settings { chip, bias, coms, clock, refresh } = self.settings;
        let commands: Vec<Command> = Command::start_up(chip.family(), clock, bias, coms).collect();
        self.push_commands(To::All, &commands)?;
        self.link.push(Request::Glass { last: chip.family().nibbles() - 1, refresh });
        Ok(())
    }

    /// Returns when all that was queued is in the chips, and the bus is idle.
    pub fn flush(&mut self) -> Result<(), Error> {
        self.link.push(Request::Sync);
        self.link.drain()
    }

    /// Lets time pass on the transport's clock, and looks after the link meanwhile.
    pub fn wait(&mut self, time: Duration) -> Result<(), Error> {
        self.link.idle_until(self.link.now().saturating_add(time))
    }

    /// Asks the board what it is, and for its error counts.
    pub fn report(&mut self) -> Result<&Report, Error> {
        self.link.ask(Request::Status, kind::STATUS)?;
        Ok(&self.link.report)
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

    /// An error unless the board has so many lanes.
    pub fn require_lanes(&self, asked: usize) -> Result<(), Error> {
        if asked > self.lanes() { Err(Error::Lanes { asked, has: self.lanes() }) } else { Ok(()) }
    }

    /// How many frames the board has confirmed.
    pub fn confirmed(&self) -> u64 {
        self.link.confirmed
    }

    /// How often the board had to be told everything again, after a reset or a lost connection.
    pub fn restarts(&self) -> u64 {
        self.link.restarts
    }

    /// What it was connected with.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// The transport.
    pub fn transport(&self) -> &T {
        self.link.transport()
    }

    /// The transport, to change or replace.
    pub fn transport_mut(&mut self) -> &mut T {
        self.link.transport_mut()
    }
}
