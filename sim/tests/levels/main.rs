//! The design as Verilog and as a bitstream, held to the Rust simulation and to proofs.

mod bitstream;
mod cores;
mod faults;
mod icarus;
mod proofs;
mod replay;
mod runs;
