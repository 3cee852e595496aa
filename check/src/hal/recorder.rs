//! Records the chip's pins in a VCD file.

use std::fs::File;
use std::io::{self, BufWriter};
use std::path::{Path, PathBuf};

use vcd::{IdCode, TimescaleUnit, Value, Writer};

use super::RigError;
use crate::{Level, Time};

const PINS: [&str; 6] = ["CS", "WR", "RD", "DATA", "IRQ", "BZ"];

/// Writes each change of the chip's pins to a VCD file, while a test runs.
pub struct WaveformFile {
    pub path: PathBuf,
    out: Writer<BufWriter<File>>,
    /// Each pin, with the level last written.
    pins: Vec<(IdCode, Option<Level>)>,
    /// The last timestamp that was written.
    last_timestamp: Option<Time>,
    /// The first write error, if any. A call on a pin cannot return an error, so `finish` returns
    /// it.
    outcome: io::Result<()>,
}

impl WaveformFile {
    pub fn create(path: &Path) -> Result<Self, RigError> {
        let create = || {
            let mut out = Writer::new(BufWriter::new(File::create(path)?));
            out.version(concat!("ht162x ", env!("CARGO_PKG_VERSION")))?;
            out.timescale(1, TimescaleUnit::NS)?;
            out.add_module("lcd")?;
            let pins = PINS.iter().map(|name| Ok((out.add_wire(1, name)?, None)));
            let pins = pins.collect::<io::Result<_>>()?;
            out.upscope()?;
            out.enddefinitions()?;
            Ok(Self { path: path.into(), out, pins, last_timestamp: None, outcome: Ok(()) })
        };
        create().map_err(|cause| RigError::Vcd { path: path.into(), cause })
    }

    pub fn write(&mut self, now: Time, levels: [Level; PINS.len()]) {
        for (index, level) in levels.into_iter().enumerate() {
            let (id, last) = &mut self.pins[index];
            if last.replace(level) != Some(level) && self.outcome.is_ok() {
                let value = match level {
                    Level::Unknown => Value::X,
                    known => (known == Level::High).into(),
                };
                let id = *id;
                self.outcome =
                    self.write_timestamp(now).and_then(|()| self.out.change_scalar(id, value));
            }
        }
    }

    pub fn finish(mut self, now: Time) -> Result<(), RigError> {
        let ending = self.write_timestamp(now).and_then(|()| self.out.flush());
        self.outcome.and(ending).map_err(|cause| RigError::Vcd { path: self.path, cause })
    }

    /// Writes a timestamp, unless it is the same as the last one.
    fn write_timestamp(&mut self, now: Time) -> io::Result<()> {
        if self.last_timestamp.replace(now) == Some(now) {
            Ok(())
        } else {
            self.out.timestamp(now.ns())
        }
    }
}
