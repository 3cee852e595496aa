//! Decodes the bus of an HT1621 or HT1622, checks its timing, and says what the glass showed.
//!
//! ```
//! use ht162x_check::capture::{Capture, Selection};
//! use ht162x_check::check::{Options, Outcome, Review};
//! use ht162x_check::spec::Chip;
//!
//! // One clock pulse of 1 us, where an HT1621 at 3 V needs 3.34 us.
//! let file = "Time [s],CS,WR,DATA\n0,1,1,1\n1e-5,0,1,1\n2e-5,0,0,1\n2.1e-5,0,1,1\n4e-5,1,1,1\n";
//! let capture = Capture::from_reader(file.as_bytes(), &Selection::default())?;
//! let report = Review::new(&Options::new(Chip::default()), &capture).run(capture)?;
//! assert_eq!(report.outcome(), Outcome::Fail);
//! assert_eq!(report.violations[0].rule, "wr_low");
//! # anyhow::Ok(())
//! ```
//!
//! | Module | Job |
//! |---|---|
//! | [`capture`] | Reads waveform files |
//! | [`check`] | The checker and its reports |
//! | [`change`] | Follows what a display shows through time |
//! | [`chip`] | A model of the chip, as a plain state machine |
//! | `hal` | With the feature of that name: embedded-hal pins, for testing a driver |

mod bus;
pub mod change;
pub mod check;
mod checker;
pub mod chip;
mod findings;
#[cfg(feature = "hal")]
pub mod hal;
mod os;
mod output;
mod review;

pub use ht162x_capture as capture;
pub use ht162x_capture::{Level, Sample, Time};
pub use ht162x_panel::{panel, picture};
pub use ht162x_spec as spec;
