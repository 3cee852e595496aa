//! Records the virtual board's pins as a VCD, written as they change.

use std::io::{self, BufWriter, Write};

use ht162x_spec::Family;
use vcd::{IdCode, TimescaleUnit, Value, VarType, Writer};

use super::{Ports, lane::ChipLane};
use crate::{Level, Time};

const LINK: [&str; 2] = ["RX", "TX"];
const PINS: [&str; 7] = ["CS", "WR", "RD", "DATA", "IRQ", "BZ", "BZ_N"];

type VcdFile = Writer<BufWriter<Box<dyn Write + Send>>>;

/// A variable of the VCD, with the value that was last written for it.
struct VcdVariable<T>(IdCode, Option<T>);

/// The VCD's variables for one lane.
struct LaneVariables {
    pins: Vec<VcdVariable<Level>>,
    /// Each COM and then each SEG, as a share of the LCD voltage.
    drive: Vec<VcdVariable<f64>>,
}

/// Writes value changes to the VCD, with one timestamp for all changes at the same time.
struct ChangeWriter {
    out: VcdFile,
    stamped: Option<Time>,
}

/// Writes the link's pins and every lane's pins to a VCD.
pub struct VcdRecorder {
    writer: ChangeWriter,
    link: Vec<VcdVariable<Level>>,
    lanes: Vec<LaneVariables>,
    glass: bool,
    /// The first error. A simulation does not stop for its recording.
    outcome: io::Result<()>,
}

impl VcdRecorder {
    pub fn new(out: Box<dyn Write + Send>, lanes: &[ChipLane], glass: bool) -> io::Result<Self> {
        let mut out = Writer::new(BufWriter::with_capacity(1 << 16, out));
        out.version(concat!("ht162x ", env!("CARGO_PKG_VERSION")))?;
        out.timescale(1, TimescaleUnit::NS)?;
        let mut variables = Vec::new();
        for (index, lane) in lanes.iter().enumerate() {
            out.add_module(&format!("lane{index}"))?;
            let pins = wires(&mut out, &PINS[..PINS.len() - usize::from(!glass)])?;
            let coms = (0..lane.model.state().ram().family().coms()).map(|com| format!("COM{com}"));
            let names =
                coms.chain((0..Family::SEGS).map(|seg| format!("SEG{seg}"))).filter(|_| glass);
            let drive = names
                .map(|name| Ok(VcdVariable(out.add_var(VarType::Real, 64, &name, None)?, None)));
            variables.push(LaneVariables { pins, drive: drive.collect::<io::Result<_>>()? });
            out.upscope()?;
        }
        out.add_module("link")?;
        let link = wires(&mut out, &LINK)?;
        out.upscope()?;
        out.enddefinitions()?;
        Ok(Self {
            writer: ChangeWriter { out, stamped: None },
            link,
            lanes: variables,
            glass,
            outcome: Ok(()),
        })
    }

    pub fn has_glass(&self) -> bool {
        self.glass
    }

    /// Writes what has changed on the link, and on the lanes given.
    pub fn write(&mut self, now: Time, ports: &Ports, lanes: &[ChipLane]) {
        if self.outcome.is_ok() {
            self.outcome = self.try_write(now, ports, lanes);
        }
    }

    fn try_write(&mut self, now: Time, ports: &Ports, lanes: &[ChipLane]) -> io::Result<()> {
        self.writer.levels(
            now,
            &mut self.link,
            &[ports.inputs.rx.into(), ports.outputs.tx.into()],
        )?;
        for (variables, ChipLane { model, data, rd, .. }) in self.lanes.iter_mut().zip(lanes) {
            let [cs, wr, rd] = [model.cs.val(), model.wr.val(), *rd].map(Level::from);
            let [irq, bz, bz_n] =
                [!model.irq_low.val(), model.bz.val(), model.bz_n.val()].map(Level::from);
            self.writer.levels(now, &mut variables.pins, &[cs, wr, rd, *data, irq, bz, bz_n])?;
            if self.glass {
                let drive = model.state().drive();
                let coms = &drive.com[..variables.drive.len() - drive.seg.len()];
                for (VcdVariable(id, last), &step) in
                    variables.drive.iter_mut().zip(coms.iter().chain(&drive.seg))
                {
                    let share = f64::from(step) / f64::from(drive.steps);
                    if last.replace(share) != Some(share) {
                        self.writer.at(now)?.change_real(*id, share)?;
                    }
                }
            }
        }
        Ok(())
    }

    pub fn finish(mut self, now: Time) -> io::Result<()> {
        self.outcome?;
        self.writer.at(now)?.flush()
    }
}

impl ChangeWriter {
    fn at(&mut self, now: Time) -> io::Result<&mut VcdFile> {
        if self.stamped.replace(now) != Some(now) {
            self.out.timestamp(now.ns())?;
        }
        Ok(&mut self.out)
    }

    fn levels(
        &mut self,
        now: Time,
        variables: &mut [VcdVariable<Level>],
        levels: &[Level],
    ) -> io::Result<()> {
        for (VcdVariable(id, last), &level) in variables.iter_mut().zip(levels) {
            if last.replace(level) != Some(level) {
                let value = match level {
                    Level::Low => Value::V0,
                    Level::High => Value::V1,
                    Level::Unknown => Value::X,
                };
                self.at(now)?.change_scalar(*id, value)?;
            }
        }
        Ok(())
    }
}

fn wires(out: &mut VcdFile, names: &[&str]) -> io::Result<Vec<VcdVariable<Level>>> {
    names.iter().map(|name| Ok(VcdVariable(out.add_wire(1, name)?, None))).collect()
}
