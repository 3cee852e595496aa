//! Rust bench runs, replayed on the generated Verilog and on the unpacked bitstream.

use std::fs;
use std::path::Path;
use std::time::Duration;

use ht162x_firmware::{Board, Design, build};
use ht162x_host::{Lcd, To, Transport};
use ht162x_sim::{Bench, Ports};
use ht162x_spec::link::Request;
use ht162x_spec::{Cell, Chip, Command, Part, Ram, Rate, Supply};
use tempfile::tempdir;

use crate::faults::*;
use crate::icarus::{compile, replay, run};

/// The fastest part keeps the runs short, and answers a read latest.
const CHIP: Chip = Chip::new(Part::Tm1621, Supply::V5);

fn design(board: &str, lanes: usize) -> Design {
    Design::new(Board::named(board).unwrap(), lanes).unwrap()
}

fn us(us: u64) -> Duration {
    Duration::from_micros(us)
}

/// Link errors, every kind of transaction and request, and a reset in the middle of a write.
fn record(design: &Design, with_irq: bool) -> Vec<Ports> {
    let (mut bench, last) = (Bench::new(design, CHIP), design.lanes() - 1);
    bench.trace();
    let mut damaged = Request::Hello { nonce: 0x0101 }.encode(1);
    damaged[3] ^= 2;
    bench.write(&damaged).unwrap();
    bench.write(&Request::Sync.encode(0)).unwrap();
    bench.send_break(us(20));
    let mut lcd = Lcd::connect(bench, CHIP).unwrap();

    let noise = |lane: usize| {
        Ram::from_fn(CHIP.family(), |at| at.wrapping_mul(at).wrapping_add(5 * lane as u8) ^ at >> 2)
    };
    let mut frame: Vec<Ram> = (0..=last).map(noise).collect();
    lcd.queue(&frame).unwrap();
    [1, 4, 8].into_iter().for_each(|address| frame[last].set(address, 0xa));
    lcd.queue(&frame).unwrap();
    lcd.transport_mut().write(&Request::Sync.encode(200)).unwrap();
    lcd.light(last, Cell { address: 4, bit: 0 }, true).unwrap();
    lcd.send(To::Lane(0), &[Command::LcdOff, Command::LcdOn]).unwrap();
    if with_irq {
        lcd.start_timer(To::Lane(last), Rate::F128).unwrap();
        lcd.wait(us(4000)).unwrap();
    }
    let report = lcd.report().unwrap();
    assert_eq!(
        (report.crc_errors, report.framing_errors, report.irqs[last]),
        (1, 1, with_irq.into())
    );

    (0..8).for_each(|address| frame[0].set(address, 9));
    lcd.queue(&frame).unwrap();
    let bench = lcd.transport_mut();
    while bench.trace().last().unwrap().outputs.cs_n == 0xffff {
        bench.run_for(us(1));
    }
    bench.run_for(us(25));
    bench.set_reset(true);
    bench.run_for(us(2));
    bench.set_reset(false);
    for request in [Request::Sync, Request::Hello { nonce: 7 }] {
        bench.write(&request.encode(0)).unwrap();
    }
    bench.run_for(Duration::from_secs(1000) / design.baud());
    bench.trace().to_vec()
}

fn in_verilog(design: &Design, trace: &[Ports], verilog: &str) -> Result<u64, String> {
    let folder = tempdir().unwrap();
    fs::write(folder.path().join("top.v"), verilog).unwrap();
    compile(folder.path(), design, trace, "top.v");
    replay(folder.path())
}

fn in_bitstream(design: &Design, trace: &[Ports], package: &str) -> Result<u64, String> {
    let folder = tempdir().unwrap();
    let folder = folder.path();
    build(design, folder, 1, |_| ()).unwrap();
    run(folder, "iceunpack top.bin unpacked.asc");
    let netlist = run(folder, &format!("icebox_vlog -d {package} -n top -p top.pcf unpacked.asc"));
    fs::write(folder.join("netlist.v"), netlist).unwrap();
    // The netlist uses a model of the RAM block, which comes with yosys.
    let log = run(folder, "yosys -p 'read_verilog -lib +/ice40/cells_sim.v'");
    let cells = log.split("frontend: ").nth(1).unwrap().lines().next().unwrap();
    fs::copy(cells, folder.join("cells.v")).unwrap();
    assert_eq!(pull_ups(folder), 2 + 2 * design.lanes(), "reset, RX, and each DATA and IRQ");
    compile(folder, design, trace, "netlist.v cells.v");
    replay(folder)
}

/// The pins in use, less those whose REN bit switches the pull-up off.
fn pull_ups(folder: &Path) -> usize {
    let off = run(folder, "icebox_explain -A unpacked.asc").matches("IoCtrl REN").count();
    let log = fs::read_to_string(folder.join("top.build/nextpnr.log")).unwrap();
    let pins: usize =
        log.split("SB_IO:").nth(1).unwrap().split('/').next().unwrap().trim().parse().unwrap();
    pins - off
}

fn last_cycle(trace: &[Ports]) -> Result<u64, String> {
    Ok(trace.last().unwrap().cycle)
}

#[test]
#[ignore = "needs iverilog"]
fn the_cus_verilog_agrees_on_every_cycle() {
    let design = design("cu", 16);
    let trace = record(&design, false);
    assert_eq!(in_verilog(&design, &trace, &design.verilog()), last_cycle(&trace));
}

#[test]
#[ignore = "needs iverilog"]
fn the_icebreakers_verilog_agrees_on_every_cycle() {
    let design = design("icebreaker", 3);
    let trace = record(&design, true);
    assert_eq!(in_verilog(&design, &trace, &design.verilog()), last_cycle(&trace));
}

#[test]
#[ignore = "needs yosys, nextpnr-ice40, icestorm and iverilog"]
fn the_cus_bitstream_agrees_on_every_cycle() {
    let design = design("cu", 16);
    let trace = record(&design, false);
    assert_eq!(in_bitstream(&design, &trace, "cb132"), last_cycle(&trace));
}

#[test]
#[ignore = "needs yosys, nextpnr-ice40, icestorm and iverilog"]
fn the_icebreakers_bitstream_agrees_on_every_cycle() {
    let design = design("icebreaker", 3);
    let trace = record(&design, true);
    assert_eq!(in_bitstream(&design, &trace, "sg48"), last_cycle(&trace));
}

#[test]
#[ignore = "needs iverilog"]
fn each_seeded_fault_makes_the_replay_differ() {
    let design = design("icebreaker", 3);
    let (trace, verilog) = (record(&design, false), design.verilog());
    for fault in [SHORT_HALF, REVERSED_NIBBLE, EARLY_SAMPLE, SKIPPED_CRC] {
        let outcome = in_verilog(&design, &trace, &seed(&verilog, fault));
        assert!(
            outcome.as_ref().is_err_and(|said| said.starts_with("cycle") && !said.contains('x')),
            "{fault:?}: {outcome:?}"
        );
    }
}
