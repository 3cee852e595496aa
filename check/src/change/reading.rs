//! What a panel showed, each time that changed.

use std::fmt;

use ht162x_panel::panel::{self, Panel};
use ht162x_panel::settle::{SettledValue, Settler};
use ht162x_spec::Ram;
use serde::{Serialize, Serializer};

use super::marks::{LineKeys, Marks};
use crate::Time;
use crate::checker::Checker;
use crate::chip::Dark;

/// What a panel showed from some time on. It prints as one line.
///
/// It adds the time and the state of the glass to a [`panel::Reading`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reading {
    /// The end of the transaction that brought it about.
    pub time: Time,
    /// What the panel shows, or would show if it were not dark.
    pub text: String,
    /// Why the panel is dark, if it is.
    pub dark: Option<Dark>,
    /// The same as `text`, in its parts.
    pub shown: panel::Reading,
    /// The scanned RAM, from which the panel can be drawn.
    pub image: Ram,
    /// False if the reading is not known to have lasted the settle time.
    pub settled: bool,
    /// With heartbeats, the time since the last transaction.
    pub silent: Option<Time>,
    pub(super) is_heartbeat: bool,
}

impl Reading {
    pub(super) fn new(time: Time, shown: panel::Reading, image: Ram) -> Self {
        let text = shown.to_string();
        Self {
            time,
            text,
            dark: None,
            shown,
            image,
            settled: true,
            silent: None,
            is_heartbeat: false,
        }
    }

    pub(super) fn marks(&self) -> Marks<'_> {
        let heartbeat = self.silent.filter(|_| self.is_heartbeat);
        Marks {
            dark: self.dark,
            settled: self.settled,
            doubt: self.shown.doubt.as_ref(),
            heartbeat,
        }
    }
}

impl fmt::Display for Reading {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:#}  shows    \"{}\"{}", self.time.stamp(), self.text, self.marks())
    }
}

impl Serialize for Reading {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        LineKeys::new(self.time, Some(&self.shown), self.marks(), self.silent).serialize(serializer)
    }
}

/// Two readings are the same if their texts are, and both are sure or neither is.
type ReadingKey = (String, bool);

/// Follows a chip, and reports what a panel on it shows.
///
/// After each transaction, first ask what had [`settled`](Self::settled) before it, and then let it
/// [`look`](Self::look) at the checker.
pub struct Readings<'a> {
    panel: &'a Panel,
    /// The last image, which need not be read again.
    seen: Option<Ram>,
    dark: Option<Dark>,
    settler: Settler<ReadingKey, Reading, ()>,
    reported: Option<Reading>,
}

impl<'a> Readings<'a> {
    /// Leaves out the readings that last less than `settle`, such as those of a driver that writes
    /// its digits one by one.
    pub fn new(panel: &'a Panel, settle: Time) -> Self {
        Self { panel, seen: None, dark: None, settler: Settler::new(settle.into()), reported: None }
    }

    /// Takes the checker's glass as it is from `now`.
    pub fn look(&mut self, now: Time, checker: &Checker) {
        self.see(now, checker.image(), checker.glass().err());
    }

    pub(super) fn see(&mut self, now: Time, image: Ram, dark: Option<Dark>) {
        self.dark = dark;
        self.settler.set_dark(now.into(), dark.map(drop));
        if image != Ram::unknown(image.family()) && self.seen.replace(image) != Some(image) {
            let reading = Reading::new(now, self.panel.read(&image), image);
            self.settler.set(now.into(), (reading.text.clone(), reading.shown.is_sure()), reading);
        }
    }

    /// The latest reading, if it is new and has lasted long enough by `now`. To get the last
    /// reading of a waveform however brief it was, ask with [`Time::MAX`].
    pub fn settled(&mut self, now: Time) -> Option<&Reading> {
        let held = self.settler.settled(now.into())?;
        Some(self.reported.insert(self.reading(held)))
    }

    pub(super) fn unsettled(&mut self) -> Option<Reading> {
        self.settler.unsettled().map(|held| self.reading(held))
    }

    pub(super) fn is_steady(&self) -> bool {
        self.settler.is_steady()
    }

    fn reading(&self, held: SettledValue<ReadingKey, Reading, ()>) -> Reading {
        Reading { time: held.since.into(), dark: self.dark, ..held.value }
    }
}
