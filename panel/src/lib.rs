//! The glass on an HT162x: panel files, text in both directions, pictures, and finding a map, by asking or
//! from readings.
//!
//! Start with [`panel::Panel`].

mod draft;
pub mod input;
pub mod learn;
pub mod map;
pub mod panel;
pub mod picture;
#[doc(hidden)]
pub mod settle;

pub use ht162x_spec as spec;
