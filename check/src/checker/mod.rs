//! The checker: it replays samples into the chip model and the meter, and ends with a report.

mod builder;
pub mod cause;
pub mod error;
pub mod margin;
pub mod report;

use ht162x_spec::{Cell, Chip, Ram};

use crate::bus::meter::TimingMeter;
use crate::bus::transaction::{MOST_BITS, Transaction, TransactionItem};
use crate::chip::interface::{Action, BusEdge, ControlLevels};
use crate::chip::{Dark, State};
use crate::findings::finding::Finding;
use crate::findings::traffic;
use crate::{Level, Sample, Time};
use builder::{Extent, ReportBuilder};
use error::CheckError;
use report::Report;

/// Decodes and checks a waveform, one sample at a time.
///
/// Only whole transactions count. A transaction whose start or end was not recorded changes nothing
/// and breaks no rule. An unknown level of CS counts as a gap in the recording.
pub struct Checker {
    state: State,
    /// The state when CS last fell, to return to if that transaction is cut off.
    before: State,
    meter: TimingMeter,
    builder: ReportBuilder,
    transaction: Transaction,
    data_valid: Time,
    pins: ControlLevels,
    /// Which pins have had a known level. A pin's first known level is no edge.
    known: ControlLevels,
    data: Level,
    data_known: bool,
    /// The present transaction was under way when the recording began.
    fall_was_missed: bool,
    read_bit: Option<ReadBit>,
    read_nibble: u8,
}

/// A bit that the chip is putting on DATA. It is sampled when RD rises, but not before the datasheet
/// says that it is valid.
#[derive(Clone, Copy)]
struct ReadBit {
    cell: Cell,
    due: Time,
    high: bool,
}

impl Checker {
    /// A checker for a chip at power-up. With the analyser's `sample_period`, a time within one
    /// sample of its limit is no violation.
    pub fn new(chip: Chip, sample_period: Option<Time>) -> Self {
        Self {
            state: State::new(chip.family()),
            before: State::new(chip.family()),
            meter: TimingMeter::new(chip, sample_period.unwrap_or_default()),
            builder: ReportBuilder::new(chip, sample_period),
            transaction: Transaction::new(chip.family()),
            data_valid: chip.data_valid().into(),
            pins: ControlLevels::IDLE,
            known: ControlLevels { cs: false, wr: false, rd: false },
            data: Level::Unknown,
            data_known: false,
            fall_was_missed: false,
            read_bit: None,
            read_nibble: 0,
        }
    }

    /// Takes the next sample, which must not be earlier than the last, and returns the
    /// transaction that it ends.
    #[inline]
    pub fn push(&mut self, sample: Sample) -> Option<&Transaction> {
        let now = sample.time;
        self.builder.add_sample(sample);
        if sample.cs == Level::Unknown {
            self.stop_recording();
            return None;
        }
        let level = |level, last| if level == Level::Unknown { last } else { level == Level::High };
        let pins = ControlLevels {
            cs: sample.cs == Level::High,
            wr: level(sample.wr, self.pins.wr),
            rd: level(sample.rd, self.pins.rd),
        };
        if self.known != ControlLevels::IDLE {
            self.take_first_levels(sample, pins);
        }
        let last = std::mem::replace(&mut self.pins, pins);

        // DATA goes first: a change in the sample in which WR rises is the bit, with no set-up.
        if sample.data != self.data {
            if self.data_known {
                self.meter.data_change(now, !last.cs);
            }
            self.data = sample.data;
            self.data_known = true;
        }
        let mut ended = false;
        last.edges(
            pins,
            self.state.interface.clocked(),
            #[inline(always)]
            |edge| ended = self.step(edge, now),
        );

        if let Some(bit) = &mut self.read_bit
            && (!last.rd || now <= bit.due)
        {
            bit.high = self.data != Level::Low;
        }
        if self.data == Level::Unknown && self.data_known && !pins.cs {
            self.transaction.contention.get_or_insert(now);
        }
        ended.then_some(&self.transaction)
    }

    /// The RAM that the scanned COM outputs show, or would if the glass were not dark.
    pub fn image(&self) -> Ram {
        self.last_whole_state().scanned_ram()
    }

    /// What is lit after the last whole transaction. Where the recording has missed the chip's
    /// start-up, the glass is taken to be on until a command switches it off.
    pub fn glass(&self) -> Result<Ram, Dark> {
        self.builder.start_up.dark(self.last_whole_state()).map_or_else(|| Ok(self.image()), Err)
    }

    /// Ends the waveform. It may be any part of a driver's work, such as its start-up alone.
    ///
    /// # Errors
    ///
    /// [`CheckError::NoTransactions`] if no transaction was recorded whole.
    pub fn finish(mut self) -> Result<Report, CheckError> {
        self.stop_recording();
        let glass = self.glass();
        self.builder.report(&self.state, glass, &self.meter, Extent::Part)
    }

    /// Ends a waveform that is meant to put something on the glass. The report also warns if the
    /// start-up leaves that dark, or if nothing is written.
    ///
    /// # Errors
    ///
    /// [`CheckError::NoTransactions`] or [`CheckError::Miswired`] if no transaction was recorded
    /// whole.
    pub fn finish_whole(mut self) -> Result<Report, CheckError> {
        self.stop_recording();
        let glass = self.glass();
        self.builder.report(&self.state, glass, &self.meter, Extent::Whole)
    }

    /// The RAM after the last whole transaction.
    pub(crate) fn ram(&self) -> Ram {
        self.last_whole_state().ram()
    }

    /// Whether CS is low.
    pub(crate) fn is_selected(&self) -> bool {
        !self.pins.cs
    }

    /// Whether a transaction has had a clock, and is still to end.
    pub(crate) fn is_within_transaction(&self) -> bool {
        self.is_selected() && self.state.interface.clocked()
    }

    /// Every time so far that a finding may come to name.
    pub(crate) fn cited_times(&self) -> Vec<Time> {
        self.builder.cited_times().chain(self.meter.cited_times()).collect()
    }

    /// Adds findings that come from the capture's file, and not from its samples.
    pub(crate) fn add_findings(&mut self, findings: impl IntoIterator<Item = Finding>) {
        self.builder.findings.extend(findings);
    }

    /// Sets the sample period that the report judges by, as it is known at the end of a capture.
    pub(crate) fn conclude_with(&mut self, sample_period: Option<Time>) {
        self.builder.sample_period = sample_period;
    }

    fn last_whole_state(&self) -> &State {
        if self.pins.cs { &self.state } else { &self.before }
    }

    /// Takes the first known level of each pin.
    #[cold]
    fn take_first_levels(&mut self, sample: Sample, pins: ControlLevels) {
        if !self.known.wr {
            self.pins.wr = pins.wr;
            self.known.wr = sample.wr != Level::Unknown;
        }
        if !self.known.rd {
            self.pins.rd = pins.rd;
            self.known.rd = sample.rd != Level::Unknown;
        }
        if !self.known.cs && !pins.cs {
            self.step(BusEdge::CsFall, sample.time);
            self.meter.forget();
            self.pins.cs = false;
            self.fall_was_missed = true;
        }
        self.known.cs = true;
    }

    /// The recording stops, for a while or for good.
    #[cold]
    fn stop_recording(&mut self) {
        if !self.pins.cs {
            if self.state.interface.clocked() {
                self.builder.cut_end(self.transaction.start);
            }
            self.state.clone_from(&self.before);
        }
        self.meter.forget();
        self.pins = ControlLevels::IDLE;
        self.known = ControlLevels { cs: false, wr: false, rd: false };
        self.data = Level::Unknown;
        self.data_known = false;
        self.read_bit = None;
    }

    /// Takes one edge, and returns whether it ended a transaction.
    #[inline(always)]
    fn step(&mut self, edge: BusEdge, now: Time) -> bool {
        self.meter.edge(edge, now);
        if matches!(edge, BusEdge::WrFall | BusEdge::RdFall | BusEdge::CsRise)
            && let Some(bit) = self.read_bit.take()
        {
            self.take_read(bit, now);
        }
        match edge {
            BusEdge::CsFall => self.begin(now),
            BusEdge::CsRise => return self.end(now),
            BusEdge::WrRise if !self.pins.rd => {
                _ = self.transaction.rd_low_at_wr.get_or_insert(now)
            }
            _ => {}
        }
        if edge == BusEdge::WrRise {
            if self.data == Level::Unknown {
                self.transaction.contention.get_or_insert(now);
            }
            if self.transaction.bits.len() < MOST_BITS {
                self.transaction.bits.push((now, self.data != Level::Low));
            }
        }
        if let Some(action) = self.state.step(edge, self.data != Level::Low) {
            self.record(action, now);
        }
        false
    }

    fn record(&mut self, action: Action, now: Time) {
        let transaction = &mut self.transaction;
        match action {
            Action::Id(id) => {
                transaction.id = Some(id);
                transaction.body = now;
            }
            Action::Address(address) => {
                transaction.address = Some(address);
                transaction.body = now;
            }
            Action::Command(code) => transaction.add(now, TransactionItem::Command(code)),
            Action::Write { address, nibble } => {
                transaction.add(now, TransactionItem::Write { address, nibble })
            }
            Action::Read(cell) => {
                transaction.answered = true;
                self.read_bit = Some(ReadBit { cell, due: now + self.data_valid, high: true });
            }
        }
    }

    fn take_read(&mut self, ReadBit { cell, high, .. }: ReadBit, now: Time) {
        self.read_nibble = self.read_nibble >> 1 | u8::from(high) << 3;
        if cell.bit == 3 {
            let address = cell.address;
            let stored = self.state.ram().get(address);
            self.transaction
                .add(now, TransactionItem::Read { address, nibble: self.read_nibble, stored });
        }
    }

    fn begin(&mut self, now: Time) {
        self.before.clone_from(&self.state);
        self.transaction.restart(now);
        self.fall_was_missed = false;
    }

    fn end(&mut self, now: Time) -> bool {
        let interface = self.state.interface;
        self.state.step(BusEdge::CsRise, true);
        self.transaction.end = now;
        self.transaction.spare_bits = interface.spare_bits();
        if self.fall_was_missed && self.meter.first_edge().is_some() {
            if !self.seems_whole() {
                self.state.clone_from(&self.before);
                self.meter.drop_hold();
                self.builder.cut_start(self.transaction.start, self.state.transactions() == 0);
                return false;
            }
            traffic::no_cs_pulse(self.transaction.start, &mut self.builder.findings);
        }
        if interface.clocked() {
            self.meter.keep();
            std::mem::swap(&mut self.transaction.breaches, &mut self.meter.breaches);
            self.builder.add(&self.transaction, &self.meter);
        }
        interface.clocked()
    }

    /// Whether a transaction was recorded from its first bit, although the fall of CS was missed.
    /// That is so if the clock was at rest before it, and its bits add up.
    fn seems_whole(&self) -> bool {
        let rest = self.meter.first_edge().unwrap_or_default() - self.transaction.start;
        let (phase, _) = self.meter.longest_wr;
        rest > phase + phase
            && !self.transaction.items.is_empty()
            && self.transaction.spare_bits == 0
    }
}
