//! A command's connection to a real or a virtual board.

use std::any::Any;
use std::io;

use anyhow::{Result, anyhow, bail};
use ht162x_host::{Error, Lcd, Mismatch, Serial, Settings, Transport, panel::Panel};
use ht162x_sim::Bench;
use serde_json::json;

use crate::options::{BenchOptions, BoardOptions, ChipOptions};
use crate::output::{Output, remark};
use crate::{Outcome, interrupt, simulation};

/// The connection to a board: a [`Serial`] port or a simulated [`Bench`].
pub type BoardTransport = Box<dyn AnyTransport>;

/// A transport that can be downcast to its real type.
pub trait AnyTransport: Transport + Any {}

impl<T: Transport + Any> AnyTransport for T {}

fn downcast<T: Any>(board: &mut BoardTransport) -> Option<&mut T> {
    (&mut **board as &mut dyn Any).downcast_mut()
}

/// Adds to an error of the host library the flag that would help.
pub fn name_flag(error: Error) -> anyhow::Error {
    match error {
        Error::NoBoard => anyhow!("{error} with --port, or use --sim"),
        Error::WhichBoard(_) => anyhow!("{error}\nname it with --port"),
        Error::NoPort(_) => anyhow!("{error} by leaving --port out"),
        Error::Silent => anyhow!("{error} (--baud)"),
        other => other.into(),
    }
}

/// The options of a command that talks to a board and shows no frame.
#[derive(clap::Args)]
pub struct SessionOptions {
    #[command(flatten)]
    pub chip: ChipOptions,
    #[command(flatten)]
    pub board: BoardOptions,
    #[command(flatten)]
    pub out: Output,
}

impl SessionOptions {
    pub fn open(self) -> Result<Session> {
        let (chip, panel) = self.chip.load()?;
        self.chip.protect_panel(self.board.bench.vcd.as_deref())?;
        let mut settings = panel.as_ref().map(Settings::from).unwrap_or_default();
        settings.chip = chip;
        Session::open(self.board, settings, panel, self.out)
    }
}

/// One command's connection to a board, with the command's output and its outcome so far.
pub struct Session {
    pub lcd: Lcd<BoardTransport>,
    pub out: Output,
    pub panel: Option<Panel>,
    options: BoardOptions,
    outcome: Outcome,
}

impl BoardOptions {
    /// The port that was named, or else the one board's on USB.
    pub fn find_port(&self) -> Result<String> {
        self.port_path().map_err(name_flag)
    }

    fn port_path(&self) -> Result<String, Error> {
        self.port.clone().map_or_else(Serial::find, Ok)
    }

    fn simulated_only(&self) -> Option<&'static str> {
        let BenchOptions { vcd, vcd_glass, latency, no_rd, .. } = &self.bench;
        let flags = [
            (vcd.is_some(), "--vcd"),
            (*vcd_glass, "--vcd-glass"),
            (latency.is_some(), "--latency"),
            (*no_rd, "--no-rd"),
        ];
        flags.into_iter().find(|flag| flag.0).map(|flag| flag.1)
    }

    pub fn open_port(&self, path: &str) -> Result<Serial> {
        Serial::open(path, self.bench.design.baud.unwrap_or(Serial::FIRST_BAUD)).map_err(name_flag)
    }
}

impl Session {
    pub fn open(
        options: BoardOptions,
        settings: Settings,
        panel: Option<Panel>,
        mut out: Output,
    ) -> Result<Self> {
        out.avoid_stdout_if_used_by(options.bench.vcd.as_deref())?;
        let design = &options.bench.design;
        let board: BoardTransport = if options.sim {
            Box::new(simulation::bench(&options.bench, settings.chip)?)
        } else if let Some(flag) = options.simulated_only() {
            bail!("{flag} is for the virtual board; add --sim, or leave it out");
        } else {
            Box::new(options.open_port(&options.find_port()?)?)
        };
        let lcd = match design.baud {
            Some(_) => Lcd::connect(board, settings),
            None => Lcd::negotiate(board, settings),
        };
        let lcd = lcd.map_err(name_flag)?;
        lcd.require_lanes(design.lanes.unwrap_or(1))?;
        design.require(lcd.last_report())?;
        Ok(Self { lcd, out, panel, options, outcome: Outcome::Passed })
    }

    /// Warns the user if the first frame will turn off a refresh that an earlier command turned on.
    pub fn warn_of_refresh(&self) {
        let Settings { refresh, lane, .. } = *self.lcd.settings();
        if self.lcd.last_report().refreshing == Some(true) && !refresh && lane.is_none() {
            remark(
                "the refresh was on, and this turns it off; give --refresh to `show` or `stream` to have it",
            );
        }
    }

    /// Waits until the board is back or the user interrupts, and carries on where it was lost.
    pub fn recover(&mut self, error: Error) -> Result<(), Error> {
        let reopen = |board: &mut BoardTransport| {
            downcast(board).map_or(Ok(()), |port| Serial::reopen(port, &self.options.port_path()?))
        };
        self.lcd.recover(error, reopen, || !interrupt::should_stop())
    }

    /// The link's rate, in words that follow "the link is".
    pub fn rate(&self) -> String {
        self.lcd.baud().map_or("on a port with no rate".into(), |baud| format!("at {baud} baud"))
    }

    pub fn bench(&self) -> Option<&Bench> {
        (&**self.lcd.transport() as &dyn Any).downcast_ref()
    }

    pub fn bench_mut(&mut self) -> Option<&mut Bench> {
        downcast(self.lcd.transport_mut())
    }

    /// Draws the virtual board's glass.
    pub fn draw(&self) -> io::Result<()> {
        let Some(bench) = self.bench() else { return Ok(()) };
        self.out.line(simulation::draw(&simulation::glasses(bench), self.panel.as_ref()))
    }

    /// Reports a read-back, and fails the command if it differed.
    pub fn report_mismatches(&mut self, mismatches: &[Mismatch]) -> io::Result<()> {
        if !mismatches.is_empty() {
            self.outcome = Outcome::Failed;
        }
        mismatches.iter().for_each(remark);
        let family = self.lcd.settings().chip.family();
        let cells = mismatches.iter().flat_map(|mismatch| {
            mismatch.cells().map(move |cell| {
                let seg = cell.seg(family);
                let com = cell.com(family);
                json!({ "lane": mismatch.lane, "address": cell.address, "seg": seg, "com": com })
            })
        });
        self.out.field("mismatches", cells.collect::<Vec<_>>())
    }

    pub fn finish(mut self) -> Result<Outcome> {
        let Settings { chip, lane, .. } = *self.lcd.settings();
        if let Some(bench) = downcast::<Bench>(self.lcd.transport_mut()) {
            simulation::describe(bench, lane.unwrap_or(0), self.panel.as_ref(), &mut self.out)?;
            if simulation::check_recording(bench, &self.options.bench, chip, &mut self.out)?
                == Outcome::Failed
            {
                self.outcome = Outcome::Failed;
            }
        }
        self.out.finish()?;
        Ok(self.outcome)
    }
}
