//! Finds what is wrong with the traffic, apart from its timing. `code.rs` and `finding.rs` say
//! what a finding is. Most other files look for one kind of fault, and add what they find to a
//! [`Findings`](finding::Findings).

pub mod code;
pub mod dead_pin;
pub mod finding;
pub mod framing;
pub mod framing_error;
pub mod input_level;
pub mod recorded_settings;
pub mod second_chip;
pub mod shifted_codes;
pub mod start_up;
pub mod traffic;
pub mod unknown_levels;
pub mod unwritten;
pub mod wiring;
