//! Generated conversations with the Rust bench, replayed on the generated Verilog.

use std::collections::BTreeSet;
use std::time::Duration;
use std::{env, fs};

use ht162x_firmware::{Board, Design, Role};
use ht162x_host::Lcd;
use ht162x_sim::{Bench, Engine, Inputs};
use ht162x_spec::Chip;
use tempfile::tempdir;

use super::faults::*;
use super::simulators::{Replay, Simulator};
use crate::talk::{everything, everything_heard, seed_for, talk};
use crate::tools::{seed, with_dead_ram};

pub fn design(board: &str, lanes: usize) -> Design {
    Design::new(Board::named(board).unwrap(), lanes).unwrap()
}

/// The Verilog with block RAM that reads as zero for the first 3 us of a replay.
pub fn as_on_silicon(verilog: &str, design: &Design) -> String {
    let cycles = design.clock().at_least(Duration::from_micros(3)).0;
    with_dead_ram(verilog, &format!("replay.cycle < {cycles}"))
}

/// Replays a conversation of so many cycles that holds all that is wanted. For a longer run,
/// `HT162X_ROUNDS` is the number of conversations.
pub fn assert_agrees(replay: &Replay, design: &Design, cycles: u64, wanted: &BTreeSet<String>) {
    let rounds: u64 = env::var("HT162X_ROUNDS").map_or(1, |text| text.parse().unwrap());
    let first = seed_for(design, cycles, wanted);
    let mut total = 0;
    for seed in first..first + rounds {
        let trace = talk(design, Engine::Skipping, seed, cycles).trace;
        assert_eq!(replay.run(&trace), Ok(()), "seed {seed}");
        total += trace.last().unwrap().cycle;
    }
    println!("agreed on {total} cycles, from seed {first}");
}

fn in_verilog(simulator: Simulator, design: &Design, cycles: u64, wanted: BTreeSet<String>) {
    let folder = tempdir().unwrap();
    fs::write(folder.path().join("top.v"), as_on_silicon(&design.verilog(), design)).unwrap();
    assert_agrees(&Replay::new(simulator, folder.path(), design, "top.v"), design, cycles, &wanted);
}

#[test]
#[ignore = "needs verilator"]
fn the_cus_verilog_agrees_on_every_cycle() {
    in_verilog(Simulator::Verilator, &design("cu", 16), 52_000_000, everything());
}

#[test]
#[ignore = "needs verilator"]
fn the_icebreakers_verilog_agrees_on_every_cycle() {
    in_verilog(Simulator::Verilator, &design("icebreaker", 3), 10_000_000, everything());
}

/// A miniature packs the most into a cycle.
#[test]
#[ignore = "needs verilator"]
fn the_verilog_agrees_for_other_numbers_of_lanes() {
    let lanes = env::var("HT162X_LANES").unwrap_or("7".into());
    for lanes in lanes.split(',').map(|lanes| lanes.parse().unwrap()) {
        in_verilog(Simulator::Verilator, &design("cu", lanes).miniature(), 5_000_000, everything());
    }
}

#[test]
#[ignore = "needs verilator"]
fn the_verilog_of_a_loopback_and_of_a_board_that_listens_agrees() {
    for (role, lanes, all) in
        [(Role::Loopback, 4, everything()), (Role::Listen, 1, everything_heard())]
    {
        let design = design("cu", lanes).with_role(role).unwrap().miniature();
        in_verilog(Simulator::Verilator, &design, 5_000_000, all);
    }
}

#[test]
#[ignore = "needs iverilog"]
fn no_pin_is_ever_x() {
    for (role, lanes, wanted) in
        [(Role::Loopback, 3, everything()), (Role::Listen, 1, everything_heard())]
    {
        let design = design("cu", lanes).with_role(role).unwrap().miniature();
        in_verilog(Simulator::Icarus, &design, 200_000, wanted);
    }
}

#[test]
#[ignore = "needs verilator"]
fn each_seeded_fault_makes_the_replay_differ() {
    let design = design("cu", 1).miniature();
    let trace = talk(&design, Engine::Skipping, 0, 500_000).trace;
    for fault in [SHORT_HALF, REVERSED_NIBBLE, EARLY_SAMPLE, SKIPPED_CRC, TORN_FRAME] {
        let folder = tempdir().unwrap();
        fs::write(folder.path().join("top.v"), seed(&design.verilog(), fault)).unwrap();
        let outcome =
            Replay::new(Simulator::QuickVerilator, folder.path(), &design, "top.v").run(&trace);
        assert!(
            outcome.as_ref().is_err_and(|said| said.starts_with("cycle")),
            "{fault:?}: {outcome:?}"
        );
    }
}

#[test]
#[ignore = "needs iverilog"]
fn the_report_survives_dead_ram_only_because_the_reporter_waits() {
    let design = design("icebreaker", 1);
    let mut bench = Bench::new(&design, Chip::default());
    bench.trace();
    bench.set_inputs(Inputs { irq_n: 0, ..Inputs::IDLE });
    let mut lcd = Lcd::connect(bench, Chip::default()).unwrap();
    for (fault, agrees) in [(&[][..], true), (NO_WAIT_FOR_RAM, false)] {
        let folder = tempdir().unwrap();
        let verilog = as_on_silicon(&seed(&design.verilog(), fault), &design);
        fs::write(folder.path().join("top.v"), verilog).unwrap();
        let replay = Replay::new(Simulator::Icarus, folder.path(), &design, "top.v");
        assert_eq!(replay.run(lcd.transport_mut().trace()).is_ok(), agrees);
    }
}
