//! The examples of docs/core.md, built for a Cu and run with the checker on their pins.

#[path = "../../examples/counter.rs"]
#[allow(dead_code)]
mod counter;

use std::fs;
use std::path::Path;

use ht162x_hdl::{Core, DisplayConfig, Panel, export, export_number};
use ht162x_panel::c;
use ht162x_spec::{Chip, Hertz};
use tempfile::tempdir;

use crate::bus::clean_report_of;
use crate::tools::run;
use crate::wishbone::START_UP;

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

/// nextpnr fails unless the board's clock reaches 100 MHz, and any that is divided from it 25 MHz.
fn build_for_the_cu(folder: &Path, sources: &str) -> String {
    fs::write(folder.join("cu.pcf"), include_str!("../../../examples/cu.pcf")).unwrap();
    run(folder, &format!("yosys -q -p 'synth_ice40 -top top -json top.json' {sources}"));
    let placing =
        "nextpnr-ice40 --hx8k --package cb132 --json top.json --pcf cu.pcf --freq 25 --asc top.asc";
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

#[test]
#[ignore = "needs a RISC-V gcc, PicoRV32 from PyPI, yosys, nextpnr-ice40, icepack and iverilog"]
fn picorv32_puts_text_on_the_glass_and_places_on_a_cu() {
    let folder = tempdir().unwrap();
    let folder = folder.path();
    for (name, text) in [
        ("soc.v", include_str!("../../../examples/soc/soc.v")),
        ("hello.c", include_str!("../../../examples/soc/hello.c")),
        ("hello.ld", include_str!("../../../examples/soc/hello.ld")),
        ("soc_bench.v", include_str!("soc_bench.v")),
    ] {
        fs::write(folder.join(name), text).unwrap();
    }
    let panel = Panel::load("pdc6x1").unwrap();
    let header = c::header(Some(&panel), &c::Options::for_panel(&panel));
    fs::write(folder.join("lcd.h"), header.unwrap()).unwrap();
    let package = "python3 -c 'import pythondata_cpu_picorv32 as cpu; print(cpu.data_location)'";
    let cpu = Path::new(run(folder, package).trim()).join("picorv32.v");
    fs::copy(cpu, folder.join("picorv32.v")).unwrap();
    run(
        folder,
        "riscv64-unknown-elf-gcc -march=rv32e -mabi=ilp32e -Os -Wall -Wextra -Werror -ffreestanding \
         -nostdlib -T hello.ld -o hello.elf hello.c -lgcc",
    );
    run(
        folder,
        "riscv64-unknown-elf-objcopy -O verilog --verilog-data-width 4 hello.elf hello.hex",
    );
    let write = |hertz| {
        let config = DisplayConfig::new(Hertz(hertz), Chip::default());
        fs::write(folder.join("lcd.v"), export(Core::Wishbone, "lcd", config).unwrap()).unwrap();
    };

    write(2_500_000);
    run(folder, "iverilog -s soc_bench -o soc soc_bench.v soc.v lcd.v picorv32.v");
    run(folder, "vvp -n soc");
    let report = clean_report_of(&folder.join("soc.vcd"), Chip::default());
    assert_eq!(report.glass.unwrap(), panel.render("HELLO").unwrap());
    assert_eq!(report.commands, [&START_UP[..], &[0x09, 0x08]].concat());

    write(25_000_000);
    assert!(build_for_the_cu(folder, "soc.v lcd.v picorv32.v").contains("PASS at 25.00 MHz"));
}

#[test]
#[ignore = "needs iverilog"]
fn the_master_reads_back_what_it_wrote() {
    let folder = tempdir().unwrap();
    let folder = folder.path();
    let config = DisplayConfig::new(Hertz(10_000_000), Chip::default());
    for (core, name) in [(Core::Master, "bus"), (Core::Slave, "chip")] {
        fs::write(folder.join(format!("{name}.v")), export(core, name, config).unwrap()).unwrap();
    }
    fs::write(folder.join("read_back.v"), include_str!("../../../examples/read_back.v")).unwrap();
    run(folder, "iverilog -o read_back read_back.v bus.v chip.v");
    assert_eq!(run(folder, "vvp -n read_back").lines().next(), Some("address 5 holds a"));
}
