//! Looks for the reason why transactions do not add up to whole commands and nibbles.

use ht162x_spec::bus::{COMMAND_BITS, NIBBLE_BITS};
use ht162x_spec::{Chip, Part};

use super::code::Code;
use super::finding::Finding;
use super::framing_error::FramingError;
use crate::Time;
use crate::bus::meter::TimingMeter;
use crate::bus::phases::{ClockPin, Glitch};
use crate::bus::transaction::{Kind, Transaction};

/// How often something happened, and when it first did.
#[derive(Clone, Copy, Default)]
struct Occurrences {
    first: Option<Time>,
    count: u64,
}

impl Occurrences {
    fn add(&mut self, time: Time) {
        self.first.get_or_insert(time);
        self.count += 1;
    }
}

/// Counts the transactions whose bits do not add up, and keeps the evidence for each likely reason:
/// commands of eight bits, a stray clock, a seventh address bit, or one missing or doubled bit.
#[derive(Default)]
pub struct FramingCheck {
    /// The transaction with eight-bit commands that is to be reported.
    pub eight_bit_commands: Option<FramingError>,
    eight_bit_transactions: u64,
    /// The transaction to report if its narrowest phase proves to be a glitch, and that phase's width.
    stray_clock: Option<(FramingError, Time)>,
    writes: u64,
    writes_with_one_spare_bit: Occurrences,
    exact_writes: u64,
    has_exact_command: bool,
    /// How many transactions add up exactly, and how many do not.
    exact: u64,
    inexact: u64,
    /// The transactions that would add up with one bit more or fewer.
    off_by_one: Occurrences,
    /// What is wrong with the first of them.
    first_off_by_one: &'static str,
}

impl FramingCheck {
    /// Counts a transaction. If its commands have eight bits, it returns that error.
    pub fn review(
        &mut self,
        transaction: &Transaction,
        meter: &TimingMeter,
        chip: Chip,
    ) -> Option<FramingError> {
        if transaction.kind() == Kind::Write && !transaction.items.is_empty() {
            self.writes += 1;
            self.exact_writes += u64::from(transaction.spare_bits == 0);
            if transaction.spare_bits == 1 {
                self.writes_with_one_spare_bit.add(transaction.end);
            }
        }
        if transaction.spare_bits > 0
            && let Some((width, began)) = meter.shortest_wr()
            && width < (chip.wr_period() / 2).into()
            && let Some(error) = FramingError::stray_clock(transaction, began)
        {
            // An error that leaves the glass dark matters most, and then the narrowest phase.
            let rank = |(error, width): &(FramingError, Time)| (!error.leaves_glass_dark(), *width);
            let both = self.stray_clock.take().into_iter().chain([(error, width)]);
            self.stray_clock = both.min_by_key(rank);
        }
        let Some(error) = FramingError::eight_bit_commands(transaction) else {
            self.count_length(transaction);
            return None;
        };
        self.eight_bit_transactions += 1;
        if self
            .eight_bit_commands
            .as_ref()
            .is_none_or(|it| !it.leaves_glass_dark() && error.leaves_glass_dark())
        {
            self.eight_bit_commands = Some(error.clone());
        }
        Some(error)
    }

    fn count_length(&mut self, transaction: &Transaction) {
        if transaction.spare_bits == 0 {
            self.exact += 1;
            self.has_exact_command |= transaction.kind() == Kind::Command;
            return;
        }
        // A driver may pad all its commands to whole bytes, and yet send exact writes.
        let is_whole_bytes = transaction.bits.len().is_multiple_of(8);
        if transaction.kind() == Kind::Command && is_whole_bytes && !self.has_exact_command {
            return;
        }
        self.inexact += 1;
        let unit = if transaction.kind() == Kind::Command { COMMAND_BITS } else { NIBBLE_BITS };
        let has_fields = matches!(transaction.kind(), Kind::Command | Kind::Write);
        let fault = match transaction.spare_bits {
            1 if has_fields => "one bit too many",
            spare if has_fields && spare == unit - 1 => "one bit too few",
            // A missing or doubled bit within the ID makes the chip misread everything after it.
            _ if transaction.is_whole_but_for_one_id_bit() => {
                "one bit too few or too many in its ID"
            }
            _ => return,
        };
        if self.off_by_one.first.is_none() {
            self.first_off_by_one = fault;
        }
        self.off_by_one.add(transaction.start);
    }

    /// A transaction that the glitch spoilt, if it is clear what the driver meant to send.
    pub fn spoilt_by(&self, glitch: &Glitch) -> Option<FramingError> {
        let (error, width) = self.stray_clock.clone()?;
        (glitch.clock == ClockPin::Wr && width.ps() < glitch.usual.ps() / 3).then_some(error)
    }

    pub fn eight_bit_finding(&self) -> Option<Finding> {
        let error = self.eight_bit_commands.as_ref()?;
        let observed = format!(
            "commands are sent with eight bits where the chip takes nine, which {}",
            error.effect
        );
        let fix = "send one more bit, of either value, after each code";
        let finding = Finding::new(Code::EightBitCommands, error.start, observed, fix);
        Some(finding.with_count(self.eight_bit_transactions))
    }

    /// The findings for a chip with seven address bits, if most writes have one spare bit. SPI
    /// padding is not mistaken for that, as it leaves three. `explained` is how many writes with a
    /// spare bit have another explanation, such as a glitch.
    pub fn seventh_address_bit(&self, explained: u64, part: Part) -> Option<[Finding; 2]> {
        let Occurrences { first, count } = self.writes_with_one_spare_bit;
        let time = first.filter(|_| 2 * count > self.writes && count > explained)?;
        let warning = Finding::new(
            Code::SevenAddressBits,
            time,
            "writes have one bit too many, as the seven address bits of an HT1623 or HT1625 give",
            format!(
                "those chips are not supported, so the RAM here is wrong for one, and the {part} \
                 needs six"
            ),
        );
        let unsure = Finding::new(
            Code::UnsupportedChip,
            time,
            "the writes are not for an HT1621 or HT1622",
            "if the chip is an HT1623 or HT1625, hold the margins against its own datasheet",
        );
        Some([warning.with_count(count), unsure])
    }

    /// The finding for a missing or doubled bit. There is none unless the driver's transactions
    /// usually add up exactly, because spare bits may otherwise be padding.
    pub fn bit_count_finding(&self) -> Option<Finding> {
        let is_exact_driver = self.exact_writes > 0 && self.exact >= 2 * self.inexact;
        let time = self.off_by_one.first.filter(|_| is_exact_driver)?;
        let observed = format!(
            "a transaction has {}, while most others add up exactly, so what follows that bit is \
             misread",
            self.first_off_by_one
        );
        let fix = "look for a missing or doubled clock pulse, or a loop that counts wrongly";
        Some(Finding::new(Code::BitCount, time, observed, fix).with_count(self.off_by_one.count))
    }

    /// The times that these findings may name.
    pub fn cited_times(&self) -> impl Iterator<Item = Time> {
        let eight_bit = self.eight_bit_commands.as_ref().map(|error| error.start);
        [self.writes_with_one_spare_bit.first, self.off_by_one.first, eight_bit]
            .into_iter()
            .flatten()
    }
}

pub fn glitch_finding(&Glitch { clock, spikes, usual }: &Glitch) -> Finding {
    let observed = format!(
        "a {clock} phase of {} ns among ones of about {} ns is probably a glitch, and shifts every \
         later bit of its transaction",
        spikes.width.ns(),
        usual.ns()
    );
    let fix = "look for a stray write to the pin, ringing or a poor ground";
    Finding::new(Code::Glitch, spikes.time, observed, fix).with_count(spikes.count)
}
