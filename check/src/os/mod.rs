//! The parts of this crate that use files, threads, the clock or the terminal. Apart from them and
//! `hal`, everything works on values in memory, and so also runs in a browser.

pub mod file;
pub mod pipe;
pub mod spool;
pub mod terminal;
