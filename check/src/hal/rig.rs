//! Setting a test up, and reading its outcome.

use std::path::Path;
use std::time::Duration;

use embedded_hal::spi::Mode;
use ht162x_spec::{Chip, Hertz, bus::POWER_UP};

use super::recorder::Recorder;
use super::wires::{Costs, Line, Shared, Wires};
use super::{Delay, Irq, Pin, RigError, Spi};
use crate::Time;
use crate::check::{CheckError, Code, Finding, Report, Violation};
use crate::chip::State;

/// One chip that has had no command yet, and the checker on its pins.
///
/// Its memory does not grow with the length of a test.
pub struct Rig {
    pub(super) wires: Shared,
    cold_start: bool,
}

impl Rig {
    /// A chip with every pin wired, and a master that takes 50 ns over each pin call.
    pub fn new(chip: Chip) -> Self {
        let costs = Costs { call: Time::from_ns(50), read: None, turn: None };
        Self { wires: Shared::new(chip, costs), cold_start: false }
    }

    /// Sets how long each call on a pin or the SPI bus takes, before it acts. Even at zero, changes
    /// on the bus are 1 ns apart, so that they keep their order.
    #[must_use]
    pub fn pin_cost(self, cost: Duration) -> Self {
        self.with(|wires| wires.costs.call = cost.into())
    }

    /// Gives reading a pin a cost of its own.
    #[must_use]
    pub fn read_cost(self, cost: Duration) -> Self {
        self.with(|wires| wires.costs.read = Some(cost.into()))
    }

    /// Gives turning a pin between input and output a cost of its own.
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

    /// Starts the driver just as the chip gets its supply, so that a fall of CS in the first 1 ms
    /// breaks the rule `power_up`. A VCD does not tell when the supply came, and so cannot show this.
    #[must_use]
    pub fn cold_start(self) -> Self {
        Self { cold_start: true, ..self }
    }

    /// Writes the chip's pins to a file from now on, in place of what it held. A test that panics
    /// leaves the waveform so far.
    pub fn vcd(self, path: impl AsRef<Path>) -> Result<Self, RigError> {
        let recorder = Recorder::create(path.as_ref())?;
        Ok(self.with(|wires| wires.recorder = Some(recorder)))
    }

    fn with(self, change: impl FnOnce(&mut Wires)) -> Self {
        let mut wires = self.wires.lock();
        change(&mut wires);
        wires.settle();
        drop(wires);
        self
    }

    /// Chip select.
    pub fn cs(&self) -> Pin {
        Pin::new(self.wires.clone(), Line::Cs)
    }

    /// The write clock.
    pub fn wr(&self) -> Pin {
        Pin::new(self.wires.clone(), Line::Wr)
    }

    /// The read clock. It rests high for a driver that does not take it.
    pub fn rd(&self) -> Pin {
        Pin::new(self.wires.clone(), Line::Rd)
    }

    /// The data line.
    pub fn data(&self) -> Pin {
        Pin::new(self.wires.clone(), Line::Data)
    }

    /// The output of the timer and the watchdog.
    pub fn irq(&self) -> Irq {
        Irq(self.wires.clone())
    }

    /// A delay, both blocking and async.
    pub fn delay(&self) -> Delay {
        Delay(self.wires.clone())
    }

    /// An SPI bus with SCK on WR, and MOSI and MISO on DATA. SCK goes to its idle level at once.
    pub fn spi(&self, mode: Mode, rate: Hertz) -> Result<Spi, RigError> {
        Spi::new(self.wires.clone(), mode, rate)
    }

    /// The time since the rig was made.
    pub fn now(&self) -> Time {
        self.wires.lock().now
    }

    /// The chip's RAM, settings and glass.
    pub fn state(&self) -> State {
        self.wires.lock().device.state().clone()
    }

    /// Ends the VCD and the check, with the report that `ht162x check` makes of that VCD.
    pub fn finish(self) -> Result<Report, RigError> {
        self.report()
    }

    /// There is one report, so only what ends the test may ask for it.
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

fn power_up(time: Time) -> Violation {
    let limit = Time::from(POWER_UP);
    let fix = format!("keep it high for the first {limit}");
    Finding::new(Code::PowerUp, time, "CS falls while the chip resets", fix)
        .into_violation(Some((time, limit)))
}
