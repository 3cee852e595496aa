//! `ht162x read` and `bit`.

use anyhow::{Context, Result};
use ht162x_spec::{Cell, Family, Ram};
use serde_json::json;

use crate::{Outcome, options::LaneOption, output::remark, session::SessionOptions, simulation};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    lane: LaneOption,
    #[command(flatten)]
    session: SessionOptions,
}

pub fn run(args: Args) -> Result<Outcome> {
    let mut session = args.session.open()?;
    let only = args.lane.lane;
    session.lcd.require_lanes(only.unwrap_or(0).saturating_add(1))?;
    let lanes = session.lcd.read()?.into_iter().enumerate();
    let lanes: Vec<(usize, Ram)> =
        lanes.filter(|(lane, _)| only.is_none_or(|only| only == *lane)).collect();

    let hex: Vec<String> = lanes.iter().map(|(_, ram)| ram.to_string()).collect();
    session.out.line(hex.join("\t"))?;
    session.out.field("ram", &hex[0])?;
    let panel = session.panel.as_ref();
    let describe =
        |ram: &Ram| json!({ "ram": ram.to_string(), "reads": panel.map(|it| it.read(ram)) });
    session.out.field("lanes", lanes.iter().map(|(_, ram)| describe(ram)).collect::<Vec<_>>())?;
    if panel.is_some() && !session.out.json {
        // Standard output stays just the HEX, which `stream` and scripts take.
        remark(
            simulation::draw(&lanes.iter().map(|&(_, ram)| Ok(ram)).collect(), panel).trim_end(),
        );
    }
    for (lane, _) in lanes.iter().filter(|(_, ram)| ram.is_all_ones()) {
        remark(format!("lane {lane} reads as all ones: RD or the chip may not be connected"));
    }
    session.finish()
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum BitChange {
    Set,
    Clear,
}

#[derive(clap::Args)]
pub struct Bit {
    /// Whether the segment is to be lit
    change: BitChange,
    /// Its SEG output
    #[arg(long, value_name = "N")]
    seg: u8,
    /// Its COM output
    #[arg(long, value_name = "N")]
    com: u8,
    /// Its lane
    #[arg(long, value_name = "N", default_value = "0")]
    lane: usize,
    #[command(flatten)]
    session: SessionOptions,
}

pub fn bit(args: Bit) -> Result<Outcome> {
    let family = args.session.chip.load()?.0.family();
    let cell = Cell::at(args.seg, args.com, family).with_context(|| {
        let seg = Family::SEGS - 1;
        let com = family.coms() - 1;
        format!("a {family} has SEG 0 to {seg} and COM 0 to {com}; choose among those")
    })?;
    let mut session = args.session.open()?;
    session.lcd.light(args.lane, cell, args.change == BitChange::Set)?;
    session.finish()
}
