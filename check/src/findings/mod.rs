//! Finds what is wrong with the traffic, apart from its timing. Each file looks for one kind of
//! fault, and adds what it finds to a [`Findings`](finding::Findings).

pub mod code;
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
