//! Sets up a driver's test, and gives its result.

use std::path::Path;
use std::time::Duration;

use embedded_hal::spi::Mode;
use ht162x_spec::{Chip, Hertz, bus::POWER_UP};

use super::recorder::WaveformFile;
use super::wires::{BusLine, CallCosts, SharedWires, Wires};
use super::{Delay, Irq, Pin, RigError, Spi};
use crate::Time;
use crate::check::{CheckError, Code, Finding, Report, Violation};
use crate::chip::State;

/// A test rig for a driver: one simulated chip, with the checker watching its pins.
///
/// Give the driver the rig's pins, delay or SPI bus, and run the driver. Then call an assertion
/// such as [`assert_passed`](Self::assert_passed), or get the report from [`finish`](Self::finish).
/// The rig's memory use does not grow with the length of the test.
pub struct Rig {
    pub(super) wires: SharedWires,
    cold_start: bool,
}

impl Rig {
    /// Makes a rig whose chip has every pin wired, and has had no command yet. Each call on a pin
    /// takes 50 ns.
    pub fn new(chip: Chip) -> Self {
        let costs = CallCosts { call: Time::from_ns(50), read: None, turn: None };
        Self { wires: SharedWires::new(chip, costs), cold_start: false }
    }

    /// Sets how long each call on a pin or the SPI bus takes. The call acts at the end of that
    /// time. Even with a cost of zero, changes on the bus are 1 ns apart, so that they keep their
    /// order.
    #[must_use]
    pub fn pin_cost(self, cost: Duration) -> Self {
        self.with(|wires| wires.costs.call = cost.into())
    }

    /// Sets how long reading a pin takes. The default is the [`pin_cost`](Self::pin_cost).
    #[must_use]
    pub fn read_cost(self, cost: Duration) -> Self {
        self.with(|wires| wires.costs.read = Some(cost.into()))
    }

    /// Sets how long switching a pin between input and output takes. The default is the
    /// [`pin_cost`](Self::pin_cost).
    #[must_use]
    pub fn turn_cost(self, cost: Duration) -> Self {
        self.with(|wires| wires.costs.turn = Some(cost.into()))
    }

    /// Leaves RD unwired, as most modules do. The chip then never answers.
    #[must_use]
    pub fn without_rd(self) -> Self {
        self.with(|wires| wires.rd_wired = false)
    }

    /// Leaves OSCI unwired. Selecting the crystal or the external clock then stops the chip.
    #[must_use]
    pub fn without_osci(self) -> Self {
        self.with(|wires| wires.device = wires.device.clone().without_osci())
    }

    /// Puts a resistor between the master's output and DATA. The chip's answer then overrides the
    /// master, with no contention.
    #[must_use]
    pub fn data_resistor(self) -> Self {
        self.with(|wires| wires.data_resistor = true)
    }

    /// Starts the test at the moment the chip gets power. A fall of CS in the first 1 ms then
    /// breaks the rule `power_up`. A VCD does not record when power came, so a check of the VCD
    /// cannot find this fault.
    #[must_use]
    pub fn cold_start(self) -> Self {
        Self { cold_start: true, ..self }
    }

    /// Records the chip's pins in a VCD file from now on. An existing file is replaced. If the test
    /// panics, the file holds the waveform up to that point.
    ///
    /// # Errors
    ///
    /// [`RigError::Vcd`] if the file cannot be created.
    pub fn vcd(self, path: impl AsRef<Path>) -> Result<Self, RigError> {
        let recorder = WaveformFile::create(path.as_ref())?;
        Ok(self.with(|wires| wires.recorder = Some(recorder)))
    }

    fn with(self, change: impl FnOnce(&mut Wires)) -> Self {
        let mut wires = self.wires.lock();
        change(&mut wires);
        wires.propagate();
        drop(wires);
        self
    }

    /// The pin that drives CS, the chip select.
    pub fn cs(&self) -> Pin {
        Pin::new(self.wires.clone(), BusLine::Cs)
    }

    /// The pin that drives WR, the write clock.
    pub fn wr(&self) -> Pin {
        Pin::new(self.wires.clone(), BusLine::Wr)
    }

    /// The pin that drives RD, the read clock. RD stays high if the driver does not use this pin.
    pub fn rd(&self) -> Pin {
        Pin::new(self.wires.clone(), BusLine::Rd)
    }

    /// The pin that drives and reads DATA.
    pub fn data(&self) -> Pin {
        Pin::new(self.wires.clone(), BusLine::Data)
    }

    /// The pin that reads IRQ, the output of the chip's timer and watchdog.
    pub fn irq(&self) -> Irq {
        Irq(self.wires.clone())
    }

    /// A delay, both blocking and async.
    pub fn delay(&self) -> Delay {
        Delay(self.wires.clone())
    }

    /// An SPI bus with SCK on WR, and MOSI and MISO on DATA. SCK goes to its idle level at once.
    ///
    /// # Errors
    ///
    /// [`RigError::Rate`] unless the rate is from 1 Hz to 250 MHz.
    pub fn spi(&self, mode: Mode, rate: Hertz) -> Result<Spi, RigError> {
        Spi::new(self.wires.clone(), mode, rate)
    }

    /// The virtual time since the rig was made.
    pub fn now(&self) -> Time {
        self.wires.lock().now
    }

    /// A snapshot of the chip's RAM and settings, and of what the glass shows.
    pub fn state(&self) -> State {
        self.wires.lock().device.state().clone()
    }

    /// Ends the check, closes any VCD file, and returns the report. Apart from the rule `power_up`,
    /// it is the report that `ht162x check` makes of that VCD.
    ///
    /// # Errors
    ///
    /// If the driver made no whole transaction, the VCD could not be written, or a failed assertion
    /// has already ended the check.
    pub fn finish(self) -> Result<Report, RigError> {
        self.report()
    }

    /// Ends the check and returns the report. A second call fails, so call this only when the test
    /// ends.
    pub(super) fn report(&self) -> Result<Report, RigError> {
        let mut wires = self.wires.lock();
        wires.recorder.take().map(|recorder| recorder.finish(wires.now)).transpose()?;
        let checker = wires.checker.take().ok_or(RigError::Ended)?;
        let mut report = checker.finish().map_err(|error| match error {
            CheckError::NoTransactions => RigError::NoTransactions,
            other => RigError::Check(other),
        })?;
        let is_early = |&time: &Time| self.cold_start && time < POWER_UP.into();
        report.violations.extend(wires.first_cs_fall.filter(is_early).map(power_up));
        Ok(report)
    }
}

/// The violation for a fall of CS at `time`, while the chip was still resetting.
fn power_up(time: Time) -> Violation {
    let limit = Time::from(POWER_UP);
    let fix = format!("keep it high for the first {limit}");
    Finding::new(Code::PowerUp, time, "CS falls while the chip resets", fix)
        .into_violation(Some((time, limit)))
}
