//! The microcontroller's pins on CS, WR, RD and DATA.

use std::convert::Infallible;

use embedded_hal::digital::{ErrorType, InputPin, OutputPin, StatefulOutputPin};

use super::wires::{BusLine, SharedWires};

/// A microcontroller pin that is wired to the chip's CS, WR, RD or DATA. All four pins have the
/// same type, because some drivers require that.
///
/// The pin starts as a push-pull output that is set high. It does not drive the wire until its
/// level or its direction is first set. Reading the pin gives the level of the wire.
pub struct Pin {
    wires: SharedWires,
    line: BusLine,
    set_high: bool,
    output: bool,
    open_drain: bool,
}

impl Pin {
    pub(super) fn new(wires: SharedWires, line: BusLine) -> Self {
        Self { wires, line, set_high: true, output: true, open_drain: false }
    }

    /// Makes the pin an open-drain output, which only pulls low. The chip can then drive the wire
    /// while the pin is set high.
    #[must_use]
    pub fn open_drain(self) -> Self {
        Self { open_drain: true, ..self }
    }

    /// Makes the pin an input. Setting its level then only chooses what it will drive once it is an
    /// output again.
    pub fn release(&mut self) {
        self.set_direction(false);
    }

    /// Makes the pin an output, at the level that was last set.
    pub fn drive(&mut self) {
        self.set_direction(true);
    }

    fn set_direction(&mut self, output: bool) {
        self.output = output;
        let mut wires = self.wires.lock();
        let cost = wires.costs.turn.unwrap_or(wires.costs.call);
        wires.drive(cost, self.line, self.driven());
    }

    fn set(&mut self, high: bool) -> Result<(), Infallible> {
        self.set_high = high;
        let mut wires = self.wires.lock();
        let cost = wires.costs.call;
        wires.drive(cost, self.line, self.driven());
        Ok(())
    }

    /// The level that the pin drives, or `None` if it leaves the wire floating.
    fn driven(&self) -> Option<bool> {
        let floats = !self.output || (self.open_drain && self.set_high);
        (!floats).then_some(self.set_high)
    }
}

impl ErrorType for Pin {
    type Error = Infallible;
}

impl OutputPin for Pin {
    fn set_low(&mut self) -> Result<(), Infallible> {
        self.set(false)
    }

    fn set_high(&mut self) -> Result<(), Infallible> {
        self.set(true)
    }
}

/// Asking for the level that was set takes no time, so `toggle` costs the same as one `set_high`.
impl StatefulOutputPin for Pin {
    fn is_set_high(&mut self) -> Result<bool, Infallible> {
        Ok(self.set_high)
    }

    fn is_set_low(&mut self) -> Result<bool, Infallible> {
        Ok(!self.set_high)
    }
}

impl InputPin for Pin {
    fn is_high(&mut self) -> Result<bool, Infallible> {
        let mut wires = self.wires.lock();
        let cost = wires.costs.read.unwrap_or(wires.costs.call);
        wires.wait(cost);
        Ok(wires.is_high(self.line))
    }

    fn is_low(&mut self) -> Result<bool, Infallible> {
        self.is_high().map(|high| !high)
    }
}

/// The chip's own pull-up decides the level of a released wire, whichever pull is chosen.
#[cfg(feature = "flex-pin")]
impl embedded_flex_pin::FlexPin for Pin {
    type Pull = ();
    type Speed = ();

    fn set_as_input(&mut self, (): ()) {
        self.release();
    }

    fn set_as_input_pull_up(&mut self) {
        self.release();
    }

    fn set_as_input_pull_down(&mut self) {
        self.release();
    }

    fn set_as_input_no_pull(&mut self) {
        self.release();
    }

    fn set_as_output(&mut self, (): ()) {
        self.drive();
    }

    fn set_as_output_default_speed(&mut self) {
        self.drive();
    }
}
