//! Picks the likeliest cause out of a report's findings, many of which are only its symptoms.

use ht162x_spec::{Chip, Command, Rule, Supply};

use super::margin::Verdict;
use super::report::Report;
use crate::bus::phases::ClockPin;
use crate::chip::Dark;
use crate::findings::code::Code;
use crate::findings::finding::{Finding, Violation, sentences};
use crate::findings::framing_error::FramingError;

/// The warnings that mean that the glass is dark.
const DARK: [Code; 3] = [Code::NoSysEn, Code::NoBias, Code::DarkGlass];
/// The findings that come from a transaction whose bits are out of step.
const MISREAD: [Code; 5] =
    [Code::ReadOnWr, Code::UnknownId, Code::UnknownCommand, Code::TestMode, Code::Padding];
/// The faults that spoil all of the traffic, so that no other finding can be trusted.
const MISWIRED: [Code; 4] = [Code::SwappedPins, Code::InvertedPin, Code::StuckPin, Code::Ringing];

/// Why a waveform fails or does not show what it should, and what to do about it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cause {
    /// A few plain sentences for each separate fault. The fault to mend first comes first.
    pub faults: Vec<String>,
    /// The finding that each of the `faults` is about.
    pub codes: Vec<Code>,
    /// The names of all the findings that the faults account for.
    pub explains: Vec<&'static str>,
}

impl Cause {
    fn add(&mut self, finding: &Finding, symptoms: impl IntoIterator<Item = Code>) {
        self.add_in_words(finding.code, &finding.observed, &finding.fix, symptoms);
    }

    fn add_in_words(
        &mut self,
        code: Code,
        observed: &str,
        fix: &str,
        symptoms: impl IntoIterator<Item = Code>,
    ) {
        self.faults.push(sentences(observed, fix));
        self.codes.push(code);
        self.explains.extend([code].into_iter().chain(symptoms).map(Code::name));
    }

    pub(crate) fn accounts_for(&self, code: Code) -> bool {
        self.explains.contains(&code.name())
    }
}

impl Report {
    /// The likeliest cause of a failure, of a verdict that is not sure, or of a glass that is dark
    /// or wrong.
    pub fn cause(&self) -> Option<Cause> {
        let mut cause = Cause::default();
        if let Some(level) = self.finding(Code::InputLevel) {
            cause.add(level, []);
        }
        if let Some(fault) = MISWIRED.into_iter().find_map(|code| self.finding(code)) {
            let violations = self.violations.iter().map(|violation| violation.code);
            let warnings = self.warnings.iter().chain(&self.unsure).map(|finding| finding.code);
            cause.add(fault, violations.chain(warnings).chain([Code::Padding]));
            return Some(cause);
        }
        for gap in self.unsure.iter().filter(|finding| finding.code == Code::UnknownLevel) {
            let observed = format!("at {}, {}", gap.time.stamp(), gap.observed);
            cause.add_in_words(gap.code, &observed, &gap.fix, []);
        }
        // Each unknown bit is decoded as a 1, which may cause any of the later findings.
        for contention in self.violations.iter().filter(|it| it.code == Code::Contention) {
            cause.add(&contention.into(), []);
        }
        self.explain_framing(&mut cause);
        self.explain_family(&mut cause);
        let dark_or_blank = DARK.into_iter().chain([Code::NothingWritten, Code::NotUnderstood]);
        if let Some(finding) = dark_or_blank.filter_map(|it| self.unexplained(it, &cause)).next() {
            cause.add(finding, []);
        }
        let broken = self.violations.iter().filter(|broken| !cause.accounts_for(broken.code));
        if let Some(worst) = broken.min_by_key(|broken| share_of_limit(broken)) {
            let fix = worst.fix.clone() + &self.chip_that_passes();
            cause.add_in_words(worst.code, &worst.observed, &fix, []);
        }
        if let Some(second) = self.finding(Code::SecondChip) {
            cause.add(second, []);
        }
        (!cause.faults.is_empty()).then_some(cause)
    }

    fn finding(&self, code: Code) -> Option<&Finding> {
        self.warnings.iter().chain(&self.unsure).find(|finding| finding.code == code)
    }

    fn unexplained(&self, code: Code, cause: &Cause) -> Option<&Finding> {
        self.finding(code).filter(|_| !cause.accounts_for(code))
    }

    /// Explains the faults that put a transaction's bits out of step.
    fn explain_framing(&self, cause: &mut Cause) {
        if let Some(seven) = self.finding(Code::SevenAddressBits) {
            // Such a chip also has other addresses and commands.
            cause.add(seven, [Code::PastRam, Code::NoBias]);
        }
        if let Some(glitch) = self.finding(Code::Glitch) {
            self.explain_glitch(glitch, cause);
        }
        if let Some(finding) = self.finding(Code::EightBitCommands)
            && let Some(error) = &self.eight_bit_commands
        {
            let observed = self.with_aftermath(&finding.observed, error);
            cause.add_in_words(finding.code, &observed, &finding.fix, self.symptoms(error));
        }
        if let Some(count) = self.finding(Code::BitCount) {
            let observed = format!("at {}, {}", count.time.stamp(), count.observed);
            cause.add_in_words(count.code, &observed, &count.fix, []);
        } else if let Some(shifted) = self.finding(Code::ShiftedCommand) {
            cause.add(shifted, DARK.into_iter().chain([Code::UnknownCommand, Code::NoStartUp]));
        }
    }

    /// Explains traffic that is meant for the other family of chips.
    fn explain_family(&self, cause: &mut Cause) {
        if [Code::NoBias, Code::PastRam].iter().all(|&it| self.unexplained(it, cause).is_some()) {
            let observed =
                "the traffic is like a 1622's, with no BIAS command and writes past address 31";
            let fix = "give --chip ht1622, or else send the panel's BIAS command";
            cause.add_in_words(Code::PastRam, observed, fix, [Code::NoBias]);
            return;
        }
        let only_other_family_suits = !self.suits.is_empty()
            && self.suits.iter().all(|(chip, _)| chip.family() != self.chip.family());
        let signs = [Code::UnknownCommand, Code::PastRam];
        let sign = signs.into_iter().find_map(|code| self.unexplained(code, cause));
        let is_only_fault = cause.faults.is_empty() && self.finding(Code::NothingWritten).is_none();
        if let Some(sign) = sign.filter(|_| only_other_family_suits && is_only_fault) {
            cause.add(sign, []);
        }
    }

    fn explain_glitch(&self, glitch: &Finding, cause: &mut Cause) {
        let Some((clock, error)) = &self.glitch else { return };
        let rules = match *clock {
            ClockPin::Wr => [Rule::WrLow, Rule::WrHigh, Rule::WrPeriod],
            ClockPin::Rd => [Rule::RdLow, Rule::RdHigh, Rule::RdPeriod],
        };
        // A spike cuts one phase into three. Any further short phases are the clock's own.
        let is_from_spikes = |broken: &&Violation| {
            rules.map(Code::Timing).contains(&broken.code) && broken.count <= 3 * glitch.count
        };
        let mut symptoms =
            Vec::from_iter(self.violations.iter().filter(is_from_spikes).map(|it| it.code));
        let observed = match error {
            Some(error) => {
                let at = Some(glitch.time).filter(|time| (error.start..error.end).contains(time));
                let at = at.unwrap_or(error.start).stamp();
                symptoms.extend(self.symptoms(error));
                self.with_aftermath(&format!("a glitch on {clock} at {at} {}", error.effect), error)
            }
            None => format!("at {}, {}", glitch.time.stamp(), glitch.observed),
        };
        cause.add_in_words(glitch.code, &observed, &glitch.fix, symptoms);
    }

    /// Whether the glass is dark for want of a command that was lost to this error.
    fn is_darkened_by(&self, error: &FramingError) -> bool {
        error.lost.iter().any(|lost| {
            matches!(
                (self.glass, lost),
                (Err(Dark::OscillatorOff), Command::SysEn)
                    | (Err(Dark::LcdOff), Command::LcdOn)
                    | (Err(Dark::NoBias), Command::Bias(..))
            )
        })
    }

    fn with_aftermath(&self, observed: &str, error: &FramingError) -> String {
        let dark = if self.is_darkened_by(error) { ", so the glass is dark" } else { "" };
        format!("{observed}{dark}")
    }

    /// The findings that come only from the spoilt transaction, or from the darkness after it.
    fn symptoms(&self, error: &FramingError) -> Vec<Code> {
        let of = |code| self.warnings.iter().chain(&self.notes).filter(move |it| it.code == code);
        let is_within =
            |it: &Finding| it.count == 1 && (error.start..=error.end).contains(&it.time);
        let misread = MISREAD.into_iter().filter(|&code| of(code).all(is_within));
        let dark = DARK.into_iter().filter(|_| self.is_darkened_by(error));
        misread.chain(dark).filter(|&code| of(code).next().is_some()).collect()
    }

    /// A sentence that names a chip for which the waveform would pass, or nothing. The same part is
    /// preferred, and then the same supply.
    fn chip_that_passes(&self) -> String {
        let Chip { part, supply } = self.chip;
        let suited = self.suits.iter().filter(|(chip, _)| chip.family() == self.chip.family());
        let nearest = suited.min_by_key(|&&(chip, verdict)| {
            (chip.part != part, verdict != Verdict::Ok, chip.supply != supply)
        });
        let Some(&(chip, verdict)) = nearest else { return String::new() };
        let vdd = |supply: Supply| format!("--vdd {}", supply.volts());
        let options = match (chip.part == part, chip.supply == Supply::default()) {
            (true, _) => vdd(chip.supply),
            (false, true) if chip.supply == supply => format!("--chip {}", chip.part),
            (false, _) => format!("--chip {} {}", chip.part, vdd(chip.supply)),
        };
        let would = if verdict == Verdict::Ok { "would" } else { "might" };
        format!(". It {would} pass for the {chip}: give {options} if that is what you have")
    }
}

/// The measured time in thousandths of its limit.
fn share_of_limit(violation: &Violation) -> Option<u64> {
    (violation.measured?.ps() * 1000).checked_div(violation.limit?.ps())
}
