//! A behavioural model of the HT1621 and HT1622.
//!
//! [`Device`] models the chip's pins, and [`State`] holds its RAM, settings and counters.
//!
//! The model has no clock of its own. The caller gives it the time, so waiting for a four-second
//! watchdog takes one call. The model accepts a bus of any speed. Use the [checker](crate::check)
//! to find out whether the timing is legal.

mod device;
mod drive;
pub(crate) mod interface;
mod settings;
mod state;
mod time_base;

pub use device::{Device, Inputs};
pub use drive::Drive;
pub(crate) use settings::Setting;
pub use settings::Settings;
pub use state::{Dark, State};

use crate::Time;

/// The period of a frequency. It is exact for every frequency that the chip generates.
const fn period(hertz: u32) -> Time {
    Time::from_ps(1_000_000_000_000 / hertz as u64)
}

/// The first multiple of `step` after `time`.
fn next_multiple(time: Time, step: Time) -> Time {
    time + (step - Time::from_ps(time.ps() % step.ps()))
}
