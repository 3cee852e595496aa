//! The chip's IRQ pin.

use std::convert::Infallible;

use embedded_hal::digital::{ErrorType, InputPin};
use embedded_hal_async::digital::Wait;

use super::wires::{SharedWires, TICK};

/// The microcontroller's input pin that is wired to the chip's IRQ output, with a pull-up.
///
/// Waiting for a level or an edge advances the virtual clock to the moment at which it occurs.
///
/// # Panics
///
/// A wait panics if, with the chip's present settings, it could never end. The test then fails
/// instead of hanging.
pub struct Irq(pub(super) SharedWires);

impl Irq {
    /// Waits for each of these levels in turn.
    fn wait_for_levels(&mut self, levels: &[bool]) -> Result<(), Infallible> {
        let mut wires = self.0.lock();
        for &high in levels {
            while wires.device.irq_low() == high {
                let Some(change) = wires.device.next_irq_change() else {
                    panic!(
                        "the driver waits for IRQ to go {}, which it never will with {}; IRQ moves \
                         after sys-en, irq-en and timer-en, or once for each clr-wdt after wdt-en",
                        if high { "high" } else { "low" },
                        wires.device.state().settings()
                    );
                };
                let span = change - wires.now;
                wires.wait(span);
            }
        }
        Ok(())
    }
}

impl ErrorType for Irq {
    type Error = Infallible;
}

impl InputPin for Irq {
    fn is_high(&mut self) -> Result<bool, Infallible> {
        self.is_low().map(|low| !low)
    }

    fn is_low(&mut self) -> Result<bool, Infallible> {
        let mut wires = self.0.lock();
        // Time must advance even if reading costs nothing. Otherwise a polling loop would never
        // end.
        let cost = wires.costs.read.unwrap_or(wires.costs.call).max(TICK);
        wires.wait(cost);
        Ok(wires.device.irq_low())
    }
}

impl Wait for Irq {
    async fn wait_for_high(&mut self) -> Result<(), Infallible> {
        self.wait_for_levels(&[true])
    }

    async fn wait_for_low(&mut self) -> Result<(), Infallible> {
        self.wait_for_levels(&[false])
    }

    async fn wait_for_rising_edge(&mut self) -> Result<(), Infallible> {
        self.wait_for_levels(&[false, true])
    }

    async fn wait_for_falling_edge(&mut self) -> Result<(), Infallible> {
        self.wait_for_levels(&[true, false])
    }

    async fn wait_for_any_edge(&mut self) -> Result<(), Infallible> {
        let is_low = self.0.lock().device.irq_low();
        self.wait_for_levels(&[is_low])
    }
}
