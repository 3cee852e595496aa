//! Builds and flashes the design for an iCE40 board. Use this crate to get the Verilog, the pin
//! constraints or the bitstream of a board that `ht162x-host` can talk to. Building runs yosys,
//! nextpnr and icepack.
//!
//! ```
//! use ht162x_firmware::{Board, Design};
//!
//! let design = Design::new(Board::named("cu")?, 2)?.with_pins("cs0=B2")?;
//! assert!(design.verilog().contains("module top("));
//! assert!(design.pcf().contains("lcd_cs_n_0 A6"));
//! # Ok::<(), ht162x_firmware::DesignError>(())
//! ```

mod bitstream;
mod board;
mod design;
mod flash;
mod flow;
mod pads;
mod pll;
mod status_leds;
mod tool;
mod top;
mod wiring;

pub use bitstream::Bitstream;
pub use board::{Ball, Board, HeaderPin};
pub use design::{Design, DesignError, Role};
pub use flash::{FlashError, flash};
pub use flow::{BuildError, Built, build};
pub use tool::ToolError;
#[doc(hidden)]
pub use top::Top;
pub use wiring::{Net, Wire};
