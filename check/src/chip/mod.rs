//! A behavioural model of the HT1621 and HT1622.
//!
//! [`Device`] is the chip at its pins, and [`State`] is what lies behind them. The model has no
//! clock: its caller tells it the time, so a four-second watchdog costs one call. It takes any bus
//! timing. The [checker](crate::check) is what judges that.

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

/// The period of a frequency. It is exact for all that the chip makes.
const fn period(hertz: u32) -> Time {
    Time::from_ps(1_000_000_000_000 / hertz as u64)
}

/// The first multiple of `step` after `time`.
fn next_multiple(time: Time, step: Time) -> Time {
    time + (step - Time::from_ps(time.ps() % step.ps()))
}
