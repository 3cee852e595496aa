//! `ht162x learn` reads a file of readings, writes a panel file, and says what is still open.

use std::path::PathBuf;

use anyhow::{Context, Result, anyhow, ensure};
use ht162x_files::write_whole;
use ht162x_panel::learn::{self, LearnError, Options};
use ht162x_panel::panel::Align;
use ht162x_spec::Part;

use crate::{Outcome, files, options, output::Output};

#[derive(clap::Args)]
pub struct Args {
    /// Lines of HEX and the text that the glass showed, in either order; - is standard input
    file: PathBuf,
    /// The panel file to write. An existing file is replaced only if `learn` wrote it and it is unedited
    #[arg(long, value_name = "PANEL")]
    out: PathBuf,
    /// The part [default: ht1621, or ht1622 if the HEX is too long for that]
    #[arg(long, value_name = "PART", value_parser = options::part)]
    chip: Option<Part>,
    /// How many segments a digit has
    #[arg(long, value_name = "7|14|16", default_value = "7")]
    segments: usize,
    /// Where the glass puts text that is shorter than its row
    #[arg(long, value_name = "left|right", default_value = "right")]
    align: Align,
    /// Replace the panel file, even if it was edited or has another source
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    output: Output,
}

pub fn run(Args { file, out, chip, segments, align, force, mut output }: Args) -> Result<Outcome> {
    ensure!(out.as_os_str() != "-", "--out names a file to write, and - is none; choose a name");
    let mut options = Options::default();
    options.part = chip;
    options.segments = segments;
    options.align = align;
    let learned =
        learn::learn(files::lines(&file)?, options).with_context(|| format!("{file:?}"))?;
    if force {
        files::require_not_input(Some(&out), &file)?;
        write_whole(&out, learned.file.as_bytes()).with_context(|| files::unwritable(&out))?;
    } else {
        learned.save(&out).map_err(|error| match error {
            LearnError::Foreign(_) => anyhow!("{error}, or give --force to replace it"),
            error => error.into(),
        })?;
    }

    learned
        .summary()
        .into_iter()
        .try_for_each(|(key, text)| output.line(format!("{key:<9} {text}")))?;
    output.line(format!("\nwrote {out:?}; {}", learned.next_step()))?;
    for (key, value) in serde_json::to_value(&learned)?.as_object().into_iter().flatten() {
        output.field(key, value)?;
    }
    output.finish()?;
    Ok(Outcome::Passed)
}
