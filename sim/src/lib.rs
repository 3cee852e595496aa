//! Everything that stands in for hardware: a model of the chip, a virtual board that runs the
//! real gateware, and a checker for anyone's waveforms.
//!
//! ```
//! use ht162x_firmware::{Board, Design};
//! use ht162x_host::Lcd;
//! use ht162x_sim::Bench;
//! use ht162x_spec::{Chip, Ram};
//!
//! let chip = Chip::default();
//! let bench = Bench::new(&Design::new(Board::default(), 1)?, chip);
//! let mut lcd = Lcd::connect(bench, chip)?;
//! let frame = Ram::from_hex("afad6ce5c760", chip.family())?;
//! lcd.show(&[frame])?;
//! assert_eq!(lcd.transport().chips().next().unwrap().state().glass(), Ok(frame));
//! # anyhow::Ok(())
//! ```

mod bench;
pub mod capture;
pub mod check;
pub mod chip;
mod sample;
mod time;

pub use bench::{Bench, Conditions, Engine};
#[doc(hidden)]
pub use bench::{Inputs, Outputs, Ports};
pub use sample::{Level, Sample};
pub use time::Time;
