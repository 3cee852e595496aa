//! Learns a panel from what was typed, as `ht162x learn` does, and reads each image back with it.

use ht162x_panel::learn::{self, LearnError, Learned, Options};
use ht162x_panel::panel::Panel;
use ht162x_panel::picture;
use ht162x_spec::Ram;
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

/// A failure names the lines at fault. If possible, it also has the panel that the other lines give.
pub fn answer(request: &Request) -> Result<Value, Failure> {
    let mut options = Options::default();
    options.part = optional("Chip", &request.chip, str::parse)?;
    options.segments = request.segments;
    options.align = request.align.parse()?;
    let error = match learn_without(&[], request, options) {
        Ok(learned) => return describe(&learned, request),
        Err(error) => error,
    };

    let blamed = blamed_lines(&error);
    // The command's advice on contradictions is about a file, so the page has its own.
    let mut failure = match &error {
        LearnError::Contradictions(_) => Failure::from("The lines contradict each other."),
        _ => Failure::from(&error),
    };
    let notes = blamed.iter().map(|(line, note)| json!({ "line": line, "note": note }));
    failure.0["blamed"] = notes.collect();
    let numbers: Vec<usize> = blamed.iter().map(|(line, _)| *line).collect();
    let others = learn_without(&[request.drawn + 1], request, options)
        .or_else(|_| learn_without(&numbers, request, options));
    if let Ok(others) = others {
        failure.0["others"] = describe(&others, request)?;
    }
    Err(failure)
}

/// Learns from all lines but those with these numbers, which count from 1.
fn learn_without(
    numbers: &[usize],
    request: &Request,
    options: Options,
) -> Result<Learned, LearnError> {
    let lines = (1..).zip(&request.lines).map(|(number, Line { hex, text })| {
        Ok(if numbers.contains(&number) { String::new() } else { format!("{hex}\t{text}") })
    });
    learn::learn(lines, options)
}

fn describe(learned: &Learned, request: &Request) -> Result<Value, Failure> {
    let panel: Panel = learned.file.parse()?;
    let family = panel.part().family();
    let images = request.lines.iter().map(|line| Ram::from_partial_hex(&line.hex, family));
    let images: Vec<Ram> = images.collect::<Result<_, _>>()?;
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

/// The number of each line that an error blames, with the reason.
fn blamed_lines(error: &LearnError) -> Vec<(usize, String)> {
    match error {
        LearnError::Contradictions(all) => all.iter().map(|it| (it.line, it.to_string())).collect(),
        LearnError::Line { line, .. } | LearnError::ReadBack { line, .. } => {
            vec![(*line, error.to_string())]
        }
        _ => Vec::new(),
    }
}
