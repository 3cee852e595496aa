//! Every figure in docs/performance.md. `cargo bench -- NAME...` runs only some sections.
//! It needs Linux, and the tools that `.ci/run` installs.

mod checker;
#[path = "../../../sim/tests/board/live.rs"]
mod live;
mod process;
mod rates;
mod render;
mod serve;
mod simulator;
#[path = "../../../sim/tests/levels/simulators.rs"]
#[allow(dead_code)]
mod simulators;
mod size;
#[path = "../../../sim/tests/common/tools.rs"]
#[allow(dead_code)]
mod tools;

use std::panic::catch_unwind;
use std::process::ExitCode;
use std::time::Instant;

use anyhow::{Result, anyhow};
use ht162x_spec::{Chip, Ram};

type Section = (&'static str, fn() -> Result<()>);

const SECTIONS: &[Section] = &[
    ("rates", rates::run),
    ("size", size::run),
    ("simulator", simulator::run),
    ("serve", serve::run),
    ("render", render::run),
    ("check", checker::run),
];

fn main() -> ExitCode {
    let mut outcome = ExitCode::SUCCESS;
    let wanted: Vec<String> =
        std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let names: Vec<&str> = SECTIONS.iter().map(|(name, _)| *name).collect();
    if let Some(unknown) = wanted.iter().find(|word| !names.contains(&word.as_str())) {
        eprintln!("there is no section {unknown:?}; choose among {}", names.join(", "));
        return ExitCode::from(2);
    }
    for (name, run) in
        SECTIONS.iter().filter(|(name, _)| wanted.is_empty() || wanted.contains(&name.to_string()))
    {
        println!("\n## {name}\n");
        // A section that lacks its tool does not stop the others. The tests' helpers then panic.
        if let Err(error) = catch_unwind(run).unwrap_or_else(|_| Err(anyhow!("see above"))) {
            println!("not measured: {error:#}");
            outcome = ExitCode::FAILURE;
        }
    }
    outcome
}

/// A frame that differs from the one before at every address, and between lanes.
fn busy_frame(chip: Chip, lanes: usize, number: usize) -> Vec<Ram> {
    let lane = |lane: usize| {
        Ram::from_fn(chip.family(), |at| (number + 7 * lane + 3 * usize::from(at)) as u8)
    };
    (0..lanes).map(lane).collect()
}

/// The result, and the seconds that it took.
fn once<T>(work: impl FnOnce() -> Result<T>) -> Result<(T, f64)> {
    let began = Instant::now();
    Ok((work()?, began.elapsed().as_secs_f64()))
}

/// For short work: the seconds that the fastest of three runs took.
fn best<T>(mut work: impl FnMut() -> Result<T>) -> Result<f64> {
    (0..3).try_fold(f64::MAX, |best, _| Ok(best.min(once(&mut work)?.1)))
}
