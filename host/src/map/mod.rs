//! Mapping an unknown panel.
