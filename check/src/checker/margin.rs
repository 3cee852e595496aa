//! The worst time of each rule, held against a datasheet.

use ht162x_spec::{Chip, Rule};
use serde::Serialize;

use crate::Time;
use crate::bus::meter::TimingMeter;
use crate::findings::code::Code;
use crate::findings::finding::{Finding, Violation};

/// Whether one limit is kept, from best to worst. [`Outcome`](super::report::Outcome) is the verdict
/// on a whole waveform.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Verdict {
    /// The waveform has no such time, as for RD where nothing is read.
    NotSeen,
    /// It is kept.
    Ok,
    /// The worst time is within one sample of the limit.
    CannotTell,
    /// It is broken.
    Violated,
}

impl Verdict {
    pub(crate) fn words(self) -> &'static str {
        match self {
            Self::NotSeen => "not seen",
            Self::Ok => "ok",
            Self::CannotTell => "cannot tell",
            Self::Violated => "VIOLATED",
        }
    }
}

/// The worst time that was measured for one rule, beside its limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Margin {
    /// The rule.
    pub rule: Rule,
    /// The datasheet's minimum.
    pub limit: Time,
    /// The shortest time measured.
    pub worst: Option<Time>,
    /// Whether that is enough.
    pub verdict: Verdict,
}

impl Margin {
    /// A margin for each rule in the chip's datasheet.
    pub(crate) fn all(
        meter: &TimingMeter,
        chip: Chip,
        sample_period: Option<Time>,
    ) -> impl Iterator<Item = Self> {
        Rule::ALL.iter().filter_map(move |&rule| {
            let limit = Time::from(chip.limit(rule)?);
            let worst = meter.tally(rule).worst().map(|(worst, _)| worst);
            let near = |worst: Time| Time::from_ps(worst.ps().abs_diff(limit.ps()));
            let verdict = match worst {
                None => Verdict::NotSeen,
                Some(worst) if sample_period >= Some(near(worst)) => Verdict::CannotTell,
                Some(worst) if worst < limit => Verdict::Violated,
                Some(_) => Verdict::Ok,
            };
            Some(Self { rule, limit, worst, verdict })
        })
    }

    /// The worst time minus the limit, in nanoseconds. It is negative if the time is too short.
    pub fn margin_ns(&self) -> Option<i64> {
        self.worst.map(|worst| worst.ns() as i64 - self.limit.ns() as i64)
    }

    /// The violation, if the rule is broken.
    pub(crate) fn violation(
        &self,
        meter: &TimingMeter,
        sample_period: Option<Time>,
    ) -> Option<Violation> {
        let tally = meter.tally(self.rule);
        let (worst, time) = tally.worst().filter(|_| self.verdict == Verdict::Violated)?;
        let (_, fix) = words(self.rule);
        let count = if sample_period.is_some() { tally.breaches } else { tally.short };
        let finding = Finding::new(Code::Timing(self.rule), time, self.observed(worst), fix);
        Some(finding.with_count(count).into_violation(Some((worst, self.limit))))
    }

    /// What could not be judged, if the worst time is within one sample of the limit.
    pub(crate) fn doubt(&self, meter: &TimingMeter, sample_period: Time) -> Option<Finding> {
        let tally = meter.tally(self.rule);
        let (worst, time) = tally.worst().filter(|_| self.verdict == Verdict::CannotTell)?;
        let observed = format!(
            "{}, so samples {sample_period} apart cannot show whether {} is kept",
            self.observed(worst),
            self.rule
        );
        let fix = "record at a higher sample rate, or give the driver more margin";
        Some(Finding::new(Code::NearLimit, time, observed, fix))
    }

    fn observed(&self, worst: Time) -> String {
        let (what, _) = words(self.rule);
        format!("{what} for {} ns, and the chip needs {} ns", worst.ns(), self.limit.ns())
    }
}

/// What a rule measures, and how a driver keeps to it.
fn words(rule: Rule) -> (&'static str, &'static str) {
    match rule {
        Rule::CsHigh => ("CS is high", "wait between transactions"),
        Rule::DataSetup => ("DATA is steady before WR rises", "set DATA as WR falls"),
        Rule::DataHold => ("DATA is held after WR rises", "change DATA only as WR falls"),
        Rule::CsSetup => ("CS leads the first clock edge", "wait after lowering CS"),
        Rule::CsHold => ("CS outlasts the last clock edge", "wait before raising CS"),
        Rule::WrLow => ("WR is low", "wait longer before raising WR"),
        Rule::WrHigh => ("WR is high", "wait longer after raising WR"),
        Rule::RdLow => ("RD is low", "wait longer before raising RD"),
        Rule::RdHigh => ("RD is high", "wait longer after raising RD"),
        _ => ("a clock period lasts", "slow the clock"),
    }
}
