//! Waiting on the virtual clock.

use super::wires::SharedWires;
use crate::Time;

/// An embedded-hal delay that advances the rig's virtual clock by exactly the time asked for. It
/// takes no real time.
///
/// An async delay is ready when it is first polled, so any executor will do. Two delays that are
/// awaited together do not overlap: the clock advances by their sum.
#[derive(Clone)]
pub struct Delay(pub(super) SharedWires);

impl embedded_hal::delay::DelayNs for Delay {
    fn delay_ns(&mut self, ns: u32) {
        self.0.lock().wait(Time::from_ns(ns.into()));
    }
}

impl embedded_hal_async::delay::DelayNs for Delay {
    async fn delay_ns(&mut self, ns: u32) {
        embedded_hal::delay::DelayNs::delay_ns(self, ns);
    }
}
