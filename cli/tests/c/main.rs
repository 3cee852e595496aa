//! The C header and the Arduino sketches, held to the Rust and to the chip model.

#![cfg(unix)]

mod compilers;
mod driver;
#[path = "../../../hdl/tests/cores/glass.rs"]
#[allow(dead_code)]
mod glass;
mod panels;
#[path = "../command/rig.rs"]
#[allow(dead_code)]
mod rig;
mod script;
mod sketches;
mod tap;
#[path = "../../../sim/tests/common/tools.rs"]
#[allow(dead_code)]
mod tools;
mod traffic;
