//! `ht162x build`: makes a board's bitstream, and prints its size and its wiring table.

use std::path::PathBuf;

use anyhow::{Result, anyhow};
use ht162x_firmware::{BuildError, Built, Role, Wire};
use serde_json::json;

use crate::output::{Output, remark};
use crate::{Outcome, files, options::DesignOptions};

const TAPPING_WARNING: &str = "\
Most products run this bus at 5 V: measure first, and then put a divider or a buffer in each wire.
A mains-powered product's ground can be live: run it from an isolated supply, or do not connect it.
Flash the board before you connect it. Its header pins are then all inputs.";

#[derive(clap::Args)]
pub struct Args {
    /// The folder for top.v, top.pcf, top.asc and top.bin
    #[arg(long, value_name = "DIR", default_value = "build")]
    out: PathBuf,
    #[command(flatten)]
    design: DesignOptions,
    /// Header pins for some nets, such as wr=A5,cs0=B2. The nets are wr, rd, dir, and cs, data and
    /// irq with a lane's number
    #[arg(long, value_name = "NET=PIN,...", default_value = "", hide_default_value = true)]
    pins: String,
    /// The placer's seed
    #[arg(long, value_name = "N", default_value = "1", value_parser = clap::value_parser!(u32).range(..1 << 31))]
    seed: u32,
    #[command(flatten)]
    output: Output,
}

pub fn run(Args { out: folder, design, pins, seed, output: mut out }: Args) -> Result<Outcome> {
    files::require_name(&folder)?;
    let design = design.design()?.with_pins(&pins)?;
    let built =
        ht162x_firmware::build(&design, &folder, seed, |tool| remark(format!("running {tool}")));
    let built = built.map_err(|error| match error {
        BuildError::Timing { .. } => anyhow!("{error}; --seed sets the seed"),
        other => other.into(),
    })?;
    let Built { cells, ram_blocks, reached_mhz, logs, .. } = built;
    let board = design.board();
    let bitstream = folder.join("top.bin");

    out.line(format!("logic cells  {} of {}", cells.0, cells.1))?;
    out.line(format!("RAM blocks   {} of {}", ram_blocks.0, ram_blocks.1))?;
    out.line(format!("clock        {reached_mhz:.1} MHz reached, {} needed", design.clock()))?;
    out.line(format!(
        "bitstream    {bitstream:?}, for {} baud\nlogs         {logs:?}",
        design.baud()
    ))?;
    let listens = design.role() == Role::Listen;
    out.line(format!("\nWiring for the {}. Its pins take 3.3 V, never 5 V.", board.name()))?;
    match (listens, out.json) {
        (true, true) => remark(TAPPING_WARNING),
        (true, false) => out.line(TAPPING_WARNING)?,
        (false, _) => {}
    }
    out.line("net     header pin  ball  connect to")?;
    let mut wiring = Vec::new();
    for Wire { net, pin, ball, .. } in design.wires() {
        let purpose = design.purpose(*net);
        out.line(format!("{net:<7} {pin:<11} {ball:<5} {purpose}"))?;
        wiring.push(
            json!({ "net": net.to_string(), "pin": pin.to_string(), "ball": ball.to_string() }),
        );
    }
    let other_end = if listens { "the product" } else { "every chip" };
    out.line(format!("{:<7} {:<17} ground of {other_end}", "ground", "any ground pin"))?;
    out.field("cells", cells.0)?;
    out.field("ram_blocks", ram_blocks.0)?;
    out.field("reached_mhz", reached_mhz)?;
    out.field("bitstream", bitstream.to_string_lossy())?;
    out.field("wiring", wiring)?;
    out.finish()?;
    Ok(Outcome::Passed)
}
