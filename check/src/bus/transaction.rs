//! A decoded transaction, which is what the bus carried during one CS-low period.

use std::fmt;

use ht162x_spec::bus::{ID_BITS, ID_COMMAND, ID_READ, ID_WRITE};
use ht162x_spec::{Cell, Family, Rule};
use serde::Serialize;

use crate::Time;
use crate::chip::interface::{Action, BusEdge, Interface, decode};

/// The greatest number of commands and nibbles that are listed for one transaction. The chip model
/// still carries out any further ones.
pub(crate) const MOST_ITEMS: usize = 1 << 16;

/// How many bits of one transaction are kept, in order to work out what the driver meant. A write
/// of a 1622's whole RAM has fewer.
pub(crate) const MOST_BITS: usize = 512;

/// The name of the rule that the master must not drive DATA while the chip does. It is the only
/// rule on a transaction that is not about timing.
pub(crate) const CONTENTION: &str = "contention";

/// The kind of a transaction. Its first three bits, the ID, decide the kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Kind {
    /// ID 100.
    Command,
    /// ID 101.
    Write,
    /// ID 110.
    Read,
    /// ID 101, with RD pulses.
    ReadModifyWrite,
    /// The ID is any other value, or the transaction has fewer than three bits.
    Ignored,
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Command => "command",
            Self::Write => "write",
            Self::Read => "read",
            Self::ReadModifyWrite => "modify",
            Self::Ignored => "ignored",
        })
    }
}

/// The nibbles that one transaction wrote or read, at consecutive RAM addresses.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Run {
    /// The address of the first nibble.
    pub address: u8,
    /// The nibbles in order, as one hexadecimal digit each.
    pub ram: String,
}

/// One complete command, written nibble or read nibble in a transaction.
#[derive(Clone, Copy, Debug)]
pub(crate) enum TransactionItem {
    /// A command, by its code.
    Command(u8),
    Write {
        address: u8,
        nibble: u8,
    },
    /// `nibble` is what DATA showed, and `stored` is what the model's RAM held, if that is known.
    Read {
        address: u8,
        nibble: u8,
        stored: Option<u8>,
    },
}

/// One violation of a timing rule: a time between two edges that was too short.
#[derive(Clone, Copy, Debug)]
pub(crate) struct TimingBreach {
    pub rule: Rule,
    /// The time of the second edge.
    pub time: Time,
    pub measured: Time,
}

/// What the bus carried during one CS-low period in which WR or RD rose: the commands, or the
/// nibbles that were written or read. It prints as one line.
#[derive(Clone, Debug)]
pub struct Transaction {
    /// When CS fell.
    pub start: Time,
    /// When CS rose.
    pub end: Time,
    pub(crate) family: Family,
    pub(crate) id: Option<u8>,
    pub(crate) address: Option<u8>,
    /// When the ID, and any address, were complete.
    pub(crate) body: Time,
    /// The commands or nibbles, each with the time at which it was complete.
    pub(crate) items: Vec<(Time, TransactionItem)>,
    /// How many further commands or nibbles did not fit in `items`.
    pub(crate) unlisted: u64,
    /// The time of each rise of WR, with the level of DATA, up to [`MOST_BITS`] of them.
    pub(crate) bits: Vec<(Time, bool)>,
    /// How many bits were left over after the last complete field.
    pub(crate) spare_bits: u32,
    /// Whether the chip drove DATA.
    pub(crate) answered: bool,
    /// The first rise of WR at which RD was low, if any.
    pub(crate) rd_low_at_wr: Option<Time>,
    /// The first time at which DATA had no defined level, as when both ends drive it.
    pub(crate) contention: Option<Time>,
    pub(crate) breaches: Vec<TimingBreach>,
}

impl Transaction {
    pub(crate) fn new(family: Family) -> Self {
        Self {
            start: Time::ZERO,
            end: Time::ZERO,
            family,
            id: None,
            address: None,
            body: Time::ZERO,
            items: Vec::new(),
            unlisted: 0,
            bits: Vec::new(),
            spare_bits: 0,
            answered: false,
            rd_low_at_wr: None,
            contention: None,
            breaches: Vec::new(),
        }
    }

    /// Begins the next transaction, and reuses the buffers of this one.
    pub(crate) fn restart(&mut self, start: Time) {
        let Self { mut items, mut bits, mut breaches, .. } =
            std::mem::replace(self, Self::new(self.family));
        items.clear();
        bits.clear();
        breaches.clear();
        self.start = start;
        self.items = items;
        self.bits = bits;
        self.breaches = breaches;
    }

    pub(crate) fn add(&mut self, time: Time, item: TransactionItem) {
        if self.items.len() < MOST_ITEMS {
            self.items.push((time, item));
        } else {
            self.unlisted += 1;
        }
    }

    /// Whether the transaction is a command, a write or a read.
    pub fn kind(&self) -> Kind {
        match self.id {
            Some(ID_COMMAND) => Kind::Command,
            Some(ID_WRITE) if self.answered => Kind::ReadModifyWrite,
            Some(ID_WRITE) => Kind::Write,
            Some(ID_READ) => Kind::Read,
            _ => Kind::Ignored,
        }
    }

    /// The code of each command in the transaction, in order.
    pub fn commands(&self) -> impl Iterator<Item = u8> {
        self.items.iter().filter_map(|&(_, item)| match item {
            TransactionItem::Command(code) => Some(code),
            _ => None,
        })
    }

    /// The nibbles that the transaction wrote, or `None` if it wrote none.
    pub fn written(&self) -> Option<Run> {
        self.run(|item| match item {
            TransactionItem::Write { nibble, .. } => Some(nibble),
            _ => None,
        })
    }

    /// The nibbles that the transaction read, as they appeared on DATA, or `None` if it read none.
    pub fn read(&self) -> Option<Run> {
        self.run(|item| match item {
            TransactionItem::Read { nibble, .. } => Some(nibble),
            _ => None,
        })
    }

    fn run(&self, nibble_of: impl Fn(TransactionItem) -> Option<u8>) -> Option<Run> {
        let nibbles = self.items.iter().filter_map(|&(_, item)| nibble_of(item));
        let ram: String =
            nibbles.filter_map(|nibble| char::from_digit(nibble.into(), 16)).collect();
        self.address.filter(|_| !ram.is_empty()).map(|address| Run { address, ram })
    }

    /// The names of the rules that the transaction broke, such as `wr_low`.
    pub fn broken_rules(&self) -> impl Iterator<Item = &'static str> {
        let broken = |&&rule: &&Rule| self.breaches.iter().any(|breach| breach.rule == rule);
        let timing = Rule::ALL.iter().filter(broken).map(|rule| rule.name());
        timing.chain(self.contention.map(|_| CONTENTION))
    }

    /// Whether the transaction would be whole if one of its first three bits were removed, or if
    /// one were added there.
    pub(crate) fn is_whole_but_for_one_id_bit(&self) -> bool {
        let bits: Vec<bool> = self.bits.iter().map(|&(_, bit)| bit).collect();
        let is_whole = |bits: Vec<bool>| {
            let mut interface = Interface::default();
            let actions = bits.into_iter().filter_map(|bit| interface.step(BusEdge::WrRise, bit));
            let items =
                actions.filter(|it| matches!(it, Action::Command(_) | Action::Write { .. }));
            items.count() > 0 && interface.spare_bits() == 0
        };
        (0..bits.len().min(ID_BITS as usize)).any(|at| {
            let (before, after) = bits.split_at(at);
            is_whole([before, &after[1..]].concat())
                || [true, false].into_iter().any(|bit| is_whole([before, &[bit], after].concat()))
        })
    }

    pub(crate) fn command_name(&self, code: u8) -> &'static str {
        decode(code, self.family).map_or("unknown", |command| command.name())
    }

    /// Writes what the transaction carried, without its time and its faults.
    pub(crate) fn content(&self, f: &mut impl fmt::Write) -> fmt::Result {
        write!(f, "{:7}", self.kind())?;
        for (index, code) in self.commands().enumerate() {
            let comma = if index == 0 { " " } else { "," };
            write!(f, "{comma} {} ({code:02x})", self.command_name(code))?;
        }
        match (self.read(), self.written()) {
            (Some(old), Some(new)) => write!(f, "  {} to {}", old.ram, new.ram)?,
            (Some(run), None) | (None, Some(run)) => write!(f, "  {}", run.ram)?,
            (None, None) if self.items.is_empty() => f.write_str("  nothing")?,
            (None, None) => {}
        }
        if let Some(first) = self.address {
            write!(f, " at {}", AddressLabel(first, self.family))?;
            if let Some(&(
                _,
                TransactionItem::Write { address, .. } | TransactionItem::Read { address, .. },
            )) = self.items.last()
                && address != first
            {
                write!(f, " to {}", AddressLabel(address, self.family))?;
            }
        }
        if let (Kind::Ignored, Some(id)) = (self.kind(), self.id) {
            write!(f, " under ID {id:03b}")?;
        }
        Ok(())
    }

    /// Writes the content, and how many items were not listed and how many bits were spare.
    pub(crate) fn describe(&self, f: &mut impl fmt::Write) -> fmt::Result {
        self.content(f)?;
        if self.unlisted > 0 {
            write!(f, ", and {} more", self.unlisted)?;
        }
        match self.spare_bits {
            0 => Ok(()),
            1 => f.write_str(", 1 spare bit"),
            bits => write!(f, ", {bits} spare bits"),
        }
    }
}

impl fmt::Display for Transaction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:#}  ", self.start.stamp())?;
        self.describe(f)?;
        let mut separators = std::iter::successors(Some("  ! "), |_| Some(", "));
        self.broken_rules()
            .zip(&mut separators)
            .try_for_each(|(rule, lead)| write!(f, "{lead}{rule}"))
    }
}

/// Prints a RAM address with the outputs that it drives, as in `2 (SEG2 COM0-3)`.
pub(crate) struct AddressLabel(pub u8, pub Family);

impl fmt::Display for AddressLabel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self(address, family) = *self;
        if address >= family.nibbles() {
            return write!(f, "{address} (past the RAM)");
        }
        let cell = Cell { address, bit: 0 };
        write!(
            f,
            "{address} (SEG{} COM{}-{})",
            cell.seg(family),
            cell.com(family),
            cell.com(family) + 3
        )
    }
}
