//! `ht162x learn` reads a file of readings, writes a panel file, and says what is still open.

use std::path::PathBuf;

use anyhow::{Context, Result, anyhow, ensure};
use ht162x_files::write_whole;
use ht162x_panel::learn::{self, LearnError, Learned, Options};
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
        ensure!(
            !files::are_one(files::or_stdin(&file), &out),
            "{out:?} holds the readings; give --out another name"
        );
        write_whole(&out, learned.file.as_bytes()).with_context(|| files::unwritable(&out))?;
    } else {
        learned.save(&out).map_err(|error| match error {
            LearnError::Foreign(_) => anyhow!("{error}, or give --force to replace it"),
            error => error.into(),
        })?;
    }

    report(&learned)
        .into_iter()
        .try_for_each(|(key, text)| output.line(format!("{key:<9} {text}")))?;
    output.line(format!("\nwrote {out:?}; {}", next_step(&learned)))?;
    for (key, value) in serde_json::to_value(&learned)?.as_object().into_iter().flatten() {
        output.field(key, value)?;
    }
    output.finish()?;
    Ok(Outcome::Passed)
}

/// Whether the user can stop, or else which readings to add.
pub fn next_step(learned: &Learned) -> String {
    let mut doubts = learned.guesses.iter().chain(&learned.open).peekable();
    if doubts.peek().is_none() {
        return "all that the readings showed is settled, so you can stop".into();
    }
    let needed = doubts.filter(|doubt| doubt.needed).map(|doubt| doubt.advice.as_str());
    let mut needed: Vec<&str> = needed.collect();
    needed.dedup();
    match needed[..] {
        _ if learned.good_enough => {
            "it is good enough to stop: it should read most values between your readings, and \
             marks what it cannot read as not sure"
                .into()
        }
        [] => "it needs more readings of different values".into(),
        _ => format!("it needs more readings: {}", needed.join("; ")),
    }
}

fn report(learned: &Learned) -> Vec<(&'static str, String)> {
    let mut lines = vec![("readings", learned.readings.to_string())];
    for (numbers, why) in [(&learned.untyped, "no text"), (&learned.skipped, "no HEX")] {
        if !numbers.is_empty() {
            lines.push(("skipped", format!("{}: {why}", line_numbers(numbers))));
        }
    }
    let digits: Vec<String> = learned.digits.iter().map(usize::to_string).collect();
    lines.push(("digits", if digits.is_empty() { "none".into() } else { digits.join(" + ") }));
    lines.push(("settled", format!("{} bits", learned.settled)));
    lines.extend(learned.guesses.iter().map(|doubt| ("guess", doubt.to_string())));
    lines.extend(learned.open.iter().map(|doubt| ("open", doubt.to_string())));
    if !learned.unread.is_empty() {
        lines.push(("unread", format!("{}: still read with a ?", line_numbers(&learned.unread))));
    }
    if !learned.unexplained.is_empty() {
        let bits = learned.unexplained.join(" ");
        lines.push((
            "unused",
            format!("{bits}: changing with nothing typed; name any icon in braces"),
        ));
    }
    lines
}

/// Such as `lines 1-3, 7`.
fn line_numbers(numbers: &[usize]) -> String {
    const SHOWN: usize = 8;
    let runs = numbers.chunk_by(|line, next| line + 1 == *next).map(|run| match run {
        [first, .., last] => format!("{first}-{last}"),
        _ => run[0].to_string(),
    });
    let runs: Vec<String> = runs.collect();
    let more = if runs.len() > SHOWN { " and more" } else { "" };
    let noun = if numbers.len() == 1 { "line" } else { "lines" };
    format!("{noun} {}{more}", runs[..runs.len().min(SHOWN)].join(", "))
}
