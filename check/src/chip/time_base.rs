//! The divider that the timer and the watchdog share.

use ht162x_spec::Rate;

use super::{next_multiple, period};
use crate::Time;

/// The chip's clock divider and its watchdog counter.
///
/// Each [`Rate`] is one output (tap) of the divider. The timer's signal is the selected tap, and
/// the watchdog counts the periods of that tap.
#[derive(Clone, Copy, Debug, Default)]
pub struct TimeBaseDivider {
    /// How far the divider is into its slowest period.
    phase: Time,
    /// How many periods of the selected tap have ended since the watchdog was cleared.
    watchdog_periods: u64,
}

impl TimeBaseDivider {
    /// Advances the divider and the watchdog by `span`.
    pub fn run(&mut self, span: Time, rate: Rate) {
        let tap = period(rate.hertz()).ps();
        let end = (self.phase + span).ps();
        self.watchdog_periods += end / tap - self.phase.ps() / tap;
        self.phase = Time::from_ps(end % period(Rate::F1.hertz()).ps());
    }

    pub fn clear_divider(&mut self) {
        self.phase = Time::ZERO;
    }

    pub fn feed_watchdog(&mut self) {
        self.watchdog_periods = 0;
    }

    /// The timer's square wave is low in the second half of each period.
    pub fn timer_low(&self, rate: Rate) -> bool {
        self.phase.ps() / period(2 * rate.hertz()).ps() % 2 == 1
    }

    pub fn until_timer_edge(&self, rate: Rate) -> Time {
        next_multiple(self.phase, period(2 * rate.hertz())) - self.phase
    }

    /// The time until the watchdog expires, or `None` if it has expired.
    pub fn watchdog_left(&self, rate: Rate) -> Option<Time> {
        let tap = period(rate.hertz());
        let whole_periods =
            u64::from(Rate::WATCHDOG_PERIODS - 1).checked_sub(self.watchdog_periods)?;
        Some(next_multiple(self.phase, tap) - self.phase + Time::from_ps(whole_periods * tap.ps()))
    }
}
