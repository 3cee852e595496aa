//! Works out which channels are the pins: by the user's choices first, then by the usual names,
//! and last from the traffic.
//!
//! A stream must be followed as it comes, and must still give the same result as a file. So every
//! decision here depends only on the moments so far, and never on where a stream paused. The
//! searches that a stream's pause cuts short are carried on by the [`PinMonitor`] as it is played.

mod activity;
mod bus_search;
mod candidates;
mod catalogue;
mod monitor;
mod names;
mod other_chips;
mod rd_detector;
mod start;
mod transactions;

pub use monitor::PinMonitor;
pub use start::find;
