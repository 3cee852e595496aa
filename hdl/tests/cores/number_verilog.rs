//! The exported number core, against `Panel::render`.

use std::fs;

use fastrand::Rng;
use ht162x_check::capture::{Capture, Selection, Time};
use ht162x_check::check::Checker;
use ht162x_hdl::{DisplayConfig, Lanes, Panel, export_number};
use ht162x_spec::Hertz;

use crate::bus::clean_report_of;
use crate::glass::{self, Inputs};
use crate::tools::{pack, run};

/// How long each input is given, in microseconds. The first includes the start-up.
const STEP: u64 = 6_000;

/// A test bench that gives the inputs in turn, and prints the overflows after each. It joins the
/// ports by their order, and records the last of two lanes.
fn bench(inputs: &[Inputs]) -> String {
    let mut wires = String::new();
    let mut ports = String::new();
    let mut overflows = Vec::new();
    for row in 0..inputs[0].numbers.len() {
        wires += &format!("reg [31:0] v{row}; reg [2:0] d{row}; wire o{row};\n");
        ports += &format!("v{row}, d{row}, o{row}, ");
        overflows.push(format!("o{row}"));
    }
    for (index, steps) in inputs[0].symbols.iter().enumerate() {
        wires += &format!("reg [{}:0] s{index};\n", steps.len() - 1);
        ports += &format!("s{index}, ");
    }
    let mut script = String::new();
    for Inputs { numbers, symbols } in inputs {
        for (row, (value, decimals)) in numbers.iter().enumerate() {
            script += &format!("v{row} <= 32'h{value:x}; d{row} <= {decimals};\n");
        }
        for (index, steps) in symbols.iter().enumerate() {
            let level = steps.iter().rev().fold(0, |all, &lit| all << 1 | u64::from(lit));
            script += &format!("s{index} <= {level};\n");
        }
        script += &format!("#{STEP} $display(\"overflow %b\", {{{}}});\n", overflows.join(","));
    }
    format!(
        "`timescale 1us / 1ns\nmodule bench;\nreg clock = 0; always #0.5 clock = !clock;\n\
         wire CS, WR, DATA, first;\n{wires}lcd lcd (clock, 1'b0, {ports}CS, WR, {{DATA, first}});\n\
         initial begin $dumpfile(\"bus.vcd\"); $dumpvars(1, CS, WR, DATA);\n{script}$finish; end\n\
         endmodule\n"
    )
}

fn shows_what_is_rendered(panel: &Panel, rng: &mut Rng) {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    let mut config = DisplayConfig::for_panel(Hertz(1_000_000), panel);
    config.lanes = Lanes::new(2).unwrap();
    // A 1622 has twice the RAM to write, so each of its inputs is given for two steps.
    let repeats = usize::from(config.chip.family().nibbles() / 32);
    let mut inputs = Vec::new();
    for times in [2, 1, 1, 1, 1] {
        inputs.extend(vec![Inputs::random(panel, rng); times * repeats]);
    }
    fs::write(folder.join("lcd.v"), export_number("lcd", config, panel).unwrap()).unwrap();
    fs::write(folder.join("bench.v"), bench(&inputs)).unwrap();
    assert_eq!(run(folder, "verilator --lint-only -Wall lcd.v"), "");
    assert_eq!(run(folder, "iverilog -o bench bench.v lcd.v"), "");
    let said = run(folder, "vvp -n bench");
    let overflows: Vec<_> =
        said.lines().filter_map(|line| line.strip_prefix("overflow ")).collect();

    let vcd = folder.join("bus.vcd");
    clean_report_of(&vcd, config.chip);
    let samples = Capture::open(vcd, &Selection::default()).unwrap();
    let mut samples = samples.map(Result::unwrap).peekable();
    let mut checker = Checker::new(config.chip, None);
    for step in (2 * repeats..=inputs.len()).step_by(repeats) {
        let end = Time::from_ns(1000 * STEP * step as u64);
        while let Some(sample) = samples.next_if(|sample| sample.time <= end) {
            checker.push(sample);
        }
        let (ram, overflow) = inputs[step - 1].rendered(panel);
        let overflow: String = overflow.iter().map(|&it| if it { '1' } else { '0' }).collect();
        assert_eq!((checker.glass(), overflows[step - 1]), (Ok(ram), &*overflow), "{inputs:?}");
    }
}

#[test]
#[ignore = "needs iverilog and verilator"]
fn built_in_and_generated_panels_pass_lint_and_show_what_is_rendered() {
    let mut rng = Rng::with_seed(1622);
    let generated: Vec<_> = (0..2).map(|_| glass::generated(&mut rng)).collect();
    glass::built_in().chain(generated).for_each(|panel| shows_what_is_rendered(&panel, &mut rng));
}

#[test]
#[ignore = "needs iverilog, verilator and the panel files in HT162X_GLASS"]
fn real_glass_passes_lint_and_shows_what_is_rendered() {
    let mut rng = Rng::with_seed(1622);
    glass::real().iter().for_each(|panel| shows_what_is_rendered(panel, &mut rng));
}

#[test]
#[ignore = "needs yosys and nextpnr-ice40"]
fn six_digits_take_under_600_cells() {
    let folder = tempfile::tempdir().unwrap();
    let panel = Panel::load("pdc6x1").unwrap();
    let config = DisplayConfig::for_panel(Hertz(100_000_000), &panel);
    fs::write(folder.path().join("lcd.v"), export_number("lcd", config, &panel).unwrap()).unwrap();
    assert_eq!(run(folder.path(), "yosys -q -p 'synth_ice40 -top lcd -json top.json' lcd.v"), "");
    let [cells, ram_blocks] = pack(folder.path());
    println!("{cells} cells");
    assert!(cells < 600 && ram_blocks == 1, "{cells}, {ram_blocks}");
}
