//! The simulation that a rig's pins, delays and SPI bus all share.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use ht162x_spec::Chip;

use super::recorder::WaveformFile;
use crate::check::Checker;
use crate::chip::{Device, Inputs};
use crate::{Level, Sample, Time};

/// The VCD's time resolution. Changes on the bus are at least this far apart, or the VCD would lose
/// their order.
pub const TICK: Time = Time::from_ns(1);

/// One of the four bus wires that the microcontroller can drive.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BusLine {
    Cs,
    Wr,
    Rd,
    Data,
}

/// How much virtual time each kind of call by the driver takes. A call acts at the end of that
/// time.
#[derive(Clone, Copy)]
pub struct CallCosts {
    /// The time for any call that has no cost of its own.
    pub call: Time,
    /// The time to read a pin, if it differs from `call`.
    pub read: Option<Time>,
    /// The time to switch a pin between input and output, if it differs from `call`.
    pub turn: Option<Time>,
}

/// The simulated bus of a rig: the virtual clock, the level of each wire, and the chip, checker and
/// VCD recorder that are attached to the wires.
pub struct Wires {
    pub now: Time,
    pub costs: CallCosts,
    pub device: Device,
    pub rd_wired: bool,
    /// The master drives DATA through a resistor, so the chip overrides it.
    pub data_resistor: bool,
    pub first_cs_fall: Option<Time>,
    /// `None` once the report has been made. The pins still work then, because a driver may use
    /// them when it is dropped.
    pub checker: Option<Checker>,
    pub recorder: Option<WaveformFile>,
    /// The level that the master drives on each [`BusLine`], or `None` if it has released the line.
    driven: [Option<bool>; 4],
    /// The present levels of the bus, with the time of their last change.
    pub bus: Sample,
}

/// A handle to the rig's [`Wires`]. The rig and each of its pins, delays and SPI buses hold one.
#[derive(Clone)]
pub struct SharedWires(Arc<Mutex<Wires>>);

impl SharedWires {
    pub fn new(chip: Chip, costs: CallCosts) -> Self {
        let high = Level::High;
        let bus = Sample { time: Time::ZERO, cs: high, wr: high, rd: high, data: high };
        let mut checker = Checker::new(chip, None);
        checker.push(bus);
        Self(Arc::new(Mutex::new(Wires {
            now: Time::ZERO,
            costs,
            device: Device::new(chip),
            rd_wired: true,
            data_resistor: false,
            first_cs_fall: None,
            checker: Some(checker),
            recorder: None,
            driven: [None; 4],
            bus,
        })))
    }

    /// Locks the wires, even if the lock is poisoned. A failed assertion poisons the lock, and the
    /// driver may still use its pins while the panic unwinds.
    pub fn lock(&self) -> MutexGuard<'_, Wires> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Wires {
    /// Advances the virtual clock by `span`.
    pub fn wait(&mut self, span: Time) {
        self.run_to(self.now + span);
        self.propagate();
    }

    /// Advances the clock by `after`, and then drives a line. A level of `None` releases the line.
    pub fn drive(&mut self, after: Time, line: BusLine, level: Option<bool>) {
        let changes = self.driven[line as usize] != level;
        let earliest = if changes { self.bus.time + TICK } else { Time::ZERO };
        self.run_to(earliest.max(self.now + after));
        self.driven[line as usize] = level;
        self.propagate();
    }

    /// The level that the master reads on a line. If both ends drive DATA with no resistor between
    /// them, the master reads its own level.
    pub fn is_high(&self, line: BusLine) -> bool {
        match (line, self.bus.data) {
            (BusLine::Data, Level::Low | Level::High) => self.bus.data == Level::High,
            _ => self.master_level(line),
        }
    }

    /// The level that the master's side gives a line. A released line is high, because every line
    /// has a pull-up.
    fn master_level(&self, line: BusLine) -> bool {
        self.driven[line as usize].unwrap_or(true)
    }

    /// Advances the clock to `end`, and propagates each change that the chip makes by itself on the
    /// way.
    fn run_to(&mut self, end: Time) {
        assert!(end < Time::MAX, "the virtual clock ends after 213 days; test a shorter time");
        while let Some(change) = self.device.next_change().filter(|&change| change < end) {
            self.now = change;
            self.propagate();
        }
        self.now = end;
    }

    /// Applies the master's present levels to the chip, and passes the resulting levels to the
    /// checker and the VCD.
    pub fn propagate(&mut self) {
        let [cs, wr, rd, data] = [BusLine::Cs, BusLine::Wr, BusLine::Rd, BusLine::Data]
            .map(|line| self.master_level(line));
        let rd = rd || !self.rd_wired;
        self.device.advance_to(self.now);
        self.device.set(Inputs { cs, wr, rd, data });
        if !cs {
            self.first_cs_fall.get_or_insert(self.now);
        }

        let data = match (self.driven[BusLine::Data as usize], self.device.data()) {
            (Some(_), Some(_)) if !self.data_resistor => Level::Unknown,
            (_, answer) => answer.unwrap_or(data).into(),
        };
        let bus = Sample { cs: cs.into(), wr: wr.into(), rd: rd.into(), data, ..self.bus };
        if bus != self.bus {
            self.bus = Sample { time: self.now, ..bus };
            if let Some(checker) = &mut self.checker {
                checker.push(self.bus);
            }
        }
        if let Some(recorder) = &mut self.recorder {
            let irq = !self.device.irq_low();
            let bz = self.device.buzzer() == Some(true);
            recorder.write(self.now, [bus.cs, bus.wr, bus.rd, bus.data, irq.into(), bz.into()]);
        }
    }
}
