//! The only parts of this crate that use files, threads, the clock or the terminal. Everything else
//! works on values in memory, and so also runs in a browser.

pub mod file;
pub mod pipe;
pub mod spool;
pub mod terminal;
