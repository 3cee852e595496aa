//! The chip model, the virtual board and the waveform checker.

pub mod capture;
pub mod check;
pub mod chip;
mod sample;
mod time;

pub use sample::{Level, Sample};
pub use time::Time;
