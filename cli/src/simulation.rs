//! Sets up the virtual board, and reports what it did.

use std::time::{Duration, Instant};
use std::{io, thread};

use anyhow::{Context, Result};
use ht162x_check::check::{self, CheckError};
use ht162x_check::chip::Dark;
use ht162x_panel::{panel::Panel, picture};
use ht162x_sim::{Bench, Conditions};
use ht162x_spec::{Chip, Ram};
use serde_json::json;

use crate::destination::{Destination, Kind};
use crate::files::{self, unwritable};
use crate::output::{self, Output};
use crate::{Outcome, options::BenchOptions, tiles};

pub fn bench(options: &BenchOptions, chip: Chip) -> Result<Bench> {
    let mut conditions = Conditions::default();
    conditions.latency = Duration::from_millis(options.latency.unwrap_or(0));
    conditions.no_rd = options.no_rd;
    let mut bench = Bench::with(&options.design.design()?, chip, conditions);
    if let Some(path) = &options.vcd {
        let file = Destination::new(path, Kind::Recording, options.force)?.stream()?;
        bench.record(file, options.vcd_glass).with_context(|| unwritable(path))?;
    }
    Ok(bench)
}

/// What each lane's glass shows.
pub type Glasses = Vec<Result<Ram, Dark>>;

pub fn glasses(bench: &Bench) -> Glasses {
    bench.chips().map(|chip| chip.state().glass()).collect()
}

/// Slows a simulation down by sleeping, so that it runs no faster than the wall clock.
pub struct RealTimeLimiter {
    simulated: Duration,
    due: Instant,
}

impl RealTimeLimiter {
    pub fn new(bench: &Bench) -> Self {
        Self { simulated: bench.time().into(), due: Instant::now() }
    }

    pub fn apply(&mut self, bench: &Bench) {
        let now = Instant::now();
        let simulated = Duration::from(bench.time());
        // Lost time is not made up.
        self.due = (self.due + (simulated - self.simulated)).max(now);
        self.simulated = simulated;
        thread::sleep(self.due - now);
    }
}

/// Each lane's glass, or its SEG and COM grid if there is no panel. On a terminal they are tiled.
pub fn draw(glasses: &Glasses, panel: Option<&Panel>) -> String {
    tiles::tile(&pictures(glasses, panel), terminal().0, usize::MAX)
}

/// Like [`draw`], but leaves out the lanes that do not fit the terminal beside `taken` other lines.
pub fn draw_live(glasses: &Glasses, panel: Option<&Panel>, taken: usize) -> String {
    let (columns, lines) = terminal();
    // The cursor rests on a line of its own.
    tiles::tile(&pictures(glasses, panel), columns, lines.saturating_sub(taken + 1))
}

/// The terminal's columns and lines. A pipe gets 0 columns and unlimited lines, which puts the
/// lanes one below another.
fn terminal() -> (usize, usize) {
    let size = terminal_size::terminal_size_of(io::stdout());
    size.map_or((0, usize::MAX), |(wide, tall)| (wide.0.into(), tall.0.into()))
}

fn pictures(glasses: &Glasses, panel: Option<&Panel>) -> Vec<String> {
    let glass = |lit: &Ram| match panel {
        Some(panel) => picture::terminal(panel, lit, picture::Style::for_stdout()),
        None => picture::grid(lit),
    };
    let lanes = glasses.iter().enumerate().map(|(lane, lit)| match lit {
        Ok(lit) if glasses.len() == 1 => glass(lit),
        Err(dark) if glasses.len() == 1 => format!("the glass is dark: {dark}\n"),
        Ok(lit) => format!("lane {lane}\n{}", glass(lit)),
        Err(dark) => {
            // Wrap the text to the width of a lit glass, so that the other lanes stay where they
            // are.
            let blank = Ram::blank(panel.map(Panel::part).unwrap_or_default().family());
            let words = format!("the glass is dark: {dark}");
            format!("lane {lane}\n{}\n", textwrap::fill(&words, tiles::size(&glass(&blank)).0))
        }
    });
    lanes.collect()
}

/// Adds each chip's RAM, and what its glass shows, to the JSON. `ram` is that of `lane`.
pub fn describe(bench: &Bench, lane: usize, panel: Option<&Panel>, out: &mut Output) -> Result<()> {
    let lanes = bench.chips().map(|chip| {
        let ram = chip.state().ram();
        let glass = chip.state().glass();
        let reads = panel.zip(glass.ok()).map(|(panel, lit)| panel.read(&lit));
        json!({ "ram": ram.to_string(), "dark": glass.err().map(|dark| dark.to_string()), "reads": reads })
    });
    let lanes: Vec<_> = lanes.collect();
    out.field_unless_set("ram", lanes.get(lane).map(|lane| &lane["ram"]))?;
    Ok(out.field_unless_set("lanes", lanes)?)
}

/// Completes the VCD, reads it back from disk, and prints each rule's margin.
pub fn check_recording(
    bench: &mut Bench,
    options: &BenchOptions,
    chip: Chip,
    out: &mut Output,
) -> Result<Outcome> {
    let Some(path) = &options.vcd else { return Ok(Outcome::Passed) };
    output::ignore_closed_pipe(bench.finish()).with_context(|| unwritable(path))?;
    let mut reports = Vec::new();
    let lanes = if path.is_file() && !files::is_dash(path) { bench.chips().len() } else { 0 };
    for lane in 0..lanes {
        match check::file(path, chip, Some(lane)) {
            // A lane that was never selected looks like a bus whose CS is stuck.
            Err(CheckError::NoTransactions | CheckError::Miswired { .. }) => {}
            report => reports.push((lane, report?)),
        }
    }
    // Lanes share their clock, so one table stands for all: the first to break a rule, if any does.
    let Some((lane, report)) = reports.iter().min_by_key(|(_, report)| report.passed()) else {
        return Ok(Outcome::Passed);
    };
    let verdict = match (report.passed(), lanes) {
        (true, 1) => "no violation".into(),
        (true, _) => format!("no violation on any of {lanes} lanes"),
        (false, _) => format!("a rule is broken; run `ht162x check` on it with --lane {lane}"),
    };
    out.line(format!("\n{report}\n{path:?}, as an {chip}: {verdict}"))?;
    let whole = serde_json::to_value(report)?;
    out.field("violations", &whole["violations"])?;
    out.field("margins", &whole["margins"])?;
    Ok(if report.passed() { Outcome::Passed } else { Outcome::Failed })
}
