//! Replays the ports that a bench recorded on module `top`, in other people's simulators.

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::Path;

use ht162x_firmware::{Design, Role};
use ht162x_sim::Ports;

use crate::tools::run;

#[derive(Clone, Copy, PartialEq)]
pub enum Simulator {
    /// It knows `x`, and does about 10,000 cycles a second.
    Icarus,
    /// Millions of cycles a second, after half a minute in the compiler.
    Verilator,
    /// Compiled in a third of the time, for a short run.
    QuickVerilator,
}

/// Module `top` of some sources in a folder, compiled with the test bench.
pub struct Replay<'a>(&'a Path, Simulator);

impl<'a> Replay<'a> {
    pub fn new(simulator: Simulator, folder: &'a Path, design: &Design, sources: &str) -> Self {
        let pcf = design.pcf();
        let lanes = design.lanes();
        let leds = pcf.matches("set_io led_").count();
        let listens = design.role() == Role::Listen;
        let of_lanes = (0..lanes).filter(|_| !listens).map(|n| {
            format!(
                ".lcd_cs_n_{n}(cs_n[{n}]), .lcd_data_{n}(data[{n}]), .lcd_irq_n_{n}(irq_n[{n}]), "
            )
        });
        let button = pcf.contains("reset_n").then(|| ".reset_n(reset_n), ".into());
        let ports: String = of_lanes
            .chain((0..leds).map(|n| format!(".led_{n}(leds[{n}]), ")))
            .chain(button)
            .collect();
        let bench = include_str!("replay.v")
            .replace("LANES = 1, LEDS = 3", &format!("LANES = {lanes}, LEDS = {leds}"));
        fs::write(folder.join("ports.vh"), ports).unwrap();
        fs::write(folder.join("replay.v"), bench).unwrap();
        fs::write(folder.join("replay.cpp"), include_str!("replay.cpp")).unwrap();

        let role = if listens { "-DLISTEN" } else { "" };
        let files = format!("{role} -DNO_ICE40_DEFAULT_ASSIGNMENTS replay.v {sources}");
        let level = if simulator == Simulator::Verilator { 1 } else { 0 };
        let line = match simulator {
            Simulator::Icarus => format!("iverilog -s clocked -o replay {files}"),
            _ => format!(
                "verilator --cc --exe --build --top-module replay --no-timing -Wno-fatal -Wno-lint \
                 -Wno-style -Wno-TIMESCALEMOD -Wno-UNOPTFLAT -Werror-LATCH --x-initial unique -o ../replay \
                 -MAKEFLAGS 'OPT_FAST=-O{level} OPT_GLOBAL=-O0' replay.cpp {files}"
            ),
        };
        run(folder, &line);
        Self(folder, simulator)
    }

    /// The first cycle on which a pin differs, if there is one.
    pub fn run(&self, trace: &[Ports]) -> Result<(), String> {
        let mut file = BufWriter::new(File::create(self.0.join("trace.hex")).unwrap());
        for Ports { cycle, inputs: i, outputs: o } in trace {
            let flags = [i.reset_n, i.rx, o.tx, o.wr_n, o.rd_n, o.drive];
            let flags = flags.iter().fold(0, |all, &bit| all << 1 | u8::from(bit));
            let leds = o.leds;
            let words = [i.data, i.irq_n, o.cs_n, o.data];
            let words = words.iter().fold(0, |all, &word| all << 16 | u64::from(word));
            writeln!(file, "{cycle:010x}{flags:02x}{leds:x}{words:016x}").unwrap();
        }
        file.flush().unwrap();
        let program = format!("'{}'", self.0.join("replay").display());
        let said =
            run(self.0, if self.1 == Simulator::Icarus { "vvp -n replay" } else { &program });
        let agreed = format!("agreed {}", trace.last().unwrap().cycle);
        said.lines().any(|line| line == agreed).then_some(()).ok_or(said)
    }
}
