//! `ht162x show`: puts one text or RAM image on the glass, or scrolls a text through it.

use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Result, bail};
use ht162x_host::picture;
use ht162x_spec::{Ram, link::MAX_LANES};

use crate::destination::{Destination, Kind};
use crate::options::{BoardOptions, frame_period};
use crate::output::Output;
use crate::play::{PlayOptions, play};
use crate::{Outcome, files, frames::FrameOptions, session::Session, simulation};

#[derive(clap::Args)]
pub struct Args {
    /// The text. A tab separates lanes, | rows; {name} lights an icon, and {name=2} a bar
    #[arg(required_unless_present = "ram", allow_hyphen_values = true)]
    text: Option<String>,
    /// RAM in place of text: a hex digit for each address from 0, with D0 worth 1
    #[arg(long, value_name = "HEX", conflicts_with_all = ["text", "scroll", "fps"])]
    ram: Option<String>,
    /// Move text that is too long through the glass, once
    #[arg(long, conflicts_with = "align")]
    scroll: bool,
    /// Scrolling steps a second
    #[arg(long, value_name = "RATE", default_value = "3", value_parser = frame_period, requires = "scroll")]
    fps: Duration,
    /// Also draw the glass of every lane as SVG: as simulated, or else as sent. - is standard output
    #[arg(long, value_name = "FILE", group = "files")]
    svg: Option<PathBuf>,
    #[command(flatten)]
    frame: FrameOptions,
    #[command(flatten)]
    board: BoardOptions,
    #[command(flatten)]
    out: Output,
}

pub fn run(mut args: Args) -> Result<Outcome> {
    let line = args.text.as_deref().or(args.ram.as_deref()).unwrap_or_default();
    let looks_like_option = line
        .strip_prefix("--")
        .is_some_and(|rest| rest.len() > 2 && rest.starts_with(char::is_lowercase));
    if looks_like_option && !std::env::args_os().any(|word| word == "--") {
        bail!(
            "unknown option {line:?}; see `ht162x show --help`, or put -- before text that begins so"
        );
    }
    let (settings, panel, parser) = args.frame.load(args.ram.is_some())?;
    if args.svg.is_some() && panel.is_none() {
        bail!("--svg draws a panel; name one with --panel");
    }
    let frames =
        if args.scroll { parser.scroll(line)? } else { vec![parser.frame(line, MAX_LANES)?] };
    let last = frames.last().cloned().unwrap_or_default();
    files::require_apart(args.board.bench.vcd.as_deref(), args.svg.as_deref(), "--svg")?;
    args.frame.chip.protect_panel(args.board.bench.vcd.as_deref())?;
    args.frame.chip.protect_panel(args.svg.as_deref())?;
    let force = args.board.bench.force;
    let svg_file = args.svg.as_ref().map(|path| Destination::new(path, Kind::Drawing, force));
    let svg_file = svg_file.transpose()?;
    args.out.avoid_stdout_if_used_by(args.svg.as_deref())?;

    let mut session = Session::open(args.board, settings, panel, args.out)?;
    session.warn_of_refresh();
    if args.scroll {
        let mut options = PlayOptions::default();
        options.pace.period = Some(args.fps);
        options.pace.verify = args.frame.verify;
        play(&mut session, frames.into_iter().map(Ok), options, None)?;
    } else {
        session.lcd.show(&frames[0])?;
        session.draw()?;
        if args.frame.verify {
            let mismatches = session.lcd.verify()?;
            session.report_mismatches(&mismatches)?;
        }
        if session.bench().is_none() {
            session.out.field("ram", frames[0][0].to_string())?;
        }
    }
    let svg = args.svg.as_ref().and(session.panel.as_ref());
    let svg = svg.map(|panel| picture::svg_lanes(panel, &lit(&session, &last)));
    let outcome = session.finish()?;
    if let Some((file, svg)) = svg_file.zip(svg) {
        file.write(svg.as_bytes())?;
    }
    Ok(outcome)
}

/// What each lane's glass shows, for the SVG. For a real board, that is taken to be what was sent.
fn lit(session: &Session, sent: &[Ram]) -> Vec<Option<Ram>> {
    if let Some(bench) = session.bench() {
        return simulation::glasses(bench).into_iter().map(Result::ok).collect();
    }
    let settings = session.lcd.settings();
    let lanes = settings.lane.map_or(session.lcd.lanes(), |_| 1);
    let blank = Ram::blank(settings.chip.family());
    (0..lanes).map(|lane| Some(*sent.get(lane).unwrap_or(&blank))).collect()
}
