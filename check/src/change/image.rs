//! A settled image of the RAM, and how it differs from the one before.

use ht162x_panel::panel;
use ht162x_panel::picture::Style;
use ht162x_spec::{Cell, Ram};
use serde::{Serialize, Serializer};

use super::marks::{LineKeys, Marks};
use crate::Time;
use crate::chip::Dark;

/// A new image of the RAM.
///
/// It serializes as a line of `--jsonl`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Change {
    /// When the RAM came to hold it, or the glass went dark or lit.
    pub time: Time,
    /// The image.
    pub ram: Ram,
    /// The image of the previous change, unless this is the first.
    pub before: Option<Ram>,
    /// What the panel shows with it, or would show if it were not dark.
    pub shown: Option<panel::Reading>,
    /// Why the glass is dark, if it is.
    pub dark: Option<Dark>,
    /// False if the image is not known to have lasted the settle time.
    pub settled: bool,
    /// With heartbeats, the time since the last transaction.
    pub silent: Option<Time>,
    pub(super) is_heartbeat: bool,
}

impl Change {
    /// A settled image on a lit glass, with no image before it.
    pub fn new(time: Time, ram: Ram, shown: Option<panel::Reading>) -> Self {
        Self {
            time,
            ram,
            before: None,
            shown,
            dark: None,
            settled: true,
            silent: None,
            is_heartbeat: false,
        }
    }

    pub(super) fn marks(&self) -> Marks<'_> {
        let doubt = self.shown.as_ref().and_then(|shown| shown.doubt.as_ref());
        let heartbeat = self.silent.filter(|_| self.is_heartbeat);
        Marks { dark: self.dark, settled: self.settled, doubt, heartbeat }
    }

    /// The bits that differ from the image before, each with its new value. A bit that was never
    /// written counts as 0, and the first image has no such bits.
    pub fn bits(&self) -> impl Iterator<Item = (Cell, bool)> {
        let cells = Cell::all(self.ram.family()).map(|cell| (cell, self.ram.is_lit(cell)));
        cells.filter(|&(cell, lit)| self.before.is_some_and(|before| before.is_lit(cell) != lit))
    }

    /// The bits that were set and cleared, such as `+16.1 -17.0`.
    pub(super) fn changed_bits(&self) -> String {
        let bits = self.bits().map(|(cell, lit)| format!("{}{cell}", if lit { '+' } else { '-' }));
        bits.collect::<Vec<_>>().join(" ")
    }

    /// The HEX, in which colour marks the digits that changed.
    pub(super) fn hex(&self, style: Style) -> String {
        let before = self.before.filter(|_| style == Style::Colour).unwrap_or(self.ram).to_string();
        let hex = self.ram.to_string();
        let digits = hex.chars().zip(before.chars());
        digits
            .map(|(new, old)| if new == old { new.into() } else { format!("\x1b[7m{new}\x1b[27m") })
            .collect()
    }
}

impl Serialize for Change {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut keys = LineKeys::new(self.time, self.shown.as_ref(), self.marks(), self.silent);
        keys.ram = Some(self.ram.to_string());
        keys.serialize(serializer)
    }
}
