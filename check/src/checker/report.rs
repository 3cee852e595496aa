//! The result of checking a waveform.

use std::fmt;

use ht162x_spec::{Chip, Ram};
use serde::Serialize;

use super::margin::{Margin, Verdict};
use crate::Time;
use crate::bus::phases::ClockPin;
use crate::bus::transaction::Run;
use crate::chip::{Dark, Settings};
use crate::findings::finding::{Finding, Violation};
use crate::findings::framing_error::FramingError;
use crate::findings::recorded_settings::RecordedSettings;

/// The verdict on a whole waveform. It prints as `PASS`, `UNSURE` or `FAIL`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Outcome {
    /// Everything could be judged, and no rule is broken.
    Pass,
    /// No rule is shown to be broken, but something could not be judged.
    Unsure,
    /// A rule is broken.
    Fail,
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Pass => "PASS",
            Self::Unsure => "UNSURE",
            Self::Fail => "FAIL",
        })
    }
}

/// What a waveform did to the chip, and how well it kept the rules.
///
/// It serializes as `ht162x check --json` prints it, and displays as the table of margins.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// Whose limits and commands applied.
    pub chip: Chip,
    /// The analyser's resolution, where it is known.
    pub sample_period: Option<Time>,
    /// How many whole transactions there were: at least one.
    pub transactions: u64,
    /// The codes of the first [`LISTED`](Self::LISTED) commands.
    pub commands: Vec<u8>,
    /// The reads. The list ends once it holds [`LISTED`](Self::LISTED) nibbles.
    pub reads: Vec<Run>,
    /// The RAM at the end.
    pub ram: Ram,
    /// The settings at the end. Those that no recorded command has set are as at power-up.
    pub settings: Settings,
    /// What is lit at the end, as [`Checker::glass`](super::Checker::glass) gives it.
    pub glass: Result<Ram, Dark>,
    /// The margin of each rule in the chip's datasheet.
    pub margins: Vec<Margin>,
    /// The rules that were broken.
    pub violations: Vec<Violation>,
    /// What could not be judged, each with how to record it better.
    pub unsure: Vec<Finding>,
    /// What is legal, yet probably a mistake.
    pub warnings: Vec<Finding>,
    /// What is harmless, or was not recorded.
    pub notes: Vec<Finding>,
    /// The chips whose commands and limits the waveform keeps to, certainly or perhaps.
    pub suits: Vec<(Chip, Verdict)>,
    /// What is lit, or would be if the glass were not dark.
    pub(crate) image: Ram,
    /// Which of the settings the recording shows.
    pub(crate) recorded: RecordedSettings,
    pub(crate) has_start_up: bool,
    /// The clock that has a glitch, and a transaction that it spoilt.
    pub(crate) glitch: Option<(ClockPin, Option<FramingError>)>,
    /// A transaction whose commands had eight bits.
    pub(crate) eight_bit_commands: Option<FramingError>,
}

impl Report {
    /// The bound on the lists of commands and reads. Each [`Transaction`](crate::check::Transaction)
    /// gives its own, for a caller that needs them all.
    pub const LISTED: usize = 1 << 16;

    /// Whether no rule is shown to be broken. That is also so if the [`outcome`](Self::outcome) is
    /// unsure.
    pub fn passed(&self) -> bool {
        self.violations.is_empty()
    }

    /// Whether the waveform passes, fails, or could not be judged in full.
    pub fn outcome(&self) -> Outcome {
        if !self.passed() {
            Outcome::Fail
        } else if self.unsure.is_empty() {
            Outcome::Pass
        } else {
            Outcome::Unsure
        }
    }

    /// Whether the waveform passes with no warning.
    pub fn is_clean(&self) -> bool {
        self.outcome() == Outcome::Pass && self.warnings.is_empty()
    }

    /// The outcome as a line, such as `PASS for the ht1621 at 3 V: 2 transactions, 0 rules broken,
    /// 0 warnings`. If it is unsure, the line also says what could not be judged.
    pub fn verdict(&self) -> String {
        let line = format!("{} for the {}: {}", self.outcome(), self.chip, self.totals());
        match self.unsure.first().filter(|_| self.passed()) {
            Some(first) => format!("{line}. At {}, {}", first.time.stamp(), first.message),
            None => line,
        }
    }

    pub(crate) fn totals(&self) -> String {
        let count = |number: u64, one: &str, several: &str| {
            format!("{number} {}", if number == 1 { one } else { several })
        };
        let counts = [
            count(self.transactions, "transaction", "transactions"),
            count(self.violations.len() as u64, "rule broken", "rules broken"),
            count(self.warnings.len() as u64, "warning", "warnings"),
        ];
        counts.join(", ")
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:<10} {:>10} {:>10} {:>10}", "rule", "limit ns", "worst ns", "margin ns")?;
        for margin in &self.margins {
            let worst = margin.worst.map_or("-".into(), |worst| worst.ns().to_string());
            let spare = margin.margin_ns().map_or("-".into(), |ns| format!("{ns:+}"));
            let verdict = margin.verdict.words();
            let rule = margin.rule;
            let limit = margin.limit.ns();
            write!(f, "\n{rule:<10} {limit:>10} {worst:>10} {spare:>10}  {verdict}")?;
        }
        Ok(())
    }
}
