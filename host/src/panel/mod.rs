//! The glass.
