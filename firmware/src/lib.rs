//! The top level and the boards.
