//! Learns a panel from what was typed, as `ht162x learn` does, and reads each image back with it.

use ht162x_panel::input::InputError;
use ht162x_panel::learn::{self, LearnError, Options};
use ht162x_panel::panel::Panel;
use ht162x_panel::picture;
use ht162x_spec::{Family, Ram};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::{Failure, optional};

#[derive(Deserialize)]
pub struct Request {
    lines: Vec<Line>,
    /// The index of the line whose image is drawn.
    drawn: usize,
    chip: String,
    segments: usize,
    align: String,
}

#[derive(Deserialize)]
struct Line {
    hex: String,
    text: String,
}

pub fn answer(request: &Request) -> Result<Value, Failure> {
    let mut options = Options::default();
    options.part = optional("Chip", &request.chip, str::parse)?;
    options.segments = request.segments;
    options.align = request.align.parse()?;
    let lines = request.lines.iter().map(|Line { hex, text }| format!("{hex}\t{text}"));
    let learned = learn::learn(lines.map(Ok::<_, InputError>), options).map_err(failure)?;

    let panel: Panel = learned.file.parse()?;
    let images = request.lines.iter().map(|line| image(&line.hex, panel.part().family()));
    let images: Vec<Ram> = images.collect();
    let readings = images.iter().map(|ram| {
        let reading = panel.read(ram);
        json!({ "text": reading.to_string(), "sure": reading.is_sure() })
    });
    // Lines that have no text yet are plain to see on the page.
    let summary = learned.summary().into_iter().filter(|(label, _)| *label != "skipped");
    Ok(json!({
        "file": learned.file,
        "nextStep": learned.next_step(),
        "summary": Vec::from_iter(summary),
        "readings": Vec::from_iter(readings),
        "svg": images.get(request.drawn).map(|ram| picture::svg(&panel, ram)),
    }))
}

/// An image from a chip with another size of RAM is unknown to this panel.
fn image(hex: &str, family: Family) -> Ram {
    let ram = Ram::from_partial_hex(hex, family).ok();
    ram.filter(|_| hex.len() == usize::from(family.nibbles())).unwrap_or(Ram::unknown(family))
}

/// The command's message, with a note for each line that it blames.
fn failure(error: LearnError) -> Failure {
    let blamed = |line: usize, note: String| json!({ "line": line, "note": note });
    let mut failure = Failure::from(&error);
    failure.0["blamed"] = match &error {
        LearnError::Contradictions(all) => {
            all.iter().map(|conflict| blamed(conflict.line, conflict.to_string())).collect()
        }
        LearnError::Line { line, .. } | LearnError::ReadBack { line, .. } => {
            json!([blamed(*line, error.to_string())])
        }
        _ => json!([]),
    };
    failure
}
