//! Which channels were taken as the pins, and why.

use std::fmt;

use serde::Serialize;

/// One of the bus's four pins. RD comes last, because it is the one that may be absent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BusPin {
    Cs,
    Wr,
    Data,
    Rd,
}

impl BusPin {
    pub const ALL: [Self; 4] = [Self::Cs, Self::Wr, Self::Data, Self::Rd];
    pub const REQUIRED: [Self; 3] = [Self::Cs, Self::Wr, Self::Data];

    pub fn name(self) -> &'static str {
        ["CS", "WR", "DATA", "RD"][self as usize]
    }
}

/// The channels that are read as the four pins. It prints as one line of a report.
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

impl Pins {
    pub(crate) fn get(&self, pin: BusPin) -> Option<&Chosen> {
        match pin {
            BusPin::Cs => Some(&self.cs),
            BusPin::Wr => Some(&self.wr),
            BusPin::Data => Some(&self.data),
            BusPin::Rd => self.rd.as_ref(),
        }
    }
}

/// The channel that was chosen for one pin, and how it was chosen.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Chosen {
    /// The channel's name, safe to print. Its scopes come first if the file has more than one.
    pub channel: String,
    /// How the channel was found.
    pub found: Found,
    /// Whether the channel is read upside down. It is serialised only when it is true.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub inverted: bool,
}

/// The voltage at which a pin rests when it is high.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct HighLevel {
    /// `CS`, `WR`, `RD` or `DATA`.
    pub pin: &'static str,
    /// The voltage, measured against the oscilloscope's ground.
    pub millivolts: i32,
}

/// How the channel for a pin was found.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Found {
    /// The selection names the channel.
    ByUser,
    /// The channel has one of the pin's usual names.
    ByName,
    /// The channel behaves as the pin does.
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
    /// `CS = D0 inverted (from --pins); WR = D1, DATA = D3 (from the traffic); no RD`
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let pins = [BusPin::Cs, BusPin::Wr, BusPin::Rd, BusPin::Data].into_iter();
        let pins: Vec<_> = pins.filter_map(|pin| Some((pin, self.get(pin)?))).collect();
        let describe = |(pin, chosen): &(BusPin, &Chosen)| {
            let inverted = if chosen.inverted { " inverted" } else { "" };
            format!("{} = {}{inverted}", pin.name(), chosen.channel)
        };
        let mut clauses = Vec::new();
        for run in pins.chunk_by(|a, b| a.1.found == b.1.found) {
            let pairs: Vec<_> = run.iter().map(describe).collect();
            clauses.push(format!("{} ({})", pairs.join(", "), run[0].1.found));
        }
        clauses.extend(self.rd.is_none().then(|| "no RD".to_owned()));
        f.write_str(&clauses.join("; "))
    }
}
