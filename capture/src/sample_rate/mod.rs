//! The instrument's sample rate: where it comes from, and whether the file's edges agree with it.

mod guess;
mod monitor;
mod rate;

pub use guess::FirstEdges;
pub use monitor::{PeriodOrigin, RateMonitor};
pub use rate::SampleRate;
