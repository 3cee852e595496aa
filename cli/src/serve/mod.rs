//! `ht162x serve`.

mod scene;
mod terminal;

use std::io::{self, Write};
use std::sync::mpsc::{RecvTimeoutError, sync_channel};
use std::time::Duration;
use std::{mem, thread};

use anyhow::{Context, Result};
use ht162x_panel::picture::Screen;
use ht162x_sim::Bench;

use crate::options::{BenchOptions, ChipOptions};
use crate::{Outcome, files, interrupt, output::remark, simulation};
use {scene::Scene, terminal::Terminal};

/// The glass itself changes no faster.
const REDRAW: Duration = Duration::from_micros(1_000_000 / 64);
const RESIZE: Duration = Duration::from_millis(500);
/// More scenes than come between two pictures. One that is refused waits for the board's next turn,
/// which is long in coming on an idle board.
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
    let mut bench = simulation::bench(&args.bench, chip)?;
    bench.start_checking(chip);
    let terminal =
        Terminal::open().context("could not make a pseudo-terminal; use --sim instead")?;
    let greeting = if args.json {
        serde_json::json!({ "port": terminal.path }).to_string()
    } else {
        terminal.path.clone()
    };
    writeln!(io::stdout(), "{greeting}")?;

    // Another thread draws, so that the board goes on if nobody reads the pictures.
    let (scenes, to_draw) = sync_channel::<Scene>(BACKLOG);
    let (mut screen, port) = (Screen::stdout(), terminal.path.clone());
    let live = screen.is_live() && !args.json;
    let artist = thread::spawn(move || {
        let mut last = Scene::default();
        loop {
            // A terminal is drawn again now and then, in case its size has changed.
            match to_draw.recv_timeout(if live { RESIZE } else { Duration::MAX }) {
                Ok(scene) => last = to_draw.try_iter().last().unwrap_or(scene),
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
    let (mut drawn, mut drawn_after, mut told) = (Scene::default(), None, 0);
    bench.serve(&terminal.written, &terminal.to_read, |bench| {
        terminal.release();
        // A write is drawn when it ends, unless the next has already begun.
        let ended = Some(bench.chips().map(|chip| chip.state().transactions()).sum::<u64>());
        if ended != drawn_after {
            let scene = Scene::of(bench);
            if !live && mem::replace(&mut told, scene.broken.len()) != told {
                scene.complaint(chip).into_iter().for_each(remark);
            }
            if scene == drawn || scenes.try_send(scene.clone()).is_ok() {
                (drawn, drawn_after) = (scene, ended);
            }
        }
        !interrupt::asked()
    });
    drop(scenes);
    if live {
        _ = artist.join();
    }
    sum_up(&mut bench);
    args.bench
        .vcd
        .map_or(Ok(()), |path| bench.finish().with_context(|| files::unwritable(&path)))?;
    Ok(Outcome::Passed)
}

/// Lanes share their clock, so the first that broke a rule stands for all.
fn sum_up(bench: &mut Bench) {
    let (scene, reports) = (Scene::of(bench), bench.finish_checking());
    let reports = reports.iter().enumerate().filter_map(|(lane, it)| Some((lane, it.as_ref()?)));
    let (lanes, failed): (Vec<usize>, Vec<_>) = reports.filter(|(_, it)| !it.passed()).unzip();
    if let Some(report) = failed.first() {
        remark(format!("the rules of the {} were broken on {}:", report.chip, scene.name(&lanes)));
        report.violations.iter().for_each(|violation| remark(format!("  {violation}")));
        remark("give every command the --chip and --vdd that `serve` has");
    }
}
