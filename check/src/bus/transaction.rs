//! One CS-low period, decoded.

use std::fmt;

use ht162x_spec::bus::{ID_BITS, ID_COMMAND, ID_READ, ID_WRITE};
use ht162x_spec::{Cell, Family, Rule};
use serde::Serialize;

use crate::Time;
use crate::chip::interface::{Action, Edge, Interface, decode};

/// How many commands and nibbles of one transaction are listed. The chip takes them all.
pub(crate) const MOST_ITEMS: usize = 1 << 16;

/// How many bits of one transaction are kept, in order to work out what the driver meant. A write
/// of a 1622's whole RAM has fewer.
pub(crate) const MOST_BITS: usize = 512;

/// The name of the one rule that is not a time.
pub(crate) const CONTENTION: &str = "contention";

/// The kind of a transaction, which its ID decides.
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
    /// Any other ID, or too few bits for one.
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

/// Nibbles at successive addresses.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Run {
    /// The address of the first nibble.
    pub address: u8,
    /// A HEX digit for each nibble.
    pub ram: String,
}

/// A whole command or nibble.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Item {
    Command(u8),
    Write { address: u8, nibble: u8 },
    Read { address: u8, nibble: u8, stored: Option<u8> },
}

/// A time that was too short, at the edge that ended it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Breach {
    pub rule: Rule,
    pub time: Time,
    pub measured: Time,
}

/// One CS-low period in which a clock rose. It prints as one line.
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
    pub(crate) items: Vec<(Time, Item)>,
    /// How many more there were than are listed.
    pub(crate) unlisted: u64,
    /// The first rises of WR, each with the level of DATA.
    pub(crate) bits: Vec<(Time, bool)>,
    /// The bits at the end that completed nothing.
    pub(crate) spare_bits: u32,
    /// The chip drove DATA.
    pub(crate) answered: bool,
    pub(crate) rd_low_at_wr: Option<Time>,
    pub(crate) contention: Option<Time>,
    pub(crate) breaches: Vec<Breach>,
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

    pub(crate) fn add(&mut self, time: Time, item: Item) {
        if self.items.len() < MOST_ITEMS {
            self.items.push((time, item));
        } else {
            self.unlisted += 1;
        }
    }

    /// The kind that its ID gives it.
    pub fn kind(&self) -> Kind {
        match self.id {
            Some(ID_COMMAND) => Kind::Command,
            Some(ID_WRITE) if self.answered => Kind::ReadModifyWrite,
            Some(ID_WRITE) => Kind::Write,
            Some(ID_READ) => Kind::Read,
            _ => Kind::Ignored,
        }
    }

    /// The codes of its commands.
    pub fn commands(&self) -> impl Iterator<Item = u8> {
        self.items.iter().filter_map(|&(_, item)| match item {
            Item::Command(code) => Some(code),
            _ => None,
        })
    }

    /// The nibbles that it wrote, if any.
    pub fn written(&self) -> Option<Run> {
        self.run(|item| match item {
            Item::Write { nibble, .. } => Some(nibble),
            _ => None,
        })
    }

    /// The nibbles that it read, as DATA showed them, if any.
    pub fn read(&self) -> Option<Run> {
        self.run(|item| match item {
            Item::Read { nibble, .. } => Some(nibble),
            _ => None,
        })
    }

    fn run(&self, nibble_of: impl Fn(Item) -> Option<u8>) -> Option<Run> {
        let nibbles = self.items.iter().filter_map(|&(_, item)| nibble_of(item));
        let ram: String =
            nibbles.filter_map(|nibble| char::from_digit(nibble.into(), 16)).collect();
        self.address.filter(|_| !ram.is_empty()).map(|address| Run { address, ram })
    }

    /// The names of the rules that it broke.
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
            let actions = bits.into_iter().filter_map(|bit| interface.step(Edge::WrRise, bit));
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
            if let Some(&(_, Item::Write { address, .. } | Item::Read { address, .. })) =
                self.items.last()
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

/// An address, printed with the outputs that it drives.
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
