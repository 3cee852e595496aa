//! Which channels were taken as the pins, and why.

use std::fmt;

use serde::Serialize;

/// In the order of their slots in a moment: the one that may be absent is last.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pin {
    Cs,
    Wr,
    Data,
    Rd,
}

impl Pin {
    pub const ALL: [Self; 4] = [Self::Cs, Self::Wr, Self::Data, Self::Rd];
    pub const REQUIRED: [Self; 3] = [Self::Cs, Self::Wr, Self::Data];

    pub fn name(self) -> &'static str {
        ["CS", "WR", "DATA", "RD"][self as usize]
    }
}

/// The channels that are read as the bus.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Pins {
    /// Chip select.
    pub cs: Chosen,
    /// The write clock.
    pub wr: Chosen,
    /// The read clock, if it was recorded and could be recognised.
    pub rd: Option<Chosen>,
    /// The data line.
    pub data: Chosen,
}

/// The channel for one pin.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Chosen {
    /// Its name, safe to print. Its scopes come first where the file has more than one.
    pub channel: String,
    /// Why it was taken.
    pub found: Found,
}

/// The voltage at which a pin rests when it is high.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct HighLevel {
    /// `CS`, `WR`, `RD` or `DATA`.
    pub pin: &'static str,
    /// Against the oscilloscope's ground.
    pub millivolts: i32,
}

/// How a pin was found.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Found {
    /// The selection names it.
    ByUser,
    /// It has one of the pin's usual names.
    ByName,
    /// It behaves as that pin does.
    FromTraffic,
}

impl fmt::Display for Found {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::ByUser => "from --pins",
            Self::ByName => "by name",
            Self::FromTraffic => "from the traffic",
        })
    }
}

impl fmt::Display for Pins {
    /// `CS = D0 (from --pins); WR = D1, DATA = D3 (from the traffic); no RD`
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rd = self.rd.iter().map(|rd| (Pin::Rd, rd));
        let pins = [(Pin::Cs, &self.cs), (Pin::Wr, &self.wr)].into_iter().chain(rd);
        let pins: Vec<_> = pins.chain([(Pin::Data, &self.data)]).collect();
        let mut clauses = Vec::new();
        for run in pins.chunk_by(|a, b| a.1.found == b.1.found) {
            let pairs =
                run.iter().map(|(pin, chosen)| format!("{} = {}", pin.name(), chosen.channel));
            clauses.push(format!("{} ({})", pairs.collect::<Vec<_>>().join(", "), run[0].1.found));
        }
        clauses.extend(self.rd.is_none().then(|| "no RD".to_owned()));
        f.write_str(&clauses.join("; "))
    }
}
