//! `ht162x stream`: shows each line of a file or a pipe as a frame.

use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use ht162x_host::stream::Pace;

use crate::irq::{IrqPrinter, IrqSource};
use crate::options::{BoardOptions, frame_period};
use crate::output::{Output, remark};
use crate::play::{PlayOptions, PlayResult, play};
use crate::{Outcome, files, frames::FrameOptions, session::Session};

/// What each line of the input holds.
#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum LineFormat {
    Text,
    Hex,
}

#[derive(clap::Args)]
pub struct Args {
    /// A frame on each line, with tabs between lanes [default: standard input]
    file: Option<PathBuf>,
    /// What the lines hold
    #[arg(long, default_value = "text", ignore_case = true)]
    format: LineFormat,
    /// Show so many frames a second [default: as many as the bus takes]
    #[arg(long, value_name = "RATE", value_parser = frame_period)]
    fps: Option<Duration>,
    /// For live data: skip to the newest line whenever the bus is free for it
    #[arg(long)]
    newest: bool,
    /// Report a bad line and skip it; the exit status is then 2 at the end
    #[arg(long)]
    keep_going: bool,
    /// If the board is lost, wait for it and carry on
    #[arg(long)]
    reconnect: bool,
    /// Print IRQ events meanwhile
    #[arg(long)]
    irq: bool,
    #[command(flatten)]
    source: IrqSource,
    /// Feed the watchdog with each frame, so that it runs out only when the frames stop
    #[arg(long, conflicts_with = "timer")]
    feed: bool,
    #[command(flatten)]
    frame: FrameOptions,
    #[command(flatten)]
    board: BoardOptions,
    #[command(flatten)]
    out: Output,
}

pub fn run(args: Args) -> Result<Outcome> {
    let (settings, panel, parser) = args.frame.load(args.format == LineFormat::Hex)?;
    let file = args.file.filter(|path| !files::is_dash(path));
    files::require_apart(args.board.bench.vcd.as_deref(), file.as_deref(), "the frames")?;
    if file.is_none() {
        files::require_not_input(args.board.bench.vcd.as_deref(), "-".as_ref())?;
    }
    args.frame.chip.protect_panel(args.board.bench.vcd.as_deref())?;
    let typed = file.is_none() && io::stdin().is_terminal();
    let input: Box<dyn Read + Send> = match file {
        None => Box::new(io::stdin()),
        Some(path) => Box::new(
            File::open(&path)
                .with_context(|| format!("could not open {path:?}; check its name"))?,
        ),
    };
    let mut pace = Pace::default();
    pace.period = args.fps;
    pace.newest = args.newest;
    pace.verify = args.frame.verify;
    pace.keep_going = args.keep_going;
    pace.feed = args.feed;

    let mut session = Session::open(args.board, settings, panel, args.out)?;
    session.warn_of_refresh();
    let to = session.lcd.to();
    args.source.start(&mut session, to)?;
    let mut irq_printer =
        (args.irq || args.source.is_given()).then(|| IrqPrinter::new(&session, to, &args.source));
    let empty = Arc::new(AtomicU64::new(0));
    let frames = parser.frames(input, session.lcd.lanes(), Arc::clone(&empty));
    let options = PlayOptions { pace, reconnect: args.reconnect, typed };
    let PlayResult { summary, bad, ended } =
        play(&mut session, frames, options, irq_printer.as_mut())?;
    irq_printer.map_or(Ok(()), |irq_printer| irq_printer.finish(&mut session))?;
    match empty.load(Ordering::Relaxed) {
        count @ 1.. if ended => remark(format!(
            "the input ended with {}, which blanked the glass",
            counted(count, "empty line")
        )),
        _ => {}
    }

    let clock = if session.bench().is_some() { " (simulated time)" } else { "" };
    session.out.line(format!("the link is {}", session.rate()))?;
    session.out.line(format!("{summary}{clock}"))?;
    session.out.field("frames", summary.frames)?;
    session.out.field("skipped", summary.skipped)?;
    if pace.verify {
        session.out.field("unverified", summary.unverified)?;
    }
    session.out.field("seconds", summary.elapsed.as_secs_f64())?;
    session.out.field("frames_per_second", summary.rate)?;
    session.out.field("share_of_limit", summary.rate / summary.limit)?;
    session.out.field("baud", session.lcd.baud())?;
    if pace.keep_going {
        session.out.field("bad_lines", bad)?;
    }
    let outcome = session.finish()?;
    ensure!(bad == 0, "{} left out; see above", counted(bad, "bad line"));
    Ok(outcome)
}

fn counted(count: u64, thing: &str) -> String {
    format!("{count} {thing}{}", if count == 1 { "" } else { "s" })
}
