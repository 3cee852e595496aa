//! The commands `ht162x panels`, which lists the built-in panels, and `ht162x map`, which writes a
//! panel file from the user's answers.

use std::io;
use std::path::PathBuf;

use anyhow::{Context, Result};
use ht162x_panel::input::Lines;
use ht162x_panel::map::{self, Scan};
use ht162x_panel::panel::{BUILT_IN, Panel};
use serde_json::json;

use crate::options::{BoardOptions, ChipOptions, StartOptions};
use crate::output::Output;
use crate::{Outcome, files, session::Session};

// The arguments of `ht162x panels`.
#[derive(clap::Args)]
pub struct Args {
    /// Print this panel's file, to start your own from
    name: Option<String>,
    #[command(flatten)]
    out: Output,
}

/// Lists the built-in panels, or prints the file of the one that is named.
pub fn run(Args { name, mut out }: Args) -> Result<Outcome> {
    if let Some(name) = name {
        let found = BUILT_IN.iter().find(|panel| panel.0.eq_ignore_ascii_case(&name));
        let (_, file) = found.with_context(|| {
            format!("{name:?} is no built-in panel; `ht162x panels` lists them")
        })?;
        out.line(file)?;
        out.field("file", file)?;
    } else {
        let mut list = Vec::new();
        for (name, file) in BUILT_IN {
            let panel: Panel = file.parse()?;
            out.line(format!("{name:<8} {:<7} {}", panel.part(), panel.description()))?;
            list.push(json!({ "name": name, "part": panel.part().name(), "description": panel.description() }));
        }
        out.field("panels", list)?;
    }
    out.finish()?;
    Ok(Outcome::Passed)
}

// The arguments of `ht162x map`.
#[derive(clap::Args)]
pub struct Map {
    /// The panel file to write. The answers are kept in FILE.answers, so the same command resumes
    file: PathBuf,
    /// The lane that the glass is on
    #[arg(long, value_name = "N", default_value = "0")]
    lane: usize,
    #[command(flatten)]
    chip: ChipOptions,
    #[command(flatten)]
    start: StartOptions,
    #[command(flatten)]
    board: BoardOptions,
}

/// Lights bits on the glass, asks the user what each one is, and writes the panel file.
pub fn map(args: Map) -> Result<Outcome> {
    files::require_name(&args.file)?;
    args.board.bench.keep_off_stdout()?;
    for own in [args.file.clone(), format!("{}.answers", args.file.display()).into()] {
        files::require_apart(args.board.bench.vcd.as_deref(), Some(&own), "the map")?;
    }
    let (chip, panel) = args.chip.load()?;
    args.chip.protect_panel(args.board.bench.vcd.as_deref())?;
    let settings = args.start.settings(chip, panel.as_ref())?;
    let mut session = Session::open(args.board, settings, panel, Output::default())?;
    session.lcd.require_lanes(args.lane.saturating_add(1))?;
    session.warn_of_refresh();
    let mut frame = vec![ht162x_spec::Ram::blank(chip.family()); args.lane + 1];
    let progress = map::map_and_test(
        &args.file,
        Scan::new(chip.part, settings.bias, settings.coms),
        Lines::new(io::stdin()),
        io::stdout(),
        |ram| {
            frame[args.lane] = *ram;
            // A failure to draw is ignored: if the output is closed, printing the next question
            // fails too.
            anyhow::Ok(session.lcd.show(&frame).map(|()| _ = session.draw())?)
        },
    )?;
    let next = match progress.unanswered {
        0 if progress.tested => "give it to `ht162x show` as --panel".into(),
        0 => "it has not passed the closing tests, and the same command resumes with them".into(),
        left => format!("{left} bits have no answer yet, and the same command resumes"),
    };
    session.out.line(format!("\nwrote {:?}; {next}", args.file))?;
    session.finish()
}
