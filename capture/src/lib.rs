//! Reads the bus of an HT1621 or HT1622 LCD controller out of a waveform file.
//!
//! ```
//! use ht162x_capture::{Capture, Level, Selection, Time};
//!
//! let file = "Time [s],nCS,nWR,DATA\n0,1,1,1\n0.000002,0,1,1\n";
//! let capture = Capture::from_bytes(file.as_bytes(), &Selection::default())?;
//! assert_eq!(capture.pins().to_string(), "CS = nCS, WR = nWR, DATA = DATA (by name); no RD");
//!
//! let samples = capture.collect::<Result<Vec<_>, _>>()?;
//! assert_eq!((samples[1].time, samples[1].cs), (Time::from_ns(2000), Level::Low));
//! # Ok::<(), ht162x_capture::CaptureError>(())
//! ```
//!
//! The file may come from a simulator, a logic analyser or an oscilloscope: [`Format`] lists the
//! kinds. A [`Capture`] recognises the format, works out which channels are CS, WR, RD and DATA,
//! and then gives a [`Sample`] for each change of those four pins. A [`Selection`] supplies what
//! the file does not say. To decode the samples and check their timing, use `ht162x-check`.

mod capture;
mod channels;
mod error;
mod format;
mod input;
mod limit;
mod moment;
mod number;
mod pin_finding;
mod pins;
mod readers;
mod replay;
mod sample;
mod sample_rate;
mod sampler;
mod selection;
mod time;

pub use capture::Capture;
pub use error::{CaptureError, Place};
pub use format::Format;
pub use pins::{Chosen, Found, HighLevel, Pins};
pub use sample::{Level, Sample};
pub use sample_rate::PeriodOrigin;
pub use selection::{PinChoices, Selection};
#[doc(hidden)]
pub use time::Stamp;
pub use time::Time;
