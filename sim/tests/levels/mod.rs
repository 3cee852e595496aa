//! The design as Verilog and as a bitstream, held to the Rust simulation.

mod bitstream;
mod cores;
mod faults;
mod pll;
mod replay;
mod simulators;
