//! Simulated hardware, for testing with no board: the chip as a rust-hdl block, and a virtual
//! board, [`Bench`], that runs the real gateware. The waveform readers and the checker are
//! re-exported from [`ht162x_check`].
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
pub mod chip;

pub use bench::{Bench, Conditions, Engine};
#[doc(hidden)]
pub use bench::{Inputs, Outputs, Ports};
pub use ht162x_check::{Level, Sample, Time, capture, check};
