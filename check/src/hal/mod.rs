//! Tests a driver against a simulated chip, through embedded-hal 1.0 pins. It needs the feature
//! `hal`.
//!
//! A [`Rig`] provides pins, delays and an SPI bus. They share one virtual clock, which advances
//! only when one of them is called. They are all `Send` and `'static`, and none returns an error.
//! A call panics if it would take the clock past its end, at 213 days.
//!
//! ```
//! use embedded_hal::spi::{MODE_3, SpiDevice};
//! use ht162x_check::hal::Rig;
//! use ht162x_check::spec::{Chip, Hertz};
//! use std::time::Duration;
//!
//! let rig = Rig::new(Chip::default());
//! let mut spi = rig.spi(MODE_3, Hertz(125_000))?.device(Duration::from_micros(1));
//! // Write, address 2, D0 to D3, and three bits of padding.
//! spi.write(&[0b101_00001, 0b0_1100_000])?;
//! assert_eq!(rig.state().ram().get(2), Some(0x3));
//! rig.assert_passed();
//! # anyhow::Ok(())
//! ```

mod asserts;
mod delay;
mod irq;
mod pin;
mod recorder;
mod rig;
mod spi;
mod wires;

use std::io;
use std::path::PathBuf;

use ht162x_spec::Hertz;

use crate::check::CheckError;
pub use delay::Delay;
pub use irq::Irq;
pub use pin::Pin;
pub use rig::Rig;
pub use spi::{Spi, SpiWithCs};

/// Why a [`Rig`] could not be set up, or could not produce its report.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages describe each")]
pub enum RigError {
    #[error("SPI cannot run at {0}; give a rate from 1 Hz to {max}", max = spi::MAX_RATE)]
    Rate(Hertz),
    #[error("could not write {path:?} ({cause}); choose a place that you can write to")]
    Vcd { path: PathBuf, cause: io::Error },
    #[error(
        "the driver made no whole transaction; check that it has each pin in the right place, and \
         that it raises CS at the end"
    )]
    NoTransactions,
    #[error("a failed assertion has ended this check; make a new rig")]
    Ended,
    #[error(transparent)]
    Check(CheckError),
}
