//! Describes the result of learning, for people.

use std::collections::BTreeSet;

use super::Learned;

impl Learned {
    /// Says whether the user can stop, or else which readings to add.
    pub fn next_step(&self) -> String {
        let mut doubts = self.guesses.iter().chain(&self.open).peekable();
        if doubts.peek().is_none() {
            return "all that the readings showed is settled, so you can stop".into();
        }
        let needed = doubts.filter(|doubt| doubt.needed).map(|doubt| doubt.advice.as_str());
        let mut seen = BTreeSet::new();
        let needed: Vec<&str> = needed.filter(|&advice| seen.insert(advice)).collect();
        match needed[..] {
            _ if self.good_enough => {
                "it is good enough to stop: it should read most values between your readings, and \
                 marks what it cannot read as not sure"
                    .into()
            }
            [] => "it needs more readings of different values".into(),
            _ => format!("it needs more readings: {}", needed.join("; ")),
        }
    }

    /// What was learnt and what is still open, as lines that each have a label.
    pub fn summary(&self) -> Vec<(&'static str, String)> {
        let mut lines = vec![("readings", self.readings.to_string())];
        for (numbers, why) in [(&self.untyped, "no text"), (&self.skipped, "no HEX")] {
            if !numbers.is_empty() {
                lines.push(("skipped", format!("{}: {why}", line_numbers(numbers))));
            }
        }
        let digits: Vec<String> = self.digits.iter().map(usize::to_string).collect();
        lines.push(("digits", if digits.is_empty() { "none".into() } else { digits.join(" + ") }));
        lines.push(("settled", format!("{} bits", self.settled)));
        lines.extend(self.guesses.iter().map(|doubt| ("guess", doubt.to_string())));
        lines.extend(self.open.iter().map(|doubt| ("open", doubt.to_string())));
        if !self.unread.is_empty() {
            lines.push(("unread", format!("{}: still read with a ?", line_numbers(&self.unread))));
        }
        if !self.unexplained.is_empty() {
            let bits = self.unexplained.join(" ");
            lines.push((
                "unused",
                format!("{bits}: changing with nothing typed; name any icon in braces"),
            ));
        }
        lines
    }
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
