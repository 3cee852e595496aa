//! Running outside tools, and seeding faults in the Verilog that they are given.

use std::path::Path;
use std::process::Command;

/// What the Verilog says, and what it says instead.
pub type Fault = &'static [(&'static str, &'static str)];

/// Runs a command line, split at spaces outside single quotes. Returns all that it printed.
pub fn run(folder: &Path, line: &str) -> String {
    let pieces = line.split('\'').enumerate();
    let mut words =
        pieces.flat_map(
            |(n, piece)| if n % 2 == 1 { vec![piece] } else { piece.split_whitespace().collect() },
        );
    let output = Command::new(words.next().unwrap()).args(words).current_dir(folder).output();
    let output = output.unwrap_or_else(|error| panic!("{line}: {error}"));
    let text = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    assert!(output.status.success(), "{line}: {text}");
    text
}

/// Packs the folder's top.json into packed.json. Returns its logic cells and RAM blocks.
pub fn pack(folder: &Path) -> [u32; 2] {
    let packing = "--hx8k --package ct256 --json top.json --pack-only --write packed.json";
    let log = run(folder, &format!("nextpnr-ice40 {packing}"));
    ["ICESTORM_LC:", "ICESTORM_RAM:"].map(|kind| {
        log.split(kind).nth(1).unwrap().split('/').next().unwrap().trim().parse().unwrap()
    })
}

/// The Verilog with the fault in it. What the fault replaces must be there exactly once.
pub fn seed(verilog: &str, fault: Fault) -> String {
    fault.iter().fold(verilog.into(), |verilog: String, (good, bad)| {
        assert_eq!(verilog.matches(good).count(), 1, "{good}");
        verilog.replace(good, bad)
    })
}

/// Makes each block RAM read as zero while the Verilog expression `dead` is true, as an iCE40's does
/// for 3 us from power-up. `verilog` is either generated, or yosys's models of the iCE40's cells.
pub fn with_dead_ram(verilog: &str, dead: &str) -> String {
    let reads = ["read_data <= mem[", "RDATA_I <= memory["];
    let read = reads.into_iter().find(|read| verilog.contains(read)).expect("there is a RAM");
    verilog.replace(read, &read.replace("<=", &format!("<= {dead} ? 0 :")))
}
