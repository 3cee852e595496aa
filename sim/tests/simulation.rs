//! Every test of the gateware and the simulator. They are one program, so that the code which they
//! share is compiled and optimised only once.

mod board;
mod levels;
mod master;
mod proofs;
mod slave;
#[path = "common/talk.rs"]
mod talk;
#[path = "common/tools.rs"]
mod tools;
#[path = "common/traffic.rs"]
mod traffic;

/// Chooses the length of a generated run: `short` by default, and `full` if HT162X_FULL is set.
fn short_or_full<T>(short: T, full: T) -> T {
    if std::env::var_os("HT162X_FULL").is_some() { full } else { short }
}
