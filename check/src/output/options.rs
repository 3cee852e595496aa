//! What the user chose about a check and its reports.

use ht162x_panel::panel::Panel;
use ht162x_spec::{Chip, parse_hertz};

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

/// Parses a settle time in milliseconds. The error says what to give.
#[doc(hidden)]
pub fn parse_settle(text: &str) -> Result<Time, &'static str> {
    let ms = text.parse().ok().filter(|ms: &f64| (0.0..=1e6).contains(ms));
    Ok(Time::from_ps((ms.ok_or("give milliseconds, from 0 to 1000000")? * 1e9) as u64))
}

/// Parses a rate such as `24MHz`, `4 MS/s`, `500k` or `1e6`, and returns its period. The error says
/// what to give.
#[doc(hidden)]
pub fn parse_sample_rate(text: &str) -> Result<Time, &'static str> {
    // Any slower, and no bus could be followed: the unit was forgotten.
    let hertz = parse_hertz(text).filter(|hertz| (1e3..=1e12).contains(hertz));
    let hertz = hertz.ok_or("give a rate from 1kHz to 1000GHz, such as 24MHz")?;
    Ok(Time::from_ps((1e12 / hertz).round() as u64))
}
