//! Checks a capture, as `ht162x check --html` does, and lists its settled images.

use ht162x_check::capture::{Capture, CaptureError, Selection};
use ht162x_check::change::Medium;
use ht162x_check::check::{
    CheckError, Code, Listing, Options, Review, parse_sample_rate, parse_settle,
};
use ht162x_panel::panel::Panel;
use ht162x_spec::Chip;
use serde::Deserialize;
use serde_json::{Value, json};

use crate::exports::{WorkerCapture, pins_found};
use crate::first_lines::FirstLines;
use crate::images::Images;
use crate::{Failure, PanelFile, optional};

/// The findings that another choice of pins may resolve.
const DOUBTS_PINS: [Code; 5] =
    [Code::SwappedPins, Code::InvertedPin, Code::StuckPin, Code::NotUnderstood, Code::SecondChip];

/// The settings are the form's text, in the syntax of the command's options.
#[derive(Deserialize)]
pub struct Request {
    name: String,
    chip: String,
    vdd: String,
    panel: Option<PanelFile>,
    pins: String,
    lane: String,
    settle: String,
    rate: String,
}

pub fn answer(request: &Request) -> Result<Value, Failure> {
    let panel = request.panel.as_ref().map(PanelFile::parse).transpose()?;
    let mut options = Options::new(chip(request, panel.as_ref())?);
    options.panel = panel.as_ref();
    options.source = format!("{:?}", request.name);
    options.listing = Listing::All;
    options.settle = optional("Settle time", &request.settle, parse_settle)?;
    let pins = optional("Pins", &request.pins, str::parse)?;
    let lane =
        optional("Lane", &request.lane, |lane| lane.parse().or(Err("give a number from 0")))?;
    let period = optional("Sample rate", &request.rate, parse_sample_rate)?;
    let selection = Selection::new(pins, lane).with_sample_period(period);

    let capture = Capture::from_seekable(WorkerCapture::default(), &selection);
    let capture = capture.map_err(|error| failure(&options.source, error.into(), &[]))?;
    pins_found();
    let labels = capture.channels().to_vec();
    let nibbles = options.chip.family().nibbles();
    let bus = format!("{}/{}/{nibbles}", capture.pins().cs.channel, capture.pins().data.channel);

    let mut page = Vec::new();
    let mut text = FirstLines::default();
    let mut images = Images::default();
    let review = Review::new(&options, &capture).html(&mut page).text(&mut text, Medium::default());
    let report = review.observed(|news| images.add(news)).run(capture);
    let report = report.map_err(|error| failure(&options.source, error, &labels))?;
    Ok(json!({
        "verdict": report.verdict(),
        "page": String::from_utf8_lossy(&page),
        "text": text.to_string(),
        "channels": channels(&labels),
        "doubtsPins": report.unsure.iter().any(|finding| DOUBTS_PINS.contains(&finding.code)),
        "bus": bus,
        "nibbles": nibbles,
        "images": images.listed,
        "hasMoreImages": images.has_more,
    }))
}

fn chip(request: &Request, panel: Option<&Panel>) -> Result<Chip, Failure> {
    let own = panel.map(Panel::part);
    let part = optional("Chip", &request.chip, str::parse)?.or(own).unwrap_or_default();
    panel.iter().try_for_each(|panel| panel.require_room_in(part))?;
    Ok(Chip::new(part, request.vdd.parse()?))
}

/// The command's message, with the channels or the pins that the page can offer.
fn failure(source: &str, error: CheckError, labels: &[String]) -> Failure {
    let mut failure = Failure::from(format!("{source}: {error}"));
    match error {
        CheckError::Capture(
            CaptureError::UnclearPins { channels: labels, .. }
            | CaptureError::NoSuchChannel { channels: labels, .. },
        ) => failure.0["channels"] = channels(&labels),
        CheckError::Capture(CaptureError::InvertedPins { choice, .. }) => {
            failure.0["pins"] = choice.into();
        }
        CheckError::NoTransactions | CheckError::Miswired(_) => {
            failure.0["channels"] = channels(labels);
        }
        _ => {}
    }
    failure
}

fn channels(labels: &[String]) -> Value {
    (1..).zip(labels).filter_map(channel).collect()
}

/// An entry in the list of channels, with the text that chooses that channel.
fn channel((position, label): (usize, &String)) -> Option<Value> {
    let stated_position = label.strip_suffix(')').and_then(|rest| rest.rsplit_once(" (@"));
    let choice = match stated_position {
        Some((_, position)) => format!("@{position}"),
        None if label.starts_with("and ") && label.ends_with(" more") => return None,
        None if label.contains(',') || label.trim().is_empty() => format!("@{position}"),
        None => label.clone(),
    };
    Some(json!({ "label": label, "choice": choice }))
}
