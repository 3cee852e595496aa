//! How a report and its parts serialize. Scripts depend on these keys.

use ht162x_spec::{Chip, ClockSource, Pitch};
use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};
use serde_json::{Map, Value};

use crate::Time;
use crate::bus::transaction::{Run, Transaction};
use crate::checker::margin::{Margin, Verdict};
use crate::checker::report::Report;
use crate::chip::{Setting, Settings};
use crate::findings::finding::{Finding, Violation};

fn hex(codes: impl Iterator<Item = u8>) -> Vec<String> {
    codes.map(|code| format!("{code:02x}")).collect()
}

/// Serializes an object with these keys and values.
macro_rules! object {
    ($serializer:ident, { $($key:literal: $value:expr,)* }) => {{
        let mut map = $serializer.serialize_map(None)?;
        $(map.serialize_entry($key, &$value)?;)*
        map.end()
    }};
}

/// The keys of a report, but for its lists of commands and reads.
pub struct Conclusions<'a>(pub &'a Report);

impl Serialize for Conclusions<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self(report) = *self;
        let state = state(assumed(report), report.chip);
        let is_unknown = |setting| !report.recorded.is_known(setting, report.chip.family());
        let unknown = state.iter().filter(|(_, setting, _)| is_unknown(*setting));
        let values = state.iter().map(|(key, _, value)| (key.to_string(), value.clone()));
        object!(serializer, {
            "chip": report.chip.part.name(),
            "vdd": report.chip.supply.volts(),
            "passed": report.passed(),
            "verdict": report.outcome(),
            "cause": report.cause().map(|cause| cause.faults.join(" ")),
            "sample_period_ns": report.sample_period.map(|period| period.ps() as f64 / 1e3),
            "transactions": report.transactions,
            "ram": report.ram.to_string(),
            "glass": report.glass.ok().map(|lit| lit.to_string()),
            "dark": report.glass.err().map(|dark| dark.to_string()),
            "state": Map::from_iter(values),
            "unknown": unknown.map(|(key, ..)| key).collect::<Vec<_>>(),
            "margins": report.margins,
            "violations": report.violations,
            "unsure": report.unsure,
            "warnings": report.warnings,
            "notes": report.notes,
            "suits": report.suits.iter().map(SuitedChip).collect::<Vec<_>>(),
        })
    }
}

impl Serialize for Report {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Keys<'a> {
            #[serde(flatten)]
            conclusions: Conclusions<'a>,
            commands: Vec<String>,
            reads: &'a [Run],
        }
        let commands = hex(self.commands.iter().copied());
        Keys { conclusions: Conclusions(self), commands, reads: &self.reads }.serialize(serializer)
    }
}

/// The settings that agree with the report's glass. If the recording lacks the start-up, the glass
/// is taken to be on until a command switches it off.
fn assumed(report: &Report) -> Settings {
    let is_taken_as_on =
        |setting| !report.has_start_up && !report.recorded.is_known(setting, report.chip.family());
    let mut settings = report.settings;
    settings.system |= is_taken_as_on(Setting::System);
    settings.lcd |= is_taken_as_on(Setting::Lcd);
    settings
}

/// Each key of `state`, with the setting that it shows and its value.
fn state(settings: Settings, chip: Chip) -> [(&'static str, Setting, Value); 12] {
    let scan = settings.bias_and_com_count(chip.family());
    let clock = match settings.clock {
        ClockSource::Rc => "rc",
        ClockSource::Crystal => "crystal",
        ClockSource::External => "external",
    };
    [
        ("system", Setting::System, settings.system.into()),
        ("lcd", Setting::Lcd, settings.lcd.into()),
        ("clock", Setting::Clock, clock.into()),
        ("bias", Setting::Bias, scan.map(|(denominator, _)| format!("1/{denominator}")).into()),
        ("coms", Setting::Bias, scan.map(|(_, coms)| coms).into()),
        ("tone", Setting::Tone, settings.tone.into()),
        ("pitch_hz", Setting::Pitch, settings.pitch.map(Pitch::hertz).into()),
        ("timer", Setting::Timer, settings.timer.into()),
        ("watchdog", Setting::Watchdog, settings.watchdog.into()),
        ("irq", Setting::Irq, settings.irq.into()),
        ("rate_hz", Setting::Rate, settings.rate.hertz().into()),
        ("test", Setting::Test, settings.test.into()),
    ]
}

impl Serialize for Finding {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serialize_finding(self, None, serializer)
    }
}

impl Serialize for Violation {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serialize_finding(&self.into(), self.measured.zip(self.limit), serializer)
    }
}

/// `times` are the measured time and the limit of a timing rule.
fn serialize_finding<S: Serializer>(
    finding: &Finding,
    times: Option<(Time, Time)>,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    let mut map = serializer.serialize_map(None)?;
    map.serialize_entry("rule", finding.rule)?;
    map.serialize_entry("time_ns", &finding.time.ns())?;
    if let Some((measured, limit)) = times {
        map.serialize_entry("measured_ns", &measured.ns())?;
        map.serialize_entry("limit_ns", &limit.ns())?;
    }
    map.serialize_entry("count", &finding.count)?;
    map.serialize_entry("message", &finding.message)?;
    map.serialize_entry("observed", &finding.observed)?;
    map.serialize_entry("fix", &finding.fix)?;
    map.end()
}

/// A chip that the waveform suits, and how surely.
struct SuitedChip<'a>(&'a (Chip, Verdict));

impl Serialize for SuitedChip<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (chip, verdict) = self.0;
        object!(serializer, {
            "chip": chip.part.name(),
            "vdd": chip.supply.volts(),
            "verdict": verdict,
        })
    }
}

impl Serialize for Margin {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        object!(serializer, {
            "rule": self.rule.name(),
            "limit_ns": self.limit.ns(),
            "worst_ns": self.worst.map(Time::ns),
            "margin_ns": self.margin_ns(),
            "verdict": self.verdict,
        })
    }
}

impl Serialize for Transaction {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        object!(serializer, {
            "time_ns": self.start.ns(),
            "end_ns": self.end.ns(),
            "kind": self.kind(),
            "commands": hex(self.commands()),
            "address": self.address,
            "read": self.read().map(|run| run.ram),
            "written": self.written().map(|run| run.ram),
            "spare_bits": self.spare_bits,
            "broken": self.broken_rules().collect::<Vec<_>>(),
        })
    }
}
