//! `ht162x irq`: starts the chip's timer or watchdog, and prints the edges on its IRQ pin.

use std::io;
use std::time::Duration;

use anyhow::{Context, Result};
use ht162x_host::{To, Transport};
use ht162x_spec::Rate;

use crate::options::{LaneOption, seconds};
use crate::session::{Session, SessionOptions};
use crate::{Outcome, interrupt, output::remark};

/// How long a simulation runs by default. It is faster than the wall clock, so it cannot run until
/// Ctrl-C.
const SIMULATED: Duration = Duration::from_secs(5);

#[derive(clap::Args)]
#[group(multiple = false)]
pub struct IrqSource {
    /// First put the time base on IRQ, at 1, 2, 4 ... 128 Hz
    #[arg(long, value_name = "HZ", value_parser = rate)]
    timer: Option<Rate>,
    /// First put the watchdog on IRQ. It runs out after four periods of this rate, unless it is
    /// fed: by `stream --feed`, or by `send clr-wdt` once the port is free
    #[arg(long, value_name = "HZ", value_parser = rate)]
    watchdog: Option<Rate>,
}

fn rate(text: &str) -> Result<Rate> {
    let hertz = text.trim_start_matches(['f', 'F']).parse().ok();
    Rate::ALL
        .into_iter()
        .find(|rate| Some(rate.hertz()) == hertz)
        .context("use 1, 2, 4, 8, 16, 32, 64 or 128")
}

impl IrqSource {
    pub fn is_given(&self) -> bool {
        self.timer.or(self.watchdog).is_some()
    }

    pub fn start(&self, session: &mut Session, to: To) -> Result<()> {
        self.timer.map_or(Ok(()), |rate| session.lcd.start_timer(to, rate))?;
        Ok(self.watchdog.map_or(Ok(()), |rate| session.lcd.start_watchdog(to, rate))?)
    }
}

/// Prints each lane's count of IRQ edges whenever it has gone up.
pub struct IrqPrinter {
    began: Duration,
    to: To,
    /// This command has put something on IRQ.
    armed: bool,
    counts: Vec<u64>,
}

impl IrqPrinter {
    pub fn new(session: &Session, to: To, source: &IrqSource) -> Self {
        let armed = source.is_given();
        if !armed {
            remark("no --timer or --watchdog, so IRQ falls only if an earlier command armed it");
        }
        Self {
            began: session.lcd.transport().now(),
            to,
            armed,
            counts: vec![0; session.lcd.lanes()],
        }
    }

    fn elapsed(&self, session: &Session) -> Duration {
        session.lcd.transport().now() - self.began
    }

    pub fn print_new(&mut self, session: &Session) -> io::Result<()> {
        let seconds = self.elapsed(session).as_secs_f64();
        for (lane, (seen, &count)) in self.counts.iter_mut().zip(session.lcd.irqs()).enumerate() {
            if count > *seen && [To::All, To::Lane(lane)].contains(&self.to) {
                session.out.line(format!("{seconds:.2} s  lane {lane}  irq {count}"))?;
                *seen = count;
            }
        }
        Ok(())
    }

    pub fn finish(mut self, session: &mut Session) -> Result<()> {
        session.lcd.report()?;
        self.print_new(session)?;
        if self.counts.iter().all(|&count| count == 0) {
            let hint = if self.armed { "" } else { "; arm it with --timer or --watchdog" };
            session
                .out
                .line(format!("no IRQ in {:.2} s{hint}", self.elapsed(session).as_secs_f64()))?;
        }
        Ok(session.out.field("irqs", self.counts)?)
    }
}

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    source: IrqSource,
    /// Only take the time base and the watchdog off IRQ
    #[arg(long, conflicts_with_all = ["timer", "watchdog", "count", "seconds"])]
    off: bool,
    /// Stop when a lane has had so many events
    #[arg(long, value_name = "N")]
    count: Option<u64>,
    /// Stop after so long [default: at Ctrl-C, or after 5 simulated seconds]
    #[arg(long, value_parser = seconds)]
    seconds: Option<Duration>,
    #[command(flatten)]
    lane: LaneOption,
    #[command(flatten)]
    session: SessionOptions,
}

pub fn run(args: Args) -> Result<Outcome> {
    interrupt::catch()?;
    let mut session = args.session.open()?;
    let to = args.lane.to();
    session.lcd.require_lanes(args.lane.lane.unwrap_or(0).saturating_add(1))?;
    // Sending nothing fails on a board that drives no chips.
    session.lcd.send(to, &[])?;
    if args.off {
        session.lcd.stop_irq(to)?;
        return session.finish();
    }
    args.source.start(&mut session, to)?;
    let length = args.seconds.or(session.bench().map(|_| SIMULATED)).unwrap_or(Duration::MAX);
    let enough = args.count.unwrap_or(u64::MAX);
    let mut irq_printer = IrqPrinter::new(&session, to, &args.source);
    while !interrupt::should_stop() && irq_printer.counts.iter().all(|&count| count < enough) {
        let left = length.saturating_sub(irq_printer.elapsed(&session));
        if left.is_zero() {
            break;
        }
        session.lcd.wait(left.min(Duration::from_millis(10)))?;
        irq_printer.print_new(&session)?;
    }
    irq_printer.finish(&mut session)?;
    session.finish()
}
