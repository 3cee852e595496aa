//! `ht162x check` opens a waveform and the outputs that were asked for, and runs a `Review`.

use std::cell::Cell;
use std::fs::File;
use std::io::{self, BufWriter, IsTerminal, Read};
use std::path::{self, Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use ht162x_check::Time;
use ht162x_check::capture::{Capture, CaptureError, PinChoices, Selection};
use ht162x_check::change::Medium;
use ht162x_check::check::{CheckError, Listing, Options, Report, Review, parse_sample_rate};
use ht162x_files::PendingFile;

use crate::destination::{Destination, Kind};
use crate::following::FollowOptions;
use crate::live_learning::LiveLearning;
use crate::output::{self, remark};
use crate::{Outcome, files, interrupt, options::ChipOptions};

/// How long a pipe is still waited for once nobody reads the report. A file's verdict needs all of
/// it, but a live bus has no end.
const PATIENCE: Duration = Duration::from_secs(2);

const EXAMPLES: &str = "\
Examples:
  ht162x check lcd.vcd
  ht162x check capture.sr --chip tm1621 --vdd 5
  ht162x check export.csv --pins cs=D0,wr=D1,data=D3 --sample-rate 24MHz
  ht162x check capture.sr --panel pdc6x1 --html report.html
  ht162x check unknown.sr --settle 20
  sigrok-cli -d fx2lafw -c samplerate=4m --continuous -O vcd | ht162x check --settle 20 --jsonl
  ht162x check capture.sr --annotate decoded.vcd && gtkwave decoded.gtkw

Exit status: 0 if no rule is shown to be broken, 1 if one is, 2 if the file cannot be read or holds no \
transaction. With --strict, it is also 1 if the verdict is UNSURE or there is a warning.";

/// Decode a waveform and check its timing
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, group(clap::ArgGroup::new("files").multiple(true)))]
pub struct Args {
    /// A VCD, FST, .sr, .sal or .dsl file, or an analyser's or oscilloscope's CSV; - is standard input
    #[arg(default_value = "-")]
    file: PathBuf,
    /// The channels of some or all pins; cs=~D0 inverts one [default: found by name, else from the traffic]
    #[arg(long, value_name = "cs=D0,wr=D1,rd=D2,data=D3")]
    pins: Option<PinChoices>,
    /// Which lane of a simulated board's VCD, counting from 0 [default: 0]
    #[arg(long, value_name = "N")]
    lane: Option<usize>,
    /// The analyser's rate, such as 24MHz; a time within one sample of its limit is then no
    /// violation [default: the file's]
    #[arg(long = "sample-rate", value_name = "RATE", value_parser = parse_sample_rate)]
    sample_period: Option<Time>,
    /// Print one JSON object in place of the text
    #[arg(long, conflicts_with = "heartbeat")]
    json: bool,
    /// Print a line of JSON for each new image of the RAM, as soon as it is known, and nothing else
    #[arg(long, conflicts_with_all = ["json", "all"])]
    jsonl: bool,
    /// Leave out the list of transactions
    #[arg(long, short)]
    quiet: bool,
    /// List every transaction, also those that repeat, and also with --settle
    #[arg(long, conflicts_with = "quiet")]
    all: bool,
    /// Exit with status 1 also if the verdict is unsure, or there is a warning
    #[arg(long)]
    strict: bool,
    #[command(flatten)]
    follow: FollowOptions,
    /// Also write the report as an HTML file, with the waveform around each finding
    #[arg(long, value_name = "FILE", group = "files")]
    html: Option<PathBuf>,
    /// Write the pins and the decoded text as a VCD, with a GTKWave save file (.gtkw) beside it
    #[arg(long, value_name = "FILE", group = "files")]
    annotate: Option<PathBuf>,
    /// Replace the files of --html and --annotate, even if something else wrote them
    #[arg(long, requires = "files")]
    force: bool,
    #[command(flatten)]
    chip: ChipOptions,
}

pub fn run(args: Args) -> Result<Outcome> {
    let (chip, panel) = args.chip.load()?;
    let mut options = Options::new(chip);
    options.panel = panel.as_ref();
    options.source = args.source();
    options.settle = args.follow.settle;
    options.heartbeat = args.follow.heartbeat;
    options.listing = match (args.quiet, args.all) {
        (true, _) => Listing::Quiet,
        (_, true) => Listing::All,
        _ => Listing::Brief,
    };
    let mut written = Vec::new();
    let report =
        args.check(&options, &mut written).map_err(|error| match error.downcast_ref() {
            Some(CheckError::Output(_)) | None => error,
            Some(_) => error.context(args.source()),
        })?;
    written.into_iter().try_for_each(PendingFile::commit).context("could not replace a report")?;
    if args.jsonl && (interrupt::signalled() || !report.is_clean()) {
        report.cause().into_iter().flat_map(|cause| cause.faults).for_each(remark);
        remark(report.verdict());
    }
    let passed = if args.strict { report.is_clean() } else { report.passed() };
    Ok(if passed { Outcome::Passed } else { Outcome::Failed })
}

impl Args {
    /// Adds the files that it writes to `written`. They replace the old ones only once committed.
    fn check(&self, options: &Options, written: &mut Vec<PendingFile>) -> Result<Report> {
        let selection =
            Selection::new(self.pins.clone(), self.lane).with_sample_period(self.sample_period);
        let pipe: Box<dyn Read + Send> = if self.reads_stdin() {
            ensure!(
                !io::stdin().is_terminal(),
                "no waveform was given; name a file, or pipe one in"
            );
            Box::new(io::stdin())
        } else if self.file.metadata().is_ok_and(|it| !it.is_file() && !it.is_dir()) {
            Box::new(File::open(&self.file).map_err(CaptureError::from).map_err(CheckError::from)?)
        } else {
            ensure!(
                self.follow.readings.is_none(),
                "--readings needs a live bus; pipe one in, or type beside the images of --settle"
            );
            let capture = Capture::open(&self.file, &selection).map_err(CheckError::from)?;
            return Ok(self.review(options, &capture, written)?.run(capture)?);
        };

        interrupt::catch()?;
        let last_read = Cell::new(Duration::ZERO);
        let gave_up = Cell::new(false);
        let stop = |waited: Duration| {
            if !output::is_closed() {
                last_read.set(waited);
            }
            gave_up.set(waited - last_read.get() > PATIENCE);
            gave_up.get() || interrupt::signalled()
        };
        let report =
            Review::follow(pipe, &selection, |it| self.review(options, it, written), stop)?;
        if gave_up.get() && report.passed() {
            remark("the output was closed, so the rest of the input was not checked");
        }
        Ok(report)
    }

    fn review<'a>(
        &self,
        options: &'a Options,
        capture: &Capture,
        written: &mut Vec<PendingFile>,
    ) -> Result<Review<'a>> {
        let review = Review::new(options, capture);
        let out = BufWriter::new(output::stdout());
        let readings = self.follow.readings.as_deref();
        let mut review = match (self.json, self.jsonl) {
            // The list would run through what the user is typing.
            (false, false) if readings.is_some() && io::stdout().is_terminal() => review,
            (true, _) => review.json(out),
            (_, true) => review.jsonl(out),
            _ => review.text(out, Medium::stdout()),
        };
        if let Some(path) = readings {
            let learning = LiveLearning::start(path, self.reads_stdin())?;
            review = review.on_stall(learning.stall_observer());
            review = review.observed(move |news| learning.observe(news));
        }
        let mut begin = |path: &Path, kind| -> Result<_> {
            files::require_not_input(Some(path), &self.file)?;
            self.chip.protect_panel(Some(path))?;
            let (pending, writer) = Destination::file(path, kind, self.force)?.begin()?;
            written.push(pending);
            Ok(writer)
        };
        if let Some(path) = &self.annotate {
            let save_path = path.with_extension("gtkw");
            ensure!(
                *path != save_path,
                "--annotate names the VCD, so end {path:?} in .vcd instead"
            );
            ensure!(
                self.html.as_ref().is_none_or(|page| ![path, &save_path].contains(&page)),
                "--annotate and --html would write the same file; give one another name"
            );
            let vcd = begin(path, Kind::AnnotatedVcd)?;
            let save_file = begin(&save_path, Kind::SaveFile)?;
            review = review.annotated(vcd, path::absolute(path)?, save_file)?;
        }
        if let Some(path) = &self.html {
            review = review.html(begin(path, Kind::Page)?);
        }
        Ok(review)
    }

    fn reads_stdin(&self) -> bool {
        self.file == Path::new("-")
    }

    fn source(&self) -> String {
        if self.reads_stdin() { "standard input".into() } else { format!("{:?}", self.file) }
    }
}
