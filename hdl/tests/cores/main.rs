//! The number and Wishbone cores, and the exported files in other people's tools.

mod bus;
mod examples;
mod flows;
mod glass;
mod number;
mod number_verilog;
#[path = "../../../sim/tests/proofs/prover.rs"]
#[allow(dead_code)]
mod prover;
mod reset;
#[path = "../../../sim/tests/common/tools.rs"]
#[allow(dead_code)]
mod tools;
mod wishbone;
mod wishbone_proof;

/// Chooses the length of a generated run: `short` by default, and `full` if HT162X_FULL is set.
fn short_or_full<T>(short: T, full: T) -> T {
    if std::env::var_os("HT162X_FULL").is_some() { full } else { short }
}
