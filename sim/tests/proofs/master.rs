//! The master with its rules, and the datasheets' figures that they take.

use ht162x_hdl::{Core, DisplayConfig, Lanes, Master, export, verilog};
use ht162x_spec::{Chip, Hertz, Part, Supply};

use super::prover::Design;

// All that the proofs know of the master's inside: its timer's module, and where that is.
pub const TIMER_MODULE: &str = "master__master__pacer__timer";
const TIMER_PATH: &str = "master.master.pacer.timer";

/// A chip, and from its datasheet in ns: half a WR period, half an RD period, and DATA valid.
pub type Sheet = (Chip, [u64; 3]);

pub const STANDARD: Sheet = (Chip::new(Part::Ht1621, Supply::V3), [3340, 6670, 6670]);
pub const FAST: Sheet = (Chip::new(Part::Tm1621, Supply::V3), [1667, 1667, 2000]);
/// The same times for the fastest of all: a TM1621 at 5 V.
const SHORTEST: [u64; 3] = [1000, 1000, 1000];

/// The longest minimum on any datasheet, in ns. `TURN` is our own, from architecture.md.
const STRICTEST: [(&str, u64); 7] = [
    ("POWER_UP", 1_000_000),
    ("CS_HIGH", 4000),
    ("CS_SETUP", 500),
    ("CS_HOLD", 700),
    ("DATA_SETUP", 120),
    ("DATA_HOLD", 500),
    ("TURN", 500),
];

const RULES: [&str; 4] = [
    include_str!("timer.v"),
    include_str!("rules.v"),
    include_str!("timing.v"),
    include_str!("content.v"),
];

/// `Master` itself: 16 lanes, and half-periods that are inputs.
pub fn on_a_board(clock: Hertz) -> Design {
    let master = verilog(&mut Master::new(clock).unwrap(), "master__master");
    with_rules(master + include_str!("board.v"), clock, 16, None)
}

/// What `export master` writes.
pub fn exported(clock: Hertz, (chip, times): Sheet, lanes: usize) -> Design {
    let mut config = DisplayConfig::new(clock, chip);
    config.lanes = Lanes::new(lanes).unwrap();
    with_rules(export(Core::Master, "master", config).unwrap(), clock, lanes, Some(times))
}

/// The timer that the rules take a stand-in for, with its contract.
pub fn timer_of(master: Design) -> Design {
    Design { top: "timer_contract", stand_ins: vec![], taps: vec![], ..master }
}

fn timer_top_bit(master: &str) -> Option<&str> {
    let timer = master.split_once(&format!("module {TIMER_MODULE}("))?.1;
    Some(timer.split_once(":0] cycles;")?.0.rsplit_once('[')?.1)
}

fn with_rules(master: String, clock: Hertz, lanes: usize, fixed: Option<[u64; 3]>) -> Design {
    // Rounded up, for a clock that runs 100 ppm fast.
    let cycles = |ns: u64| (ns * u64::from(clock.0) * 10_001).div_ceil(10_u64.pow(13));
    let own = ["WR_HALF", "RD_HALF", "DATA_VALID"].into_iter().zip(fixed.unwrap_or(SHORTEST));
    let mut defines: Vec<_> =
        own.chain(STRICTEST).map(|(name, ns)| (name, cycles(ns).to_string())).collect();
    defines.extend([
        ("LANES", lanes.to_string()),
        ("RUN_TIME", u8::from(fixed.is_none()).to_string()),
        ("TIMER", TIMER_MODULE.into()),
        ("TIMER_TOP_BIT", timer_top_bit(&master).expect(TIMER_MODULE).into()),
    ]);
    let timer =
        ["start", "done", "ending", "cycles"].map(|port| (port, format!("{TIMER_PATH}.{port}")));
    let halves = [
        ("given_wr_half", "master.master.wr_half".into()),
        ("given_rd_half", "master.master.rd_half".into()),
    ];
    Design {
        top: "rules",
        verilog: master + &RULES.concat(),
        defines,
        stand_ins: vec![(TIMER_MODULE, "any_timer")],
        taps: timer.into_iter().chain(halves).collect(),
    }
}
