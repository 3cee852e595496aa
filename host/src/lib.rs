//! Drives HT162x panels from a computer, through an FPGA board on a serial port. Use this crate to
//! show text or raw RAM frames, to send commands, and to read the chips back. [`Lcd`] is the place
//! to start.
//!
//! ```no_run
//! use ht162x_host::{Lcd, panel::Panel};
//!
//! let panel = Panel::load("pdc6x1")?;
//! let mut lcd = Lcd::find(&panel)?;
//! lcd.show(&[panel.render("123.456")?])?;
//! # anyhow::Ok(())
//! ```

mod error;
mod lcd;
mod link;
pub mod map;
mod serial;
mod settings;
pub mod sketch;
pub mod stream;
mod transport;
mod usb;
pub mod watch;

pub use error::Error;
pub use ht162x_panel::{input, panel, picture};
pub use ht162x_spec as spec;
pub use lcd::{Lcd, Mismatch, To};
pub use serial::Serial;
pub use settings::Settings;
pub use transport::Transport;
pub use usb::UsbPort;
