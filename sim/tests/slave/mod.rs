//! The slave in gateware: against the behavioural model, and in the boards that are built round it.

mod listen;
mod loopback;
mod model;
mod short_pulses;
