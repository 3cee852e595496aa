//! Cycles a second of the Cu's whole top level, while it streams frames that change throughout.

use anyhow::{Result, anyhow};
use ht162x_firmware::{Board, Design, Top};
use ht162x_host::Lcd;
use ht162x_sim::{Bench, Conditions, Engine, Ports};
use ht162x_spec::Chip;
use rust_hdl::prelude::{Block, Sim, Simulation};
use rustix::thread::{CpuSet, sched_getaffinity, sched_getcpu, sched_setaffinity};

use crate::simulators::{Replay, Simulator};
use crate::{busy_frame, once};

/// On one core, as `Simulation` is several times slower when its threads are on two.
pub fn run() -> Result<()> {
    let all = sched_getaffinity(None)?;
    let mut one = CpuSet::new();
    one.set(sched_getcpu());
    sched_setaffinity(None, &one)?;
    let outcome = compare();
    sched_setaffinity(None, &all)?;
    outcome
}

fn compare() -> Result<()> {
    println!("| Simulator | 1 lane | Ratio | 16 lanes | Ratio | Cost of 16 lanes |");
    let designs = [Design::new(Board::default(), 1)?, Design::new(Board::default(), 16)?];
    let both = |speed: &dyn Fn(&Design) -> Result<f64>| {
        anyhow::Ok([speed(&designs[0])?, speed(&designs[1])?])
    };
    let base = both(&own_simulation)?;
    let row = |name: &str, [one, many]: [f64; 2]| {
        let ratios = [one / base[0], many / base[1]];
        let cost = one / many;
        println!(
            "| {name} | {one:.0} | {:.1} | {many:.0} | {:.1} | {cost:.1} |",
            ratios[0], ratios[1]
        );
    };
    row("rust-hdl `Simulation`", base);
    row("Icarus", both(&|design| replayed(design, Simulator::Icarus, 1))?);
    row("Verilator", both(&|design| replayed(design, Simulator::Verilator, 100))?);
    row("bench, rust-hdl `simulate`", both(&|design| bench(design, Engine::Simulate, 1))?);
    // These runs are short, and the machine's pace varies: so the best of ten, taken in turn.
    let skipping = (0..10).try_fold([0.0; 2], |[one, many]: [f64; 2], _| {
        let run = both(&|design| bench(design, Engine::Skipping, 1000))?;
        anyhow::Ok([one.max(run[0]), many.max(run[1])])
    });
    row("bench, skipping", skipping?);
    Ok(())
}

fn stream(design: &Design, engine: Engine, frames: usize, traced: bool) -> Result<Lcd<Bench>> {
    let chip = Chip::default();
    let mut conditions = Conditions::default();
    conditions.engine = engine;
    let mut bench = Bench::with(design, chip, conditions);
    if traced {
        bench.trace();
    }
    let mut lcd = Lcd::connect(bench, chip)?;
    (0..frames).try_for_each(|number| lcd.queue(&busy_frame(chip, design.lanes(), number)))?;
    lcd.flush()?;
    Ok(lcd)
}

/// With the chips and the host.
fn bench(design: &Design, engine: Engine, frames: usize) -> Result<f64> {
    let (lcd, seconds) = once(|| stream(design, engine, frames, false))?;
    Ok(lcd.transport().time().seconds() * f64::from(design.board().clock().0) / seconds)
}

/// The ports during the start-up and some frames, for the simulators that have no chips or host.
fn recorded(design: &Design, frames: usize) -> Result<Vec<Ports>> {
    Ok(stream(design, Engine::Skipping, frames, true)?.transport_mut().trace().to_vec())
}

fn replayed(design: &Design, simulator: Simulator, frames: usize) -> Result<f64> {
    let folder = tempfile::tempdir()?;
    std::fs::write(folder.path().join("top.v"), design.verilog())?;
    let replay = Replay::new(simulator, folder.path(), design, "top.v");
    let trace = recorded(design, frames)?;
    let ((), seconds) = once(|| replay.run(&trace).map_err(|said| anyhow!(said)))?;
    Ok(trace.last().map_or(0, |ports| ports.cycle) as f64 / seconds)
}

fn own_simulation(design: &Design) -> Result<f64> {
    let trace = recorded(design, 1)?;
    let cycles = trace.last().map_or(0, |ports| ports.cycle);
    let ((), seconds) = once(|| {
        let mut simulation = Simulation::new();
        let trace = trace.clone();
        simulation.add_clock(5, |top: &mut Box<Top>| top.clock.next = !top.clock.val());
        simulation.add_testbench(move |mut sim: Sim<Top>| {
            let mut top = sim.init()?;
            for pair in trace.windows(2) {
                pair[0].inputs.apply(&mut top);
                top = sim.wait(10 * (pair[1].cycle - pair[0].cycle), top)?;
            }
            sim.done(top)
        });
        let mut top = Box::new(design.top());
        top.connect_all();
        simulation.run(top, u64::MAX).map_err(|error| anyhow!("{error:?}"))
    })?;
    Ok(cycles as f64 / seconds)
}
