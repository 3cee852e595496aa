//! What the user chose about a check and its reports.

use ht162x_panel::panel::Panel;
use ht162x_spec::Chip;

use crate::Time;

/// Which transactions a report lists.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Listing {
    /// None.
    Quiet,
    /// JSON lists every transaction. Text has one line for each run of repeats, and with a settle
    /// time it lists none.
    Brief,
    /// Every one.
    All,
}

/// How a capture is to be checked.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options<'a> {
    /// Whose limits and commands apply.
    pub chip: Chip,
    /// The glass on it.
    pub panel: Option<&'a Panel>,
    /// The analyser's resolution, in place of the capture's own.
    pub sample_period: Option<Time>,
    /// How long an image of the RAM must last in order to be reported.
    pub settle: Option<Time>,
    /// How often the present reading is repeated, with the time since the last transaction.
    pub heartbeat: Option<Time>,
    /// Which transactions are listed.
    pub listing: Listing,
    /// What the report calls the capture.
    pub source: String,
}

impl Options<'_> {
    /// For this chip, with no panel.
    pub fn new(chip: Chip) -> Self {
        Self {
            chip,
            panel: None,
            sample_period: None,
            settle: None,
            heartbeat: None,
            listing: Listing::Brief,
            source: "the capture".into(),
        }
    }

    /// Whether a report lists what the glass showed on the way, and not only at the end.
    pub(crate) fn follows_the_glass(&self) -> bool {
        self.panel.is_some() || self.settle.is_some() || self.heartbeat.is_some()
    }
}
