//! The examples of docs/core.md, built for a Cu and run with the checker on their pins.

#[path = "../../examples/counter.rs"]
#[allow(dead_code)]
mod counter;

use std::fs;
use std::path::Path;

use ht162x_hdl::{DisplayConfig, Panel, export_number};
use ht162x_spec::{Chip, Hertz};
use tempfile::tempdir;

use crate::bus::clean_report_of;
use crate::tools::run;

const CU: Hertz = Hertz(100_000_000);
/// The clock of example.v.
const SLOW: Hertz = Hertz(100_000);

/// What the six-digit panel reads when example.v has run.
fn example_reads(folder: &Path, sources: &str) -> String {
    fs::write(folder.join("example.v"), include_str!("example.v")).unwrap();
    run(folder, &format!("iverilog -o example {sources} example.v"));
    run(folder, "vvp -n example");
    let report = clean_report_of(&folder.join("example.vcd"), Chip::default());
    Panel::load("pdc6x1").unwrap().read(&report.glass.unwrap()).to_string()
}

/// nextpnr fails if the design does not reach the frequencies in the pin constraints.
fn build_for_the_cu(folder: &Path, sources: &str) -> String {
    fs::write(folder.join("cu.pcf"), include_str!("../../../examples/cu.pcf")).unwrap();
    run(folder, &format!("yosys -q -p 'synth_ice40 -top top -json top.json' {sources}"));
    let placing = "nextpnr-ice40 --hx8k --package cb132 --json top.json --pcf cu.pcf --asc top.asc";
    let log = run(folder, placing);
    run(folder, "icepack top.asc top.bin");
    log
}

#[test]
#[ignore = "needs yosys, nextpnr-ice40, icepack and iverilog"]
fn the_rust_hdl_example_builds_and_counts() {
    let folder = tempdir().unwrap();
    let folder = folder.path();
    let write = |clock| fs::write(folder.join("top.v"), counter::counter_verilog(clock).unwrap());
    write(SLOW).unwrap();
    assert_eq!(example_reads(folder, "top.v"), "0.15");
    write(CU).unwrap();
    assert!(build_for_the_cu(folder, "top.v").contains("PASS at 100.00 MHz"));
}

#[test]
#[ignore = "needs yosys, nextpnr-ice40, icepack and iverilog"]
fn the_verilog_example_builds_and_counts() {
    let folder = tempdir().unwrap();
    let folder = folder.path();
    fs::write(folder.join("top.v"), include_str!("../../../examples/digit.v")).unwrap();
    let panel = Panel::load("pdc6x1").unwrap();
    let write = |clock| {
        let core = export_number("lcd", DisplayConfig::for_panel(clock, &panel), &panel);
        fs::write(folder.join("lcd.v"), core.unwrap()).unwrap();
    };
    write(SLOW);
    // Told that its clock is 50 times slower than it is, it counts 50 times as fast.
    assert_eq!(example_reads(folder, "-DCLOCK_HZ=2000 top.v lcd.v"), "7");
    write(CU);
    assert!(build_for_the_cu(folder, "top.v lcd.v").contains("PASS at 100.00 MHz"));
}
