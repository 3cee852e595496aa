//! `ht162x panels` lists the built-in panels.

use anyhow::{Context, Result};
use ht162x_panel::panel::{BUILT_IN, Panel};
use serde_json::json;

use crate::Outcome;
use crate::output::Output;

#[derive(clap::Args)]
pub struct Args {
    /// Print this panel's file, to start your own from
    name: Option<String>,
    #[command(flatten)]
    out: Output,
}

/// Lists the built-in panels, or prints the file of the one that is named.
pub fn run(Args { name, mut out }: Args) -> Result<Outcome> {
    if let Some(name) = name {
        let found = BUILT_IN.iter().find(|panel| panel.0.eq_ignore_ascii_case(&name));
        let (_, file) = found.with_context(|| {
            format!("{name:?} is no built-in panel; `ht162x panels` lists them")
        })?;
        out.line(file)?;
        out.field("file", file)?;
    } else {
        let mut list = Vec::new();
        for (name, file) in BUILT_IN {
            let panel: Panel = file.parse()?;
            out.line(format!("{name:<8} {:<7} {}", panel.part(), panel.description()))?;
            list.push(json!({ "name": name, "part": panel.part().name(), "description": panel.description() }));
        }
        out.field("panels", list)?;
    }
    out.finish()?;
    Ok(Outcome::Passed)
}
