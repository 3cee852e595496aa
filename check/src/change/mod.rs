//! Follows a display's RAM through time, and reports what stayed on it.
//!
//! Many drivers write digit by digit, so the RAM passes through images that nobody was meant to
//! see. A [`Follower`] takes images with their times, from a waveform or from a board. It returns
//! [`News`] for each image that lasts the settle time. A [`Printer`] prints that as `ht162x check`
//! does.
//!
//! ```
//! use ht162x_check::change::{Follower, Printer};
//! use ht162x_check::Time;
//! use ht162x_spec::{Family, Ram};
//!
//! let ms = |ms: u64| Time::from_ns(ms * 1_000_000);
//! let mut follower = Follower::new(None, ms(20));
//! let mut lines = Vec::new();
//! let mut printer = Printer::jsonl(&mut lines);
//!
//! let mut ram = Ram::unknown(Family::Ht1621);
//! for address in 0..3 {
//!     ram.set(address, 0xf);
//!     printer.news(&follower.push(ms(address.into()), ram))?;
//! }
//! printer.news(&follower.settled(ms(100)))?;
//! let line: serde_json::Value = serde_json::from_slice(&lines)?;
//! assert_eq!(line["ram"], "fff-----------------------------");
//! assert_eq!(line["time_ns"], 2_000_000);
//! # std::io::Result::Ok(())
//! ```

mod follower;
mod image;
mod marks;
mod news;
mod printer;
mod reading;

pub use crate::os::terminal::Medium;
pub use follower::Follower;
pub use image::Change;
pub use news::News;
pub use printer::Printer;
pub use reading::{Reading, Readings};
