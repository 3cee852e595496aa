//! Synthesizable rust-hdl blocks for the HT162x bus. Use this crate to put a display controller, a
//! bus master or a stand-in for the chip into your own FPGA design. It knows no particular board.
//!
//! ```
//! use ht162x_hdl::{Master, verilog};
//! use ht162x_spec::Hertz;
//!
//! let mut master = Master::new(Hertz(12_000_000))?;
//! assert!(verilog(&mut master, "lcd_master").contains("module lcd_master("));
//! # Ok::<(), ht162x_hdl::ConfigError>(())
//! ```
//!
//! - [`Number`] shows a binary number on a [`Panel`].
//! - [`Wishbone`] gives a soft CPU the frame as memory.
//! - [`Master`] turns requests into bus transactions.
//! - [`Slave`] stands in for the chip.
//! - [`Display`] starts the chips, and keeps their RAM equal to its frame store.
//! - [`Bridge`] runs a host's requests, which arrive over a UART.
//! - [`export`] and [`export_number`] write a core as one Verilog file.
//!
//! # The handshake
//!
//! Every `valid` and `ready` pair obeys these rules.
//!
//! 1. The sender raises `valid` without waiting for `ready`.
//! 2. It keeps `valid` high, and what it offers unchanged, until a rising clock edge at which
//!    `ready` is high. That edge is the transfer.
//! 3. It may make its next offer in the cycle that follows.
//!
//! # Start-up
//!
//! Registers start from their initial values, as they do in an FPGA. Resets are synchronous and
//! active high, and none is needed at power-up.

#[doc(hidden)]
pub mod kit;

mod bridge;
mod bus;
mod config;
mod display;
mod export;
mod link;
mod listener;
mod number;
mod uart;
mod verilog;
mod wishbone;

pub use bridge::Bridge;
pub use bus::{Kind, Master, Nibbles, Pins, Request, Slave};
pub use config::{ConfigError, Lanes, LinkConfig};
pub use display::{Display, DisplayConfig, Write};
pub use export::{Core, FUSESOC_MARK, export, export_number, fusesoc_core};
pub use ht162x_panel::panel::Panel;
pub use number::{Number, NumberError};
pub use verilog::verilog;
pub use wishbone::Wishbone;
#[doc(hidden)]
pub use {link::Pulses, listener::Listener};
