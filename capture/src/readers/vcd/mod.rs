//! Value change dumps (IEEE 1364, section 18), as simulators and analysers really write them.

mod header;
mod identifiers;
mod reader;

pub use reader::VcdReader;
