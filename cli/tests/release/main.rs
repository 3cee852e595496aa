//! The guard on the releases: their programs keep working, and their stored files open.
//!
//! Each release is taken from git and built, and the expected results come from running it.
//! `lists.rs` holds every list that is kept by hand. See docs/releases.md.

#![cfg(unix)]

mod captures;
mod command;
mod differences;
mod files;
mod flags;
mod licences;
mod link;
mod lists;
mod programs;
mod release;
mod rig;
mod verilog;
mod workspace;
