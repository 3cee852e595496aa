//! What a line says about an image, apart from its content.

use std::fmt;

use ht162x_panel::panel::{self, Uncertainty};
use serde::Serialize;

use crate::Time;
use crate::chip::Dark;

/// The warnings that go with an image or a reading. They print as the end of a line of text, such
/// as `, not settled`, and as nothing if all is well.
#[derive(Clone, Copy)]
pub struct Marks<'a> {
    pub dark: Option<Dark>,
    pub settled: bool,
    pub doubt: Option<&'a Uncertainty>,
    /// The time since the last transaction, if the line is a heartbeat.
    pub heartbeat: Option<Time>,
}

impl fmt::Display for Marks<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(dark) = self.dark {
            write!(f, ", but is dark: {}", dark.reason())?;
        }
        if !self.settled {
            f.write_str(", not settled")?;
        }
        if let Some(silent) = self.heartbeat {
            write!(f, ", no transaction for {} ms", milliseconds(silent))?;
        }
        self.doubt.map_or(Ok(()), |doubt| write!(f, ", not sure: {doubt}"))
    }
}

fn milliseconds(time: Time) -> u64 {
    time.ns() / 1_000_000
}

/// The keys of an image or a reading in JSON.
#[derive(Serialize)]
pub struct LineKeys<'a> {
    time_ns: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ram: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    text: Option<String>,
    #[serde(flatten)]
    shown: Option<&'a panel::Reading>,
    dark: Option<String>,
    settled: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    silent_ms: Option<u64>,
}

impl<'a> LineKeys<'a> {
    pub fn new(
        time: Time,
        shown: Option<&'a panel::Reading>,
        marks: Marks,
        silent: Option<Time>,
    ) -> Self {
        Self {
            time_ns: time.ns(),
            ram: None,
            text: shown.map(ToString::to_string),
            shown,
            dark: marks.dark.map(|dark| dark.to_string()),
            settled: marks.settled,
            silent_ms: silent.map(milliseconds),
        }
    }
}
