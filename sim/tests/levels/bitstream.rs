//! Generated conversations with the Rust bench, replayed on the unpacked bitstream.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use ht162x_firmware::{Design, Role, build};
use tempfile::tempdir;

use super::replay::{as_on_silicon, assert_agrees, design};
use super::simulators::{Replay, Simulator};
use crate::talk::{everything, everything_but, everything_heard};
use crate::tools::run;

/// Builds it, which fails unless it closes timing, and turns the bitstream back into netlist.v.
fn unpack(design: &Design, package: &str, folder: &Path) {
    build(design, folder, 1, |_| ()).unwrap();
    run(folder, "iceunpack top.bin unpacked.asc");
    let netlist =
        run(folder, &format!("icebox_vlog -s -d {package} -n top -p top.pcf unpacked.asc"));
    // It declares each port twice, which Verilator takes only in the older style of header.
    let (ports, body) = netlist.split_once("module top (").unwrap().1.split_once(");").unwrap();
    let names: Vec<&str> =
        ports.split(',').filter_map(|port| port.split(' ').next_back()).collect();
    let netlist = format!("module top ({}); {};{body}", names.join(","), ports.replace(',', ";"));
    fs::write(folder.join("netlist.v"), netlist).unwrap();

    let (placed, pulled_up) = pins(folder);
    let button = usize::from(design.pcf().contains("reset_n"));
    if design.role() == Role::Listen {
        // An input that no logic reads is still placed, or its pull-up would be on.
        assert_eq!(placed, design.pcf().matches("set_io").count());
        let mut driven = ports.split(',').filter(|port| !port.trim().starts_with("input"));
        assert!(driven.all(|port| port.contains("led_") || port.contains("uart_tx")), "{ports}");
        assert_eq!(pulled_up, button + 1, "only reset and RX are pulled up");
    } else {
        assert_eq!(pulled_up, button + 1 + 2 * design.lanes(), "and each DATA and IRQ");
    }
}

fn in_bitstream(design: &Design, package: &str, cycles: u64, wanted: BTreeSet<String>) {
    let folder = tempdir().unwrap();
    let folder = folder.path();
    unpack(design, package, folder);
    // The netlist uses a model of the RAM block, which comes with yosys.
    let log = run(folder, "yosys -p 'read_verilog -lib +/ice40/cells_sim.v'");
    let cells = log.split("frontend: ").nth(1).unwrap().lines().next().unwrap();
    let cells = as_on_silicon(&fs::read_to_string(cells).unwrap(), design);
    fs::write(folder.join("cells.v"), cells).unwrap();
    let replay = Replay::new(Simulator::Verilator, folder, design, "netlist.v cells.v");
    assert_agrees(&replay, design, cycles, &wanted);
}

/// How many pins are in use; and how many of those lack the REN bit that switches the pull-up off.
fn pins(folder: &Path) -> (usize, usize) {
    let off = run(folder, "icebox_explain -A unpacked.asc").matches("IoCtrl REN").count();
    let log = fs::read_to_string(folder.join("top.build/nextpnr.log")).unwrap();
    let pins: usize =
        log.split("SB_IO:").nth(1).unwrap().split('/').next().unwrap().trim().parse().unwrap();
    (pins, pins - off)
}

#[test]
#[ignore = "needs yosys, nextpnr-ice40, icestorm and verilator"]
fn the_cus_bitstream_agrees_on_every_cycle() {
    // The first refresh comes after 50 million cycles.
    in_bitstream(&design("cu", 16), "cb132", 10_000_000, everything_but(&["refresh"]));
}

#[test]
#[ignore = "needs yosys, nextpnr-ice40, icestorm and verilator"]
fn the_icebreakers_bitstream_agrees_on_every_cycle() {
    in_bitstream(&design("icebreaker", 3), "sg48", 10_000_000, everything());
}

#[test]
#[ignore = "needs yosys, nextpnr-ice40, icestorm and verilator"]
fn the_icesticks_bitstream_agrees_on_every_cycle() {
    // It has no refresh, and no reset button.
    let wanted = everything_but(&["refresh", "reply 81"]);
    in_bitstream(&design("icestick", 1), "tq144", 3_000_000, wanted);
}

#[test]
#[ignore = "needs yosys, nextpnr-ice40, icestorm and verilator"]
fn a_board_that_listens_closes_timing_and_neither_drives_nor_pulls_up_a_header_pin() {
    let listening = |board| design(board, 1).with_role(Role::Listen).unwrap();
    for (board, package) in [("cu", "cb132"), ("cu-v2", "cb132"), ("icestick", "tq144")] {
        unpack(&listening(board), package, tempdir().unwrap().path());
    }
    in_bitstream(&listening("icebreaker"), "sg48", 3_000_000, everything_heard());
}

#[test]
#[ignore = "needs yosys, nextpnr-ice40 and icepack"]
fn a_loopback_of_four_lanes_closes_timing_on_a_cu() {
    let design = design("cu", 4).with_role(Role::Loopback).unwrap();
    assert!(build(&design, tempdir().unwrap().path(), 1, |_| ()).unwrap().reached_mhz >= 100.0);
}

#[test]
#[ignore = "needs yosys, nextpnr-ice40 and icepack"]
fn a_design_that_does_not_fit_says_what_it_lacks() {
    let error = build(&design("icestick", 4), tempdir().unwrap().path(), 1, |_| ()).unwrap_err();
    assert!(error.to_string().contains("logic cells, and the board has 1280"), "{error}");
}
