//! Decodes a waveform, checks its timing and explains what it does to the chip.
//!
//! A [`Checker`] takes [`Sample`](crate::Sample)s, hands back each [`Transaction`] as it ends, and
//! sums up in a [`Report`]. Its memory does not grow with the waveform. A [`Review`] takes a
//! whole capture through it, and writes the report in the forms that `ht162x check` has.
//!
//! ```
//! use ht162x_check::{Sample, Time, check::Checker};
//! use ht162x_spec::Chip;
//!
//! let mut checker = Checker::new(Chip::default(), None);
//! let mut time = Time::ZERO;
//! let mut set = |cs: bool, wr: bool, data: bool| {
//!     time = time + Time::from_ns(3000);
//!     let [cs, wr, data] = [cs, wr, data].map(Into::into);
//!     checker.push(Sample { time, cs, wr, rd: true.into(), data });
//! };
//!
//! set(true, true, true);
//! set(false, true, true);
//! for bit in ["100", "00000001", "0"].concat().chars() {
//!     set(false, false, bit == '1');
//!     set(false, true, bit == '1');
//! }
//! set(true, true, true);
//!
//! // SYS EN arrived, but an HT1621 at 3 V needs 3340 ns for each phase of WR.
//! let report = checker.finish()?;
//! assert_eq!(report.commands, [0x01]);
//! let broken: Vec<_> = report.violations.iter().map(|violation| violation.rule).collect();
//! assert_eq!(broken, ["wr_low", "wr_high"]);
//! # Ok::<(), ht162x_check::check::CheckError>(())
//! ```

pub use crate::bus::transaction::{Kind, Run, Transaction};
pub use crate::change::{Reading, Readings};
pub use crate::checker::Checker;
pub use crate::checker::cause::Cause;
pub use crate::checker::error::CheckError;
pub use crate::checker::margin::{Margin, Verdict};
pub use crate::checker::report::{Outcome, Report};
pub use crate::findings::code::Code;
pub use crate::findings::finding::{Finding, Violation};
pub use crate::os::file::file;
pub use crate::output::annotate::{ANNOTATED, Annotator};
pub use crate::output::html::PAGE;
pub use crate::output::options::{Listing, Options, parse_sample_rate, parse_settle};
pub use crate::review::Review;
