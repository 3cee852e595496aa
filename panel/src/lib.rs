//! Converts between text and the display RAM of an HT1621 or HT1622, for a given segment LCD.
//!
//! ```
//! use ht162x_panel::panel::Panel;
//!
//! // A built-in panel with six digits and a battery gauge.
//! let panel = Panel::load("pdc6x1")?;
//! let ram = panel.render("-12.5 {battery=2}")?;
//! assert_eq!(panel.read(&ram).to_string(), "-12.5 {battery=2}");
//! println!("{}", ht162x_panel::picture::svg(&panel, &ram));
//! # anyhow::Ok(())
//! ```
//!
//! Each kind of LCD glass is wired to the chip in its own way. A panel file says which RAM bit
//! lights which segment, and a [`Panel`](panel::Panel) is such a file once it is loaded.
//!
//! | Module | Job |
//! |---|---|
//! | [`panel`] | Loads panel files, and converts text to RAM and RAM to text |
//! | [`picture`] | Draws the glass, for a terminal or as SVG |
//! | [`map`] | Writes a panel file by lighting bits and asking the user what they light |
//! | [`learn`] | Writes a panel file from RAM images and the text that each one showed |
//! | [`c`] | Writes a C header, with which a microcontroller drives or taps the glass |
//! | [`input`] | Reads a user's text line by line, in any common encoding |

pub mod c;
mod draft;
pub mod input;
pub mod learn;
pub mod map;
pub mod panel;
pub mod picture;
#[doc(hidden)]
pub mod settle;

pub use ht162x_spec as spec;
