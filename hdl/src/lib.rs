//! Synthesizable blocks.
