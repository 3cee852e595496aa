//! The options that `check` and `watch` share, for following a display as it runs.

use std::path::PathBuf;

use anyhow::{Context, Result};
use ht162x_check::Time;
use ht162x_check::check::parse_settle;

#[derive(clap::Args)]
pub struct FollowOptions {
    /// List only the panel's readings, or with no panel the RAM's images, that last so many
    /// milliseconds
    #[arg(long, value_name = "MS", value_parser = parse_settle)]
    pub settle: Option<Time>,
    /// Repeat the present line this often, with the time since the last transaction
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub heartbeat: Option<Time>,
    /// Learn live: type what the glass shows now, and the line is added to FILE with the present image
    #[arg(long, value_name = "FILE")]
    pub readings: Option<PathBuf>,
}

fn seconds(text: &str) -> Result<Time> {
    let seconds = text.parse().ok().filter(|seconds: &f64| (0.001..=1e6).contains(seconds));
    let seconds = seconds.context("give seconds, from 0.001 to 1000000")?;
    Ok(Time::from_ns((seconds * 1e9).round() as u64))
}
