//! The findings that one transaction shows by itself.

use ht162x_spec::bus::{LONGEST_WR_PHASE, NIBBLE_BITS};
use ht162x_spec::{Cell, Chip, ClockSource, Command, CommandError, Family, Part};

use super::code::Code;
use super::finding::{Finding, Findings};
use crate::Time;
use crate::bus::transaction::{Kind, MOST_ITEMS, Transaction, TransactionItem};
use crate::chip::interface::decode;

/// Looks at the ID, the length and the pins of a transaction. With `has_eight_bit_commands`, its
/// spare bits are explained already, and are no padding.
pub fn review_shape(transaction: &Transaction, has_eight_bit_commands: bool, out: &mut Findings) {
    let Transaction { start, end, spare_bits, .. } = *transaction;
    let unanswered = transaction.address.is_some() && !transaction.answered;
    match (transaction.kind(), transaction.id) {
        (Kind::Ignored, Some(id)) => out.count(Code::UnknownId, start, || {
            let fix = "begin with 100, 101 or 110, high bit first, each bit steady while WR rises";
            (format!("the chip ignores a transaction with ID {id:03b}"), fix)
        }),
        (Kind::Read, _) if unanswered && spare_bits >= NIBBLE_BITS => {
            out.count(Code::ReadOnWr, start, || {
                let fix = "pulse RD after the address, or correct the ID if no read was meant";
                ("a read (ID 110) is clocked on WR, which the chip does not answer", fix)
            });
        }
        _ if spare_bits > 0 && !has_eight_bit_commands => out.count(Code::Padding, end, || {
            let observed = format!(
                "the chip drops the bits that complete nothing when CS rises, here {spare_bits}"
            );
            let fix = "that is harmless as SPI padding, but each command needs nine bits and each \
                       nibble four";
            (observed, fix)
        }),
        _ => {}
    }
    if let Some(time) = transaction.rd_low_at_wr {
        out.count(Code::RdHeldLow, time, || {
            let observed =
                "RD is low while WR clocks, and the chip may drive DATA against the master";
            (observed, "keep RD high except to read")
        });
    }
    if transaction.unlisted > 0 {
        out.count(Code::LongTransaction, start, || {
            let observed =
                format!("only a transaction's first {MOST_ITEMS} commands or nibbles are listed");
            (observed, "the chip model takes all of them")
        });
    }
}

/// Looks at each command and nibble of a transaction.
pub fn review_items(transaction: &Transaction, chip: Chip, out: &mut Findings) {
    let family = chip.family();
    for &(time, item) in &transaction.items {
        match item {
            TransactionItem::Command(code) => review_command(time, code, chip.part, out),
            TransactionItem::Write { address, .. } if address >= family.nibbles() => {
                out.count(Code::PastRam, time, || past_ram(&format!("address {address}"), family));
            }
            TransactionItem::Read { address, nibble, stored: Some(stored) } if nibble != stored => {
                out.count(Code::ReadMismatch, time, || mismatch(address, nibble, stored, family));
            }
            TransactionItem::Write { .. } | TransactionItem::Read { .. } => {}
        }
    }
}

fn past_ram(address: &str, family: Family) -> (String, String) {
    let last = family.nibbles() - 1;
    let observed = format!("{address} is past the RAM, so the chip drops the write");
    (observed, format!("stop at {last}, or give --chip ht1622 if that is the chip"))
}

impl Finding {
    /// The warning `past_ram`, for a board that has seen such a write but not its address.
    #[doc(hidden)]
    pub fn past_ram(time: Time, family: Family) -> Self {
        let (observed, fix) = past_ram("a written address", family);
        Self::new(Code::PastRam, time, observed, fix)
    }
}

fn review_command(time: Time, code: u8, part: Part, out: &mut Findings) {
    match decode(code, part.family()) {
        Some(Command::Test) => out.count(Code::TestMode, time, || {
            let observed = "TEST is for the factory, and what it does is not documented";
            (observed, "leave it out, or send NORMAL (e3)")
        }),
        Some(Command::Clock(ClockSource::Crystal | ClockSource::External)) => {
            out.count(Code::ClockSource, time, || {
                let fix = "if the module has no crystal or clock there, the glass stays dark \
                           until RC (18) is sent";
                ("the clock is taken from OSCI", fix)
            });
        }
        Some(_) => {}
        None => out.count_about(Code::UnknownCommand, code, time, || unknown_command(code, part)),
    }
}

fn unknown_command(code: u8, part: Part) -> (String, String) {
    match decode(code, Family::Ht1621).map(|command| command.require(part)) {
        Some(Err(CommandError::Lacking { command, instead, .. })) => (
            format!("the {part} has no {command}: {instead}"),
            "if the chip is a 1621, give --chip ht1621".into(),
        ),
        _ if code == Command::Clock(ClockSource::Rc).code() << 1 => (
            format!("the {part} has no command {code:02x}, which is RC (18) shifted left"),
            "shift the constant right by one, as it already has its ninth bit".into(),
        ),
        _ => (
            format!("the {part} has no command {code:02x}"),
            "check the code, and that each command has nine bits".into(),
        ),
    }
}

fn mismatch(address: u8, nibble: u8, stored: u8, family: Family) -> (String, &'static str) {
    let cell = Cell { address, bit: (nibble ^ stored).trailing_zeros() as u8 };
    let observed = format!(
        "address {address} read {nibble:x} where {stored:x} was written, differing first at SEG{} \
         COM{}",
        cell.seg(family),
        cell.com(family)
    );
    let fix = match nibble {
        0xf => "all ones is the pull-up alone, so check that RD and the chip are connected",
        _ => "release DATA before RD falls, and slow both clocks",
    };
    (observed, fix)
}

/// Judges a transaction's longest WR phase, given as its width and its start.
pub fn review_wr_phase((width, start): (Time, Time), sample_period: Time, out: &mut Findings) {
    let limit = Time::from(LONGEST_WR_PHASE);
    if width > limit + sample_period {
        out.count(Code::WrStall, start, || {
            let [width, limit] = [width, limit].map(Time::ns);
            let observed =
                format!("WR rests for {width} ns while CS is low, and Holtek allows {limit} ns");
            (observed, "raise CS before a pause, and keep interrupts short during a transaction")
        });
    }
}

pub fn no_cs_pulse(time: Time, out: &mut Findings) {
    out.count(Code::NoCsPulse, time, || {
        let observed = "CS was never high before the first transaction, so the chip's interface \
                        was not reset and may miss it";
        (observed, "set CS high at start-up")
    });
}

pub fn cut_start(time: Time, out: &mut Findings) {
    out.count(Code::CutStart, time, || {
        let observed =
            "the recording begins or resumes with CS low, so that transaction is left out";
        (observed, "start recording earlier, or if this is power-up, set CS high first")
    });
}

pub fn cut_end(time: Time, out: &mut Findings) {
    out.count(Code::CutEnd, time, || {
        (
            "the recording ends or pauses with CS low, so that transaction is left out",
            "record for longer",
        )
    });
}
