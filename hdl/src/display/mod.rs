//! The display controller. It adds a frame store, change tracking and the chips' set-up to a bus
//! master.

#![allow(missing_docs, reason = "`LogicStruct` derives public methods that have none")]

mod controller;
mod dirty_flags;
mod painter;
mod setup;
mod standalone;
mod store;

use rust_hdl::prelude::*;

pub(crate) use controller::Controller;
pub use standalone::{Display, DisplayConfig};

/// A write of one nibble to a [`Display`]'s frame store.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Write {
    /// The lane, counting from 0.
    pub lane: Bits<4>,
    /// The address in that chip's RAM.
    pub address: Bits<6>,
    /// The value, with D0 in bit 0.
    pub nibble: Bits<4>,
}
