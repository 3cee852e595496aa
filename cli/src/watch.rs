//! `ht162x watch`: prints what another product shows, through a board that listens to its bus.

use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::PathBuf;
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Result, bail, ensure};
use ht162x_check::capture::{PinChoices, Selection};
use ht162x_check::change::{Follower, Medium, News, Printer};
use ht162x_check::check::Finding;
use ht162x_check::{Time, chip::Dark};
use ht162x_host::Error;
use ht162x_host::watch::{Image, Traffic, Watch};
use ht162x_panel::panel::Panel;
use ht162x_spec::{Family, Ram};

use crate::following::FollowOptions;
use crate::live_learning::LiveLearning;
use crate::options::{BoardOptions, ChipOptions};
use crate::output::{self, Output, remark};
use crate::replay::Replay;
use crate::{Outcome, files, interrupt, session::Session};

/// How long a bus may show no transaction before the user is told what to check.
const QUIET: Duration = Duration::from_secs(2);
/// How long a watch goes on after a replay's last sample, for its last image to be seen.
const AFTERWARDS: Duration = Duration::from_millis(100);

const TOO_FAST: &str = "the bus has pulses too short for this board's clock, so images may be \
    wrong. A Cu follows 40 ns, and a board built with --pll 100 ns; if the product is slower than \
    that, the pulses are ringing or noise";
const RINGING: &str = "the board ignored very short pulses on CS or WR as ringing. Images may be \
    wrong if the product meant them, or if the ringing grows; shorten the wires, run ground beside \
    them, or put 100 ohms in series";

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    follow: FollowOptions,
    /// Print a line of JSON for each new image of the RAM, and nothing else
    #[arg(long)]
    jsonl: bool,
    /// If the board is lost, wait for it and carry on
    #[arg(long, conflicts_with = "sim")]
    reconnect: bool,
    /// Play a capture into the simulated board's pins, and end after it; - is standard input
    #[arg(long, value_name = "FILE", requires = "sim", conflicts_with = "port")]
    replay: Option<PathBuf>,
    /// The capture's channels [default: found by name, else from the traffic]
    #[arg(long, value_name = "cs=D0,wr=D1,data=D3", requires = "replay")]
    pins: Option<PinChoices>,
    /// Which lane of a simulated board's VCD, counting from 0 [default: 0]
    #[arg(long, value_name = "N", requires = "replay")]
    lane: Option<usize>,
    #[command(flatten)]
    chip: ChipOptions,
    #[command(flatten)]
    board: BoardOptions,
}

pub fn run(mut args: Args) -> Result<Outcome> {
    let (chip, panel) = args.chip.load()?;
    if args.board.sim && args.replay.is_none() {
        bail!("a simulated board has no product to watch; add --replay FILE");
    }
    ensure!(
        args.board.bench.vcd.is_none(),
        "the capture is the bus's recording already; leave --vcd out"
    );
    ensure!(!args.board.bench.design.loopback, "a loopback does not listen; leave --loopback out");
    ensure!(!args.board.bench.no_rd, "a board that listens has no RD; leave --no-rd out");
    args.board.bench.design.listen |= args.board.sim;
    interrupt::catch()?;
    let mut session = Session::open(args.board, chip.into(), None, Output::default())?;
    let settle = args.follow.settle.unwrap_or_default();
    let mut watch = Watch::new(&mut session.lcd, settle.into())?;
    // `--jsonl` and `--readings` go by the RAM, as in `check`.
    if let Some(panel) = panel.as_ref().filter(|_| !args.jsonl && args.follow.readings.is_none()) {
        watch = watch.with_likeness(|earlier, later| reads_alike(panel, earlier, later));
    }
    let stdin_is_taken = args.replay.as_deref().is_some_and(files::is_dash);
    let mut view =
        ImagePrinter::new(&args.follow, args.jsonl, panel.as_ref(), chip.family(), stdin_is_taken)?;
    let selection = Selection::new(args.pins, args.lane);
    let replay = session.bench_mut().zip(args.replay);
    let replay = replay.map(|(bench, path)| Replay::start(bench, path, selection));
    // An image has not settled if the recording ends before it has lasted.
    let has_settled = |image: &Image| {
        let end = replay.as_ref().and_then(Replay::end);
        settle == Time::ZERO || end.is_none_or(|end| Time::from(image.since) + settle <= end)
    };

    let mut warnings = BusWarnings { family: chip.family(), given: Vec::new() };
    let mut played_until = Duration::ZERO;
    let began = Instant::now();
    while !interrupt::should_stop() {
        match watch.step(&mut session.lcd) {
            Ok(images) => images.iter().try_for_each(|it| view.show(it, has_settled(it)))?,
            Err(lost @ Error::Lost { .. }) if args.reconnect => {
                remark(format!("{lost}\nwaiting for it; Ctrl-C gives up"));
                session.recover(lost)?;
            }
            Err(error) => return Err(error.into()),
        }
        let elapsed = watch.elapsed(&session.lcd);
        let end = replay.as_ref().and_then(Replay::end).unwrap_or(Time::MAX);
        view.give_heartbeats(&watch, end.min(elapsed.into()))?;
        view.printer.pause()?;
        warnings.give(watch.traffic(), replay.is_none() && elapsed > QUIET);
        match session.bench() {
            Some(bench) if bench.is_playing() => played_until = elapsed,
            Some(_) if elapsed > played_until + AFTERWARDS => break,
            _ => {}
        }
        if view.learning.is_some() {
            // The user types at the pace of the wall clock, and a simulation may run ahead of that.
            thread::sleep(elapsed.saturating_sub(began.elapsed()));
        }
    }

    let traffic = watch.traffic();
    // After Ctrl-C, an image that has not settled may be half a frame.
    if let Some(image) = watch.finish().filter(|_| !interrupt::should_stop()) {
        view.show(&image, false)?;
    }
    drop(session);
    replay.map_or(Ok(()), Replay::finish)?;
    if args.jsonl {
        remark(summary(traffic));
    } else {
        view.printer.line(0, summary(traffic))?;
    }
    view.printer.pause()?;
    if let Some(trouble) = traffic.trouble() {
        bail!(trouble);
    }
    warnings.give(traffic, true);
    Ok(Outcome::Passed)
}

fn reads_alike(panel: &Panel, earlier: &Ram, later: &Ram) -> bool {
    let [earlier, later] = [earlier, later].map(|ram| panel.read(ram));
    earlier.to_string() == later.to_string() && earlier.is_sure() == later.is_sure()
}

/// Prints images as `check` does.
struct ImagePrinter<'a> {
    /// Has no settle time, since the watch gives only images that have lasted.
    follower: Follower<'a>,
    printer: Printer<'a, Box<dyn Write>>,
    learning: Option<LiveLearning>,
    /// The list would run through what the user is typing.
    is_silent: bool,
}

impl<'a> ImagePrinter<'a> {
    fn new(
        options: &FollowOptions,
        jsonl: bool,
        panel: Option<&'a Panel>,
        family: Family,
        stdin_is_taken: bool,
    ) -> Result<Self> {
        let out: Box<dyn Write> = Box::new(BufWriter::new(output::stdout()));
        let follower = Follower::new(panel, Time::ZERO).with_dark_changes();
        let learning = options.readings.as_ref().map(|it| LiveLearning::start(it, stdin_is_taken));
        Ok(Self {
            follower: follower.with_heartbeat(options.heartbeat, family),
            printer: if jsonl {
                Printer::jsonl(out)
            } else {
                Printer::text(out, panel, Medium::stdout())
            },
            is_silent: learning.is_some() && !jsonl && io::stdout().is_terminal(),
            learning: learning.transpose()?,
        })
    }

    fn show(&mut self, image: &Image, settled: bool) -> io::Result<()> {
        let Image { since, ram, stopped, blanked, .. } = *image;
        let dark = stopped.then_some(Dark::OscillatorOff).or(blanked.then_some(Dark::LcdOff));
        let news = self.follower.push_glass(since.into(), ram, ram, dark);
        self.print(news, settled)
    }

    fn give_heartbeats(&mut self, watch: &Watch, now: Time) -> io::Result<()> {
        self.follower.note_transaction(watch.traffic().last_transaction.into());
        while self.follower.next_heartbeat() <= now {
            let news = self.follower.heartbeat();
            self.print(news, watch.is_steady())?;
        }
        Ok(())
    }

    fn print(&mut self, mut news: Vec<News>, settled: bool) -> io::Result<()> {
        for news in &mut news {
            if !settled {
                news.mark_unsettled();
            }
            self.learning.iter().for_each(|learning| learning.observe(news));
        }
        if self.is_silent { Ok(()) } else { self.printer.news(&news) }
    }
}

/// Gives each warning about the bus once, on standard error.
struct BusWarnings {
    family: Family,
    given: Vec<String>,
}

impl BusWarnings {
    /// With `has_waited`, it also warns of what has not happened.
    fn give(&mut self, traffic: Traffic, has_waited: bool) {
        let mut due = Vec::new();
        due.extend(traffic.too_fast.then(|| TOO_FAST.to_owned()));
        due.extend(traffic.ringing.then(|| RINGING.to_owned()));
        let worded = |finding: Finding| format!("{}: {}", finding.rule, finding.message);
        if traffic.past_ram {
            due.push(worded(Finding::past_ram(Time::ZERO, self.family)));
        }
        match traffic.trouble() {
            Some(trouble) if has_waited => due.push(trouble.into()),
            None if has_waited && !traffic.written => {
                due.push(worded(Finding::nothing_written(Time::ZERO)));
            }
            _ => {}
        }
        for warning in due {
            if !self.given.contains(&warning) {
                remark(format!("warning: {warning}"));
                self.given.push(warning);
            }
        }
    }
}

fn summary(Traffic { transactions, wr_low, wr_high, .. }: Traffic) -> String {
    let plural = if transactions == 1 { "" } else { "s" };
    let phases = wr_low.zip(wr_high).map(|(low, high)| {
        format!(
            "; WR was low for {} and high for {} at the shortest",
            Time::from(low),
            Time::from(high)
        )
    });
    format!("{transactions} transaction{plural}{}", phases.unwrap_or_default())
}
