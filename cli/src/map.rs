//! `ht162x map` lights bits on a glass, and writes a panel file from the user's answers.

use std::io;
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow};
use ht162x_host::sketch::{self, Sketch};
use ht162x_host::{Error, Serial, Settings};
use ht162x_panel::input::Lines;
use ht162x_panel::map::{self, Scan};
use ht162x_spec::Ram;

use crate::options::{BoardOptions, ChipOptions, StartOptions};
use crate::output::Output;
use crate::{Outcome, files, session::Session};

/// The options that only an FPGA board or the virtual board has.
const FPGA_OPTIONS: [&str; 15] = [
    "lane",
    "refresh",
    "port",
    "sim",
    "board",
    "lanes",
    "baud",
    "loopback",
    "listen",
    "pll",
    "vcd",
    "vcd_glass",
    "force",
    "latency",
    "no_rd",
];

#[derive(clap::Args)]
pub struct Args {
    /// The panel file to write. The answers are kept in FILE.answers, so the same command resumes
    file: PathBuf,
    /// In place of an FPGA board, use the Arduino on this serial port, which runs the bridge sketch
    #[arg(long, value_name = "PATH", conflicts_with_all = FPGA_OPTIONS)]
    arduino: Option<String>,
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

pub fn run(args: Args) -> Result<Outcome> {
    files::require_name(&args.file)?;
    args.board.bench.keep_off_stdout()?;
    for own in [args.file.clone(), format!("{}.answers", args.file.display()).into()] {
        files::require_apart(args.board.bench.vcd.as_deref(), Some(&own), "the map")?;
    }
    let (chip, panel) = args.chip.load()?;
    args.chip.protect_panel(args.board.bench.vcd.as_deref())?;
    let settings = args.start.settings(chip, panel.as_ref())?;

    if let Some(port) = &args.arduino {
        let port = Serial::open(port, sketch::BAUD).map_err(|error| match error {
            Error::NoPort(path) => anyhow!("there is no port {path:?}; plug the Arduino in"),
            error => error.into(),
        })?;
        let mut sketch = Sketch::connect(port, settings)?;
        ask_user(&args.file, settings, "export c", |ram| Ok(sketch.show(ram)?))?;
        return Ok(Outcome::Passed);
    }
    let mut session = Session::open(args.board, settings, panel, Output::default())?;
    session.lcd.require_lanes(args.lane.saturating_add(1))?;
    session.warn_of_refresh();
    let mut frame = vec![Ram::blank(chip.family()); args.lane + 1];
    ask_user(&args.file, settings, "show", |ram| {
        frame[args.lane] = *ram;
        session.lcd.show(&frame)?;
        // If the output is closed, printing the next question reports that.
        _ = session.draw();
        Ok(())
    })?;
    session.finish()
}

/// Holds the dialogue. Its last line suggests giving the finished panel to `next_command`.
fn ask_user(
    file: &Path,
    settings: Settings,
    next_command: &str,
    show: impl FnMut(&Ram) -> Result<()>,
) -> Result<()> {
    let scan = Scan::new(settings.chip.part, settings.bias, settings.coms);
    let progress = map::map_and_test(file, scan, Lines::new(io::stdin()), io::stdout(), show)?;
    let next = match progress.unanswered {
        0 if progress.tested => format!("give it to `ht162x {next_command}` as --panel"),
        0 => "it has not passed the closing tests, and the same command resumes with them".into(),
        left => format!("{left} bits have no answer yet, and the same command resumes"),
    };
    Ok(Output::default().line(format!("\nwrote {file:?}; {next}"))?)
}
