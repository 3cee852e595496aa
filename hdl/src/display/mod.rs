//! The display controller: a frame store, the chips' set-up and change tracking, round a master.

#![allow(missing_docs, reason = "`LogicStruct` derives public methods that have none")]

mod annex;
mod controller;
mod painter;
mod setup;
mod standalone;
mod store;

use rust_hdl::prelude::*;

pub(crate) use controller::Controller;
pub use standalone::{Display, DisplayConfig};

/// A nibble for the frame store.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Write {
    /// Whose it is.
    pub lane: Bits<4>,
    /// Its RAM address.
    pub address: Bits<6>,
    /// D0 + 2 D1 + 4 D2 + 8 D3.
    pub nibble: Bits<4>,
}
