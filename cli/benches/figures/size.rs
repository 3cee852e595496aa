//! What the designs take, and the clock that they reach.

use std::process::Command;

use anyhow::{Context, Result};
use ht162x_firmware::{Board, Design, build};

use crate::process::{ht162x, output};

pub fn run() -> Result<()> {
    let folder = tempfile::tempdir()?;
    println!("| Design | Logic cells | RAM blocks | MHz, by seed |");
    for (board, lanes, seeds) in [("cu", 1, 1), ("cu", 16, 5), ("icebreaker", 4, 1)] {
        let design = Design::new(Board::named(board)?, lanes)?;
        let builds = (1..=seeds).map(|seed| build(&design, folder.path(), seed, |_| ()));
        let builds = builds.collect::<Result<Vec<_>, _>>()?;
        let clocks: Vec<String> =
            builds.iter().map(|built| format!("{:.0}", built.reached_mhz)).collect();
        let (cells, ram_blocks) = (builds[0].cells.0, builds[0].ram_blocks.0);
        println!(
            "| `build --board {board} --lanes {lanes}` | {cells} | {ram_blocks} | {} |",
            clocks.join(", ")
        );
    }

    for core in [
        "master",
        "display",
        "display --refresh",
        "display --chip ht1622",
        "display --chip ht1622 --refresh",
        "display --lanes 16",
    ] {
        output(ht162x(&format!("export {core} --clock 100MHz --out core.v")).current_dir(&folder))?;
        let synthesis = ["-q", "-p", "synth_ice40 -top ht162x -json core.json", "core.v"];
        output(Command::new("yosys").args(synthesis).current_dir(&folder))?;
        let packing = "--hx8k --package ct256 --json core.json --pack-only".split(' ');
        let log = output(Command::new("nextpnr-ice40").args(packing).current_dir(&folder))?;
        let used = |kind: &str| Some(log.split(kind).nth(1)?.split('/').next()?.trim());
        let (cells, ram_blocks) =
            used("ICESTORM_LC:").zip(used("ICESTORM_RAM:")).context("nextpnr gave no sizes")?;
        println!("| `export {core}` | {cells} | {ram_blocks} | |");
    }
    Ok(())
}
