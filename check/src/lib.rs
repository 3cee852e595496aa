//! Anyone's HT162x bus: the [`chip`] as a plain state machine, readers for a waveform
//! [`capture`], the checker in [`check`], and each [`change`] of a display. With the feature `hal`,
//! the module of that name puts them behind embedded-hal pins, for testing a driver.

pub mod change;
pub mod check;
pub mod chip;
#[cfg(feature = "hal")]
pub mod hal;

pub use ht162x_capture as capture;
pub use ht162x_capture::{Level, Sample, Time};
pub use ht162x_panel::{panel, picture};
pub use ht162x_spec as spec;
