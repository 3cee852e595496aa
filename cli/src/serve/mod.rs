//! `ht162x serve`: runs a virtual board on a pseudo-terminal, and draws its glass.

mod terminal;
mod view;

use std::io::{self, Write};
use std::sync::mpsc::{RecvTimeoutError, sync_channel};
use std::time::Duration;
use std::{mem, thread};

use anyhow::{Context, Result};
use ht162x_panel::picture::Screen;
use ht162x_sim::Bench;

use crate::options::{BenchOptions, ChipOptions};
use crate::{Outcome, files, interrupt, output::remark, simulation};
use {terminal::PseudoTerminal, view::BoardView};

/// The shortest time between two redraws. A real glass changes no faster.
const REDRAW: Duration = Duration::from_micros(1_000_000 / 64);
const RESIZE: Duration = Duration::from_millis(500);
/// The capacity of the queue of views to draw. It exceeds the number that come between two redraws,
/// because a view that does not fit must wait for the board's next step, which on an idle board is
/// slow to come.
const BACKLOG: usize = 128;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    bench: BenchOptions,
    /// Print the path as a JSON object, and draw nothing
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    chip: ChipOptions,
}

pub fn run(args: Args) -> Result<Outcome> {
    interrupt::catch()?;
    let (chip, panel) = args.chip.load()?;
    args.bench.keep_off_stdout()?;
    args.chip.protect_panel(args.bench.vcd.as_deref())?;
    let mut bench = simulation::bench(&args.bench, chip)?;
    bench.start_checking(chip);
    let terminal =
        PseudoTerminal::open().context("could not make a pseudo-terminal; use --sim instead")?;
    let greeting = if args.json {
        serde_json::json!({ "port": terminal.path }).to_string()
    } else {
        terminal.path.clone()
    };
    writeln!(io::stdout(), "{greeting}")?;

    // Another thread draws, so that the board goes on if nobody reads the pictures.
    let (views, to_draw) = sync_channel::<BoardView>(BACKLOG);
    let mut screen = Screen::stdout();
    let port = terminal.path.clone();
    let live = screen.is_live() && !args.json;
    let drawing_thread = thread::spawn(move || {
        let mut last = BoardView::default();
        loop {
            // A terminal is drawn again now and then, in case its size has changed.
            match to_draw.recv_timeout(if live { RESIZE } else { Duration::MAX }) {
                Ok(view) => last = to_draw.try_iter().last().unwrap_or(view),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => return io::Result::Ok(()),
            }
            if live {
                screen.draw(&last.live(panel.as_ref(), &port, chip))?;
            } else if !args.json {
                screen.draw(&last.plain(panel.as_ref()))?;
            }
            thread::sleep(REDRAW);
        }
    });
    let mut drawn = BoardView::default();
    let mut drawn_after = None;
    let mut reported = 0;
    bench.serve(&terminal.written, &terminal.to_read, |bench| {
        terminal.release();
        // A write is drawn when it ends, unless the next has already begun.
        let ended = Some(bench.chips().map(|chip| chip.state().transactions()).sum::<u64>());
        if ended != drawn_after {
            let view = BoardView::of(bench);
            if !live && mem::replace(&mut reported, view.broken.len()) != reported {
                view.violation_line(chip).into_iter().for_each(remark);
            }
            if view == drawn || views.try_send(view.clone()).is_ok() {
                drawn = view;
                drawn_after = ended;
            }
        }
        !interrupt::should_stop()
    });
    drop(views);
    if live {
        _ = drawing_thread.join();
    }
    print_violations(&mut bench);
    args.bench
        .vcd
        .map_or(Ok(()), |path| bench.finish().with_context(|| files::unwritable(&path)))?;
    Ok(Outcome::Passed)
}

/// Prints the violations, if there were any. Lanes share their clock, so the first lane that broke
/// a rule stands for all.
fn print_violations(bench: &mut Bench) {
    let view = BoardView::of(bench);
    let reports = bench.finish_checking();
    let reports = reports.iter().enumerate().filter_map(|(lane, it)| Some((lane, it.as_ref()?)));
    let (lanes, failed): (Vec<usize>, Vec<_>) = reports.filter(|(_, it)| !it.passed()).unzip();
    if let Some(report) = failed.first() {
        remark(format!("the rules of the {} were broken on {}:", report.chip, view.name(&lanes)));
        report.violations.iter().for_each(|violation| remark(format!("  {violation}")));
        remark("give every command the --chip and --vdd that `serve` has");
    }
}
