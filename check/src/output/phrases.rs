//! The phrases that the text report and the page share.

use ht162x_panel::panel::Panel;
use ht162x_spec::{Command, Part, Ram, Supply};

use super::writer::CaptureFacts;
use crate::checker::margin::Verdict;
use crate::checker::report::Report;
use crate::chip::Setting;
use crate::findings::finding::Finding;

/// When a finding was seen, such as `at 1.250000 ms (3 times in all)`.
pub fn when(finding: &Finding) -> String {
    match finding.count {
        1 => format!("at {}", finding.time.stamp()),
        count => format!("at {} ({count} times in all)", finding.time.stamp()),
    }
}

/// All of a report's findings, from the notes to the violations.
pub fn findings(report: &Report) -> Vec<Finding> {
    let others = report.notes.iter().chain(&report.warnings).chain(&report.unsure).cloned();
    others.chain(report.violations.iter().map(Finding::from)).collect()
}

/// The settings and the RAM at the end, each with its label.
pub fn chip(report: &Report) -> Vec<(&'static str, String)> {
    vec![("state", state(report)), ("RAM", report.ram.to_string())]
}

/// The parts that the waveform suits, and those that it may suit, each list with its label.
pub fn suits(report: &Report) -> Vec<(&'static str, String)> {
    let suits = [("suits", Verdict::Ok), ("may suit", Verdict::CannotTell)];
    let suits = suits.into_iter().filter_map(|(label, it)| Some((label, suited(report, it)?)));
    let none = report.suits.is_empty().then(|| ("suits", "no part at either supply".into()));
    suits.chain(none).collect()
}

/// The parts with this verdict, such as `3 V: htc1621, tm1621; 5 V: every part`
fn suited(report: &Report, verdict: Verdict) -> Option<String> {
    let [low, high] = Supply::ALL.map(|supply| {
        let chips = report.suits.iter().filter(|suit| (suit.0.supply, suit.1) == (supply, verdict));
        let parts: Vec<_> = chips.map(|(chip, _)| chip.part.name()).collect();
        (
            supply,
            if parts.len() == Part::ALL.len() { "every part".into() } else { parts.join(", ") },
        )
    });
    if low.1 == high.1 {
        return (!low.1.is_empty()).then(|| format!("{} and {}: {}", low.0, high.0, low.1));
    }
    let supplies = [low, high].into_iter().filter(|(_, parts)| !parts.is_empty());
    Some(
        supplies.map(|(supply, parts)| format!("{supply}: {parts}")).collect::<Vec<_>>().join("; "),
    )
}

/// The commands in force that the recording showed.
fn state(report: &Report) -> String {
    let is_known = |setting: &Setting| report.recorded.is_known(*setting, report.chip.family());
    let known = Setting::ALL.into_iter().filter(is_known);
    let commands = known.filter_map(|setting| report.settings.command(setting));
    let shown = commands.map(Command::name).collect::<Vec<_>>().join(", ");
    if shown.is_empty() {
        "unknown: the recording sets nothing".into()
    } else if Setting::ALL.iter().all(is_known) {
        shown
    } else if report.has_start_up {
        format!("{shown}; the rest is never set")
    } else {
        format!("{shown}; the rest is unknown")
    }
}

/// Whether the glass is lit at the end, and what a panel shows.
pub fn glass(report: &Report, panel: Option<&Panel>, source: &CaptureFacts) -> String {
    let reading = panel.filter(|_| is_written(report)).map(|panel| panel.read(&report.image));
    let text = reading.map(|reading| {
        let unsettled = if source.ends_unsettled { ", not settled" } else { "" };
        let doubt = reading.doubt.as_ref().map(|doubt| format!(", not sure: {doubt}"));
        format!("\"{reading}\"{unsettled}{}", doubt.unwrap_or_default())
    });
    let on = if report.has_start_up { "on" } else { "taken to be on" };
    match (report.glass, text) {
        (Ok(_), Some(text)) => format!("{on}, and shows {text}"),
        (Ok(_), None) if is_written(report) => on.into(),
        (Ok(_), None) => format!("{on}, and what it shows is unknown"),
        // The fix is left to the report's cause, which may know better.
        (Err(dark), Some(text)) => {
            format!("dark: {}; once on, it would show {text}", dark.reason())
        }
        (Err(dark), None) => format!("dark: {}", dark.reason()),
    }
}

pub fn is_written(report: &Report) -> bool {
    report.ram != Ram::unknown(report.chip.family())
}
