//! Each core as one Verilog file, for someone else's design.

mod fusesoc;
mod number;
mod ports;
mod wishbone;
mod wrapper;

use std::collections::HashSet;
use std::sync::LazyLock;

use ht162x_spec::{Family, Hertz};

use crate::config::check_clock;
use crate::{ConfigError, Display, DisplayConfig, Master, Slave, verilog};
pub use fusesoc::{FUSESOC_MARK, fusesoc_core};
pub use number::export_number;
use ports::{DisplayPorts, MasterPorts, SlavePorts};

/// The block that [`export`] turns into Verilog.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Core {
    /// A [`Display`].
    Display,
    /// A [`Master`], with its half-periods fixed.
    Master,
    /// A [`Slave`], which has one lane.
    Slave,
    /// A [`Wishbone`](crate::Wishbone).
    Wishbone,
}

/// Verilator's lint rules that rust-hdl's output breaks harmlessly, each with the reason.
const WAIVERS: [(&str, &str); 5] = [
    ("WIDTH", "literals are 32 bits wide, and are cut on assignment"),
    ("UNUSED", "inner blocks have 16 lanes, and synthesis drops the spare ones"),
    ("UNOPTFLAT", "a block's logic is one process, which looks like a loop and has none"),
    ("DECLFILENAME", "the file holds many modules"),
    ("TIMESCALEMOD", "nothing here has a delay, and a timescale would reach the next file"),
];

/// Returns the core as one Verilog file, whose header documents its ports. Every module's name
/// begins with `name`, so cores with different names can share a design.
///
/// # Errors
///
/// If `name` cannot name a Verilog module or names one of its signals, if the clock is not from 50
/// kHz to 250 MHz, or if a slave is given more than one lane.
pub fn export(core: Core, name: &str, config: DisplayConfig) -> Result<String, ConfigError> {
    check_name(name)?;
    let DisplayConfig { clock, chip, lanes, .. } = config;
    check_clock(clock)?;
    macro_rules! for_lanes {
        ($($count:literal)*) => {
            match (core, lanes.count()) {
                $((Core::Display, $count) => {
                    verilog(&mut DisplayPorts::<$count>::new(Display::new(config)?), name)
                }
                (Core::Master, $count) => {
                    let master = Master::new(clock)?;
                    let wr = chip.wr_half(clock);
                    let rd = chip.rd_half(clock);
                    verilog(&mut MasterPorts::<$count, { 4 * $count }>::new(master, wr, rd), name)
                })*
                (Core::Wishbone, _) => wishbone::modules(name, config)?,
                (Core::Slave, 1) => verilog(&mut SlavePorts::new(Slave::new(chip.family())), name),
                (Core::Slave, _) => return Err(ConfigError::OneLane),
                (_, count) => return Err(ConfigError::Lanes(count)),
            }
        };
    }
    let modules = for_lanes!(1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16);
    let (title, ports) = match core {
        Core::Display => ("display controller", include_str!("display.txt")),
        Core::Master => ("bus master", include_str!("master.txt")),
        Core::Slave => ("stand-in", include_str!("slave.txt")),
        Core::Wishbone => ("Wishbone display controller", wishbone::PORTS),
    };
    file(name, &header(core, title, name, config, ports), &modules)
}

/// Puts the header, as a comment, and the lint waivers round the modules.
fn file(name: &str, header: &str, modules: &str) -> Result<String, ConfigError> {
    if has_own_name(modules, name) {
        return Err(ConfigError::NameTaken(name.into()));
    }

    let mut text: String =
        header.lines().map(|line| format!("// {line}").trim_end().to_owned() + "\n").collect();
    text += "//\n// Lint waivers:\n";
    text.extend(WAIVERS.map(|(rule, why)| format!("/* verilator lint_off {rule} */ // {why}\n")));
    text += modules;
    text.extend(WAIVERS.map(|(rule, _)| format!("/* verilator lint_on {rule} */\n")));
    Ok(text)
}

fn header(core: Core, title: &str, name: &str, config: DisplayConfig, ports: &str) -> String {
    let DisplayConfig { clock, chip, lanes, bias, coms, refresh } = config;
    let mut statistics = core.pace(config);
    if core.has_frame_store() {
        if chip.family() == Family::Ht1621 {
            statistics += &format!("\nThe glass has {bias} bias and {} COM.", coms.count());
        }
        if refresh {
            statistics += "\nSet-up and RAM are sent again every half second.";
        }
    }
    format!(
        "{name}: an HT162x {title} for N = {} x {chip}, on a clock of {clock}.\n\
         Written by ht162x {} from rust-hdl. Licence: MIT OR Apache-2.0.\n{statistics}\n\n{ports}",
        lanes.count(),
        env!("CARGO_PKG_VERSION"),
    )
}

impl Core {
    fn has_frame_store(self) -> bool {
        matches!(self, Self::Display | Self::Wishbone)
    }

    /// Describes, in a sentence or two, how fast the core drives or follows the bus with this
    /// clock.
    pub fn pace(self, config: DisplayConfig) -> String {
        let DisplayConfig { clock: Hertz(clock), chip, lanes, .. } = config;
        if self == Self::Slave {
            let ns = |cycles: u64| (cycles * 1_000_000_000).div_ceil(clock.into());
            let phase = ns(Slave::SHORTEST_PHASE.0);
            let hold = ns(1);
            let slow = u128::from(phase) >= (chip.wr_period() / 2).as_nanos();
            return format!(
                "It follows phases of over {phase} ns (4 cycles), with DATA held for over {hold} ns.{}",
                if slow { " That is too slow for the part's full rate." } else { "" }
            );
        }
        let period = 2 * chip.wr_half(config.clock).0;
        let hertz = f64::from(clock) / period as f64;
        let share = 100.0 * hertz * chip.wr_period().as_secs_f64();
        let mut text =
            format!("WR runs at {:.1} kHz, {share:.1}% of the part's limit.", hertz / 1e3);
        if self.has_frame_store() && period < Display::cycles_to_follow(lanes).0 {
            text +=
                " The clock is too slow to join nibbles, so each takes a transaction of its own.";
        }
        text
    }
}

fn check_name(name: &str) -> Result<(), ConfigError> {
    let plain = name.len() <= 64
        && name.starts_with(|c: char| c.is_ascii_alphabetic())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    let reserved = is_keyword(name);
    (plain && !reserved).then_some(()).ok_or_else(|| ConfigError::Name(name.into()))
}

/// Whether module `name` declares a signal of the same name, which Verilator rejects.
fn has_own_name(modules: &str, name: &str) -> bool {
    let module = modules.lines().skip_while(|line| !line.starts_with(&format!("module {name}(")));
    module.take_while(|line| !line.starts_with("endmodule")).any(|line| {
        let declared = line.split(['=', ';']).next().unwrap_or_default();
        let mut words = declared.split_whitespace();
        matches!(words.next(), Some("input" | "output" | "wire" | "reg" | "localparam"))
            && words.next_back() == Some(name)
    })
}

/// Whether Verilog or SystemVerilog reserves the word.
pub(crate) fn is_keyword(word: &str) -> bool {
    static KEYWORDS: LazyLock<HashSet<&str>> =
        LazyLock::new(|| include_str!("keywords.txt").split_whitespace().collect());
    KEYWORDS.contains(word)
}
