//! Gathers whole transactions into a report.

use ht162x_spec::{Chip, Family, Ram, Rule};

use super::error::CheckError;
use super::margin::{Margin, Verdict};
use super::report::Report;
use crate::bus::meter::TimingMeter;
use crate::bus::transaction::{Run, Transaction, TransactionItem};
use crate::chip::interface::decode;
use crate::chip::{Dark, State};
use crate::findings::code::{Code, Severity};
use crate::findings::dead_pin::DeadPinCheck;
use crate::findings::finding::{Finding, Findings, Violation};
use crate::findings::framing::{FramingCheck, glitch_finding};
use crate::findings::framing_error::FramingError;
use crate::findings::shifted_codes::SentCodes;
use crate::findings::start_up::StartUp;
use crate::findings::traffic;
use crate::findings::unknown_levels::UnknownLevels;
use crate::findings::unwritten::TransactionCounts;
use crate::findings::wiring::WiringCheck;
use crate::{Sample, Time};

/// How much of a driver's work a waveform is taken to be.
#[derive(Clone, Copy, PartialEq)]
pub enum Extent {
    /// Any part, such as the start-up alone.
    Part,
    /// Enough to put something on the glass.
    Whole,
}

/// Passes each transaction to every check, and collects their findings at the end.
pub struct ReportBuilder {
    chip: Chip,
    pub sample_period: Option<Time>,
    pub findings: Findings,
    pub start_up: StartUp,
    framing: FramingCheck,
    counts: TransactionCounts,
    sent: SentCodes,
    unknown_levels: UnknownLevels,
    wiring: WiringCheck,
    dead_pin: DeadPinCheck,
    commands: Vec<u8>,
    reads: Vec<Run>,
    nibbles_read: usize,
    /// Something other than 0 was written to an address that only a 1622 has.
    uses_upper_ram: bool,
    /// When DATA was first `x`, and in how many transactions it was.
    contention: Option<(Time, u64)>,
}

impl ReportBuilder {
    pub fn new(chip: Chip, sample_period: Option<Time>) -> Self {
        Self {
            chip,
            sample_period,
            findings: Findings::default(),
            start_up: StartUp::default(),
            framing: FramingCheck::default(),
            counts: TransactionCounts::default(),
            sent: SentCodes::default(),
            unknown_levels: UnknownLevels::default(),
            wiring: WiringCheck::default(),
            dead_pin: DeadPinCheck::default(),
            commands: Vec::new(),
            reads: Vec::new(),
            nibbles_read: 0,
            uses_upper_ram: false,
            contention: None,
        }
    }

    #[inline]
    pub fn add_sample(&mut self, sample: Sample) {
        self.unknown_levels.push(sample, &mut self.findings);
        self.wiring.push(sample);
        self.dead_pin.push(sample);
    }

    pub fn add(&mut self, transaction: &Transaction, meter: &TimingMeter) {
        let eight_bit = self.framing.review(transaction, meter, self.chip);
        if eight_bit.as_ref().is_some_and(FramingError::leaves_glass_dark) {
            // The transaction was meant as the start-up, even if none of its commands arrived.
            self.start_up.last_step = Some(transaction.start);
        }
        traffic::review_shape(transaction, eight_bit.is_some(), &mut self.findings);
        traffic::review_items(transaction, self.chip, &mut self.findings);
        let sample_period = self.sample_period.unwrap_or_default();
        traffic::review_wr_phase(meter.longest_wr, sample_period, &mut self.findings);
        self.counts.review(transaction);
        self.start_up.review(transaction);
        self.sent.review(transaction);
        if !transaction.items.is_empty() {
            self.dead_pin.restart(transaction.end);
        }

        self.commands.extend(transaction.commands().take(Report::LISTED - self.commands.len()));
        if self.nibbles_read < Report::LISTED
            && let Some(read) = transaction.read()
        {
            self.nibbles_read += read.ram.len();
            self.reads.push(read);
        }
        self.uses_upper_ram |= transaction.items.iter().any(|(_, item)| {
            matches!(*item, TransactionItem::Write { address, nibble: 1.. } if address >= Family::Ht1621.nibbles())
        });
        if let Some(time) = transaction.contention {
            self.contention.get_or_insert((time, 0)).1 += 1;
        }
    }

    /// Takes a transaction whose start was not recorded. `is_first` if no whole one came before it.
    pub fn cut_start(&mut self, time: Time, is_first: bool) {
        self.start_up.begins_selected |= is_first;
        traffic::cut_start(time, &mut self.findings);
    }

    /// Takes a transaction whose end was not recorded.
    pub fn cut_end(&mut self, time: Time) {
        self.start_up.ends_selected = true;
        traffic::cut_end(time, &mut self.findings);
    }

    /// Every time so far that a finding may come to name.
    pub fn cited_times(&self) -> impl Iterator<Item = Time> {
        let pending = self.start_up.cited_times().chain(self.framing.cited_times());
        let contention = self.contention.map(|(time, _)| time);
        self.findings.times().chain(pending).chain(self.counts.cited_time()).chain(contention)
    }

    pub fn report(
        mut self,
        state: &State,
        glass: Result<Ram, Dark>,
        meter: &TimingMeter,
        extent: Extent,
    ) -> Result<Report, CheckError> {
        let miswiring = self.wiring.miswiring();
        if state.transactions() == 0 {
            let explained = miswiring.filter(|_| extent == Extent::Whole).map(Box::new);
            return Err(explained.map_or(CheckError::NoTransactions, CheckError::Miswired));
        }
        let margins: Vec<_> = Margin::all(meter, self.chip, self.sample_period).collect();
        let timing = margins.iter().filter_map(|it| it.violation(meter, self.sample_period));
        let violations: Vec<_> = timing.chain(self.contention.map(contention)).collect();
        let near_limits = margins.iter().filter_map(|it| it.doubt(meter, self.sample_period?));
        self.findings.extend(near_limits);

        let glitch = meter.phases.glitch(self.chip);
        self.findings.extend(glitch.as_ref().map(glitch_finding));
        self.add_wiring_findings(miswiring, &violations);
        // A test may send one odd transaction on purpose.
        if extent == Extent::Part && state.transactions() == 1 {
            self.findings.remove(Code::NotUnderstood);
        }
        self.add_framing_findings(glitch.as_ref().map_or(0, |it| it.spikes.count), extent);
        self.add_start_up_findings(state, extent);

        let chips = Chip::all().filter(|_| !self.findings.has(Code::SevenAddressBits));
        Ok(Report {
            chip: self.chip,
            sample_period: self.sample_period,
            transactions: state.transactions(),
            ram: state.ram(),
            settings: state.settings(),
            glass,
            violations,
            margins,
            suits: chips.filter_map(|chip| Some((chip, self.suits(chip, meter)?))).collect(),
            commands: self.commands,
            reads: self.reads,
            unsure: self.findings.of(Severity::Unsure),
            warnings: self.findings.of(Severity::Warning),
            notes: self.findings.of(Severity::Note),
            image: state.scanned_ram(),
            recorded: self.start_up.settings,
            has_start_up: self.start_up.is_recorded(),
            glitch: glitch.map(|glitch| (glitch.clock, self.framing.spoilt_by(&glitch))),
            eight_bit_commands: self.framing.eight_bit_commands,
        })
    }

    fn add_wiring_findings(&mut self, miswiring: Option<Finding>, violations: &[Violation]) {
        let is_broken = |rule| violations.iter().any(|it| it.code == Code::Timing(rule));
        let has_short_wr = is_broken(Rule::WrLow) || is_broken(Rule::WrHigh);
        let mut ringing = None;
        if has_short_wr && !self.findings.has(Code::Glitch) {
            ringing = self.wiring.ringing_on_wr();
        }
        if ringing.is_none() && is_broken(Rule::CsHigh) {
            ringing = self.wiring.ringing_on_cs();
        }
        let fault = ringing.or(miswiring).or_else(|| self.dead_pin.finding());
        self.findings.extend(fault.or_else(|| self.counts.not_understood()));
    }

    fn add_framing_findings(&mut self, glitches: u64, extent: Extent) {
        self.findings.extend(self.framing.eight_bit_finding());
        let others = [Code::SwappedPins, Code::InvertedPin, Code::Ringing];
        if others.into_iter().any(|code| self.findings.has(code)) {
            return;
        }
        // One odd write says little, unless it is all that the driver has.
        let explained = glitches.max((extent == Extent::Part).into());
        if let Some(findings) = self.framing.seventh_address_bit(explained, self.chip.part) {
            self.findings.extend(findings);
            self.findings.remove(Code::Padding);
        } else if glitches == 0 {
            self.findings.extend(self.framing.bit_count_finding());
        }
    }

    fn add_start_up_findings(&mut self, state: &State, extent: Extent) {
        let family = self.chip.family();
        self.start_up.add_findings(family, &mut self.findings);
        let has_start_up = self.start_up.is_recorded() && self.start_up.is_over();
        if !self.findings.has(Code::EightBitCommands) {
            self.findings.extend(self.sent.finding(family, has_start_up));
        }
        if self.findings.has(Code::ShiftedCommand) {
            self.findings.remove(Code::NoStartUp);
        }
        if extent == Extent::Part {
            return;
        }
        self.findings.extend(self.start_up.dark_glass(family, &self.findings));
        if state.ram() == Ram::unknown(family) {
            let finding = self.counts.nothing_written(&self.findings, self.start_up.ends_selected);
            self.findings.extend([finding]);
        }
    }

    /// How surely the waveform suits a chip. `None` if it does not.
    fn suits(&self, chip: Chip, meter: &TimingMeter) -> Option<Verdict> {
        let is_for_1621_only =
            |code| decode(code, Family::Ht1621).is_some() && decode(code, Family::Ht1622).is_none();
        let has_1621_command = self.sent.codes().any(is_for_1621_only);
        let lacks_bias = !has_1621_command && self.start_up.unbiased_lcd_on().is_some();
        // A 1622 ignores a 1621's commands, so the addresses count for more than those do.
        let is_for_other_family = match chip.family() {
            Family::Ht1621 => {
                self.uses_upper_ram || (lacks_bias && !self.findings.has(Code::ShiftedCommand))
            }
            Family::Ht1622 => !self.uses_upper_ram && has_1621_command,
        };
        let verdicts = Margin::all(meter, chip, self.sample_period).map(|margin| margin.verdict);
        let verdict = verdicts.fold(Verdict::Ok, Verdict::max);
        (!is_for_other_family && self.contention.is_none() && verdict < Verdict::Violated)
            .then_some(verdict)
    }
}

fn contention((time, count): (Time, u64)) -> Violation {
    let observed = "DATA is x while CS is low, as when both ends drive it";
    let fix = "release DATA from before RD falls until WR falls or CS rises";
    Finding::new(Code::Contention, time, observed, fix).with_count(count).into_violation(None)
}
