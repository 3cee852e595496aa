//! The exported display, master and slave, in other people's tools.

use std::fs;
use std::path::Path;

use ht162x_hdl::{Core, DisplayConfig, Lanes, export};
use ht162x_sim::capture::{Capture, Selection};
use ht162x_sim::check::{self, Checker};
use ht162x_spec::{Chip, Hertz, Part};
use tempfile::{TempDir, tempdir};

use crate::tools::{pack, run, with_dead_ram};

fn config(hertz: u32, lanes: usize) -> DisplayConfig {
    let mut config = DisplayConfig::new(Hertz(hertz), Chip::default());
    config.lanes = Lanes::new(lanes).unwrap();
    config
}

/// With a display in first.v and a master in second.v.
fn exported(config: DisplayConfig) -> TempDir {
    let folder = tempdir().unwrap();
    for (core, name) in [(Core::Display, "first"), (Core::Master, "second")] {
        fs::write(folder.path().join(format!("{name}.v")), export(core, name, config).unwrap())
            .unwrap();
    }
    folder
}

/// Logic cells and RAM blocks.
fn size(folder: &Path, name: &str) -> [u32; 2] {
    let synthesis = format!("synth_ice40 -top {name} -json top.json");
    assert_eq!(run(folder, &format!("yosys -q -p '{synthesis}' first.v second.v")), "");
    pack(folder)
}

#[test]
#[ignore = "needs yosys, nextpnr-ice40 and verilator"]
fn the_cores_pass_yosys_and_lint_and_one_lane_is_small() {
    for (lanes, part) in
        [(1, Part::Ht1621), (1, Part::Ht1622), (3, Part::Tm1621), (16, Part::Ht1622)]
    {
        let mut config = config(100_000_000, lanes);
        config.chip.part = part;
        config.refresh = true;
        let folder = exported(config);
        for name in ["first", "second"] {
            assert_eq!(run(folder.path(), &format!("verilator --lint-only -Wall {name}.v")), "");
        }
        let display = size(folder.path(), "first");
        let master = size(folder.path(), "second");
        assert_eq!((display[1], master[1]), (1, 0));
        assert!(lanes > 1 || (display[0] <= 400 && master[0] <= 200), "{display:?}, {master:?}");
    }
}

/// Runs cores.v, and returns the display's RAM after each of its transactions.
fn simulate(config: DisplayConfig, rest: u32) -> Vec<String> {
    let folder = exported(config);
    let folder = folder.path();
    let lanes = config.lanes.count();
    let half = 500_000_000_u32.div_ceil(config.clock.0);
    fs::write(folder.join("cores.v"), include_str!("cores.v")).unwrap();
    let parameters = format!("-Pcores.LANES={lanes} -Pcores.HALF_NS={half} -Pcores.REST={rest}");
    assert_eq!(
        run(folder, &format!("iverilog {parameters} -o cores cores.v first.v second.v")),
        ""
    );
    run(folder, "vvp -n cores");

    let master = check::file(folder.join("cores.vcd"), config.chip, Some(1)).unwrap();
    assert!(master.passed() && master.ram.to_string().starts_with("-----34-"), "{master:?}");
    let mut checker = Checker::new(config.chip, None);
    let mut images = Vec::new();
    for sample in Capture::open(folder.join("cores.vcd"), &Selection::default()).unwrap() {
        if checker.push(sample.unwrap()).is_some() {
            images.push(checker.image().to_string());
        }
    }
    let report = checker.finish().unwrap();
    assert!(report.passed() && report.warnings.is_empty(), "{report:?}");
    assert_eq!(report.glass.unwrap().to_string(), format!("{:0<31}e", "678"));
    assert_eq!(report.commands, [0x18, 0x29, 0x01, 0x03].repeat(2 + usize::from(config.refresh)));
    images
}

#[test]
#[ignore = "needs iverilog"]
fn the_display_starts_the_chip_shows_held_frames_whole_and_restarts_after_a_reset() {
    for (hertz, lanes) in [(2_200_000, 1), (5_000_000, 16)] {
        let mut starts: Vec<_> =
            simulate(config(hertz, lanes), 1).iter().map(|ram| ram[..3].to_owned()).collect();
        starts.dedup();
        assert_eq!(starts, ["---", "000", "345", "678"]);
    }
}

#[test]
#[ignore = "needs iverilog"]
fn a_clock_too_slow_to_join_nibbles_is_reported_and_still_right() {
    for (lanes, too_slow) in [(2, false), (3, true)] {
        let config = config(2_200_000, lanes);
        assert_eq!(Core::Display.pace(config).contains("too slow"), too_slow);
        assert_eq!(simulate(config, 1).len() > 64, too_slow);
    }
}

#[test]
#[ignore = "needs iverilog"]
fn the_slowest_clock_is_legal_and_the_refresh_comes_after_half_a_second() {
    let mut config = config(50_000, 1);
    config.refresh = true;
    simulate(config, 25_100);
}

#[test]
#[ignore = "needs yosys, nextpnr-ice40, verilator and iverilog"]
fn the_slave_passes_lint_is_small_and_shows_what_the_exported_display_wrote() {
    let folder = tempdir().unwrap();
    let folder = folder.path();
    let mut config = config(10_000_000, 1);
    let write = |core, name: &str, config| {
        fs::write(folder.join(format!("{name}.v")), export(core, name, config).unwrap()).unwrap()
    };
    write(Core::Display, "lcd", config);
    write(Core::Slave, "chip", config);
    fs::write(folder.join("stand_in.v"), include_str!("../../../examples/stand_in.v")).unwrap();
    run(folder, "iverilog -o stand_in stand_in.v lcd.v chip.v");
    let said = run(folder, "vvp -n stand_in");
    assert_eq!(said.lines().next().unwrap(), format!("glass on, RAM {:0<32}", "fedcba987654"));

    write(Core::Slave, "first", config);
    config.chip.part = Part::Ht1622;
    write(Core::Slave, "second", config);
    for name in ["first", "second"] {
        assert_eq!(run(folder, &format!("verilator --lint-only -Wall {name}.v")), "");
        let [cells, ram_blocks] = size(folder, name);
        assert!(cells <= 200 && ram_blocks == 1, "{cells}, {ram_blocks}");
    }
}

#[test]
#[ignore = "needs iverilog"]
fn what_the_display_is_given_while_its_ram_is_dead_reaches_the_glass() {
    let folder = tempdir().unwrap();
    let folder = folder.path();
    let display = export(Core::Display, "lcd", config(10_000_000, 1)).unwrap();
    fs::write(folder.join("lcd.v"), with_dead_ram(&display, "$time < 3000")).unwrap();
    fs::write(folder.join("early.v"), include_str!("early.v")).unwrap();
    run(folder, "iverilog -o early early.v lcd.v");
    run(folder, "vvp -n early");
    let report = check::file(folder.join("early.vcd"), Chip::default(), None).unwrap();
    assert_eq!(report.glass.unwrap().to_string(), format!("{:0<32}", "507"));
}
