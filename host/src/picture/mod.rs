//! Pictures of the glass.
