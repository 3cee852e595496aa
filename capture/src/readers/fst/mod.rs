//! GTKWave's FST files, as Icarus, Verilator, GHDL and NVC write them.
//!
//! The fst-reader crate is not used. It panics on a damaged file, allocates whatever sizes a file
//! states, and pushes its changes to a callback. None of that suits an iterator over anyone's file.

mod block;
mod changes;
mod encoding;
mod hierarchy;
mod reader;

pub use reader::FstReader;
