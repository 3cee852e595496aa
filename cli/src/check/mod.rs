//! `ht162x check`.

use crate::Outcome;

/// Decode a waveform and check its timing
#[derive(clap::Args)]
pub struct Args {}

pub fn run(_: Args) -> anyhow::Result<Outcome> {
    anyhow::bail!("the checker is not built yet")
}
