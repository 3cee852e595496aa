//! What the designs take, and the clock that they reach.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result};
use ht162x_firmware::{Board, Design, Role, build};
use serde_json::Value;

use crate::process::{ht162x, output};
use crate::tools::pack;

/// Rows of the table by block, each with the instances that it adds up. An inner one comes first.
const BLOCKS: [(&str, &[&str]); 12] = [
    ("UART", &["receiver", "transmitter"]),
    ("Deframer and framer, with their CRCs", &["deframer", "framer"]),
    ("Inbox and outbox", &["inbox", "outbox"]),
    ("Header and sequencer", &["header", "sequencer"]),
    ("Report", &["reporter"]),
    ("Timebase and LEDs", &["timebase", "leds"]),
    ("Master and pacer", &["master"]),
    ("Store and painter", &["store", "painter"]),
    ("Set-up", &["setup"]),
    ("Controller", &["controller"]),
    ("Server", &["server"]),
    ("The rest, and carry chains' ends", &[]),
];

pub fn run() -> Result<()> {
    let folder = tempfile::tempdir()?;
    let folder = folder.path();
    let mut by_block = Vec::new();
    println!("| Design | Logic cells | RAM blocks | MHz, by seed |");
    for (board, lanes, option, seeds) in [
        ("cu", 1, "", 1),
        ("cu", 16, "", 5),
        ("icebreaker", 4, "", 1),
        ("icestick", 1, "", 1),
        ("icestick", 1, " --baud 1000000", 1),
        ("cu", 4, " --loopback", 1),
        ("cu", 1, " --listen", 1),
        ("icebreaker", 1, " --listen", 1),
        ("icestick", 1, " --listen", 1),
        ("icebreaker", 4, " --pll", 1),
        ("icestick", 1, " --pll", 1),
        ("icebreaker", 1, " --listen --pll", 1),
        ("icestick", 1, " --listen --pll", 1),
    ] {
        let design = Design::new(Board::named(board)?, lanes)?;
        let design = option.split_whitespace().try_fold(design, |design, word| match word {
            "--loopback" => design.with_role(Role::Loopback),
            "--listen" => design.with_role(Role::Listen),
            "--pll" => design.with_pll(),
            "--baud" => design.at_baud(1_000_000),
            _ => Ok(design),
        })?;
        let builds = (1..=seeds).map(|seed| build(&design, folder, seed, |_| ()));
        let builds = builds.collect::<Result<Vec<_>, _>>()?;
        let clocks: Vec<String> =
            builds.iter().map(|built| format!("{:.0}", built.reached_mhz)).collect();
        let cells = builds[0].cells.0;
        let ram_blocks = builds[0].ram_blocks.0;
        println!(
            "| `build --board {board} --lanes {lanes}{option}` | {cells} | {ram_blocks} | {} |",
            clocks.join(", ")
        );
        if board == "cu" && option.is_empty() {
            by_block.push(cells_by_block(&builds[0].logs)?);
        }
    }

    for core in [
        "master",
        "slave",
        "display",
        "display --refresh",
        "display --chip ht1622",
        "display --chip ht1622 --refresh",
        "display --lanes 16",
        "display --lanes 16 --chip ht1622",
        "number --panel pdc6x1",
        "number --panel dm8ba10",
        "wishbone",
    ] {
        output(ht162x(&format!("export {core} --clock 100MHz --out core.v")).current_dir(folder))?;
        let synthesis = ["-q", "-p", "synth_ice40 -top ht162x -json top.json", "core.v"];
        output(Command::new("yosys").args(synthesis).current_dir(folder))?;
        let [cells, ram_blocks] = pack(folder);
        println!("| `export {core}` | {cells} | {ram_blocks} | |");
    }

    println!("\n| Block of a Cu | 1 lane | 16 lanes |");
    for (block, _) in BLOCKS {
        println!("| {block} | {} | {} |", by_block[0][block], by_block[1][block]);
    }
    Ok(())
}

/// Goes by each cell's name, which yosys takes from a signal beside it.
fn cells_by_block(folder: &Path) -> Result<BTreeMap<&'static str, usize>> {
    pack(folder);
    let packed: Value = serde_json::from_slice(&fs::read(folder.join("packed.json"))?)?;
    let cells = packed["modules"]["top"]["cells"].as_object().context("nextpnr wrote no cells")?;
    let mut counts = BTreeMap::from(BLOCKS.map(|(block, _)| (block, 0)));
    for (name, _) in cells.iter().filter(|(_, cell)| cell["type"] == "ICESTORM_LC") {
        let holds = |instance: &&str| name.split(['.', '_']).any(|word| word == *instance);
        let row = BLOCKS.iter().find(|(_, inside)| inside.is_empty() || inside.iter().any(holds));
        row.into_iter().for_each(|(block, _)| *counts.entry(block).or_default() += 1);
    }
    Ok(counts)
}
