//! The host library against the real top level. Each test leaves its VCD in `target/tmp/vcd`.

mod bauds;
mod chip;
mod engines;
mod faults;
mod frames;
mod live;
mod one_lane;
mod packets;
mod rates;
mod refresh;
mod restoring;
mod rig;
mod safety;
mod tuning;
