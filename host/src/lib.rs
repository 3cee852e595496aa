//! Shows text and frames on HT162x panels.

pub mod input;
pub mod map;
pub mod panel;
pub mod picture;
