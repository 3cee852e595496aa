//! The `ht162x` command, run as a user runs it.

#![cfg(unix)]

mod driver;
mod export;
mod files;
mod flash;
mod learn;
mod map;
mod options;
mod readme;
mod rig;
mod screen;
mod scripts;
mod serve;
mod simulated;
mod tapping;
mod tools;
mod watch;
