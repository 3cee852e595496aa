//! The status report that a board sends to the host.

use alloc::vec::Vec;

use super::MAX_LANES;
use crate::Hertz;

/// The boards that a report can name, numbered from 1.
pub const BOARDS: &[&str] = &["cu", "cu-v2", "icebreaker", "icestick"];

/// The set of features that a board's design has. Each constant is one feature.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Features(u16);

impl Features {
    /// Nothing.
    pub const NONE: Self = Self(0);
    /// It drives chips: it takes frames, commands and reads.
    pub const DRIVE: Self = Self(1);
    /// It can refresh the chips by itself.
    pub const REFRESH: Self = Self(2);
    /// It answers [`PEEK`](super::kind::PEEK), and says [`REFUSED`](super::kind::REFUSED) to what it cannot do.
    pub const PEEK: Self = Self(4);
    /// It follows the host to any rate from 115200 baud to an eighth of its clock.
    pub const ANY_RATE: Self = Self(8);
    /// It takes a [`LaneFrame`](super::Request::LaneFrame).
    pub const ONE_LANE: Self = Self(16);
    /// Its chips are not real: what it reads comes from slaves inside the FPGA.
    pub const LOOPBACK: Self = Self(32);
    /// It listens to another product's bus, and gives [`Picture`](super::Picture)s of the RAM.
    pub const LISTEN: Self = Self(64);
    /// The features of an old board, whose report does not list any.
    pub const UNSTATED: Self = Self::DRIVE.and(Self::REFRESH);

    /// The union of the two sets.
    #[must_use]
    pub const fn and(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    /// This set if `condition` is true, and otherwise the empty set.
    #[must_use]
    pub const fn when(self, condition: bool) -> Self {
        if condition { self } else { Self::NONE }
    }

    /// Whether this set includes every feature of `other`.
    pub const fn has(self, other: Self) -> bool {
        self.0 & other.0 == other.0
    }

    /// The set as the 16-bit word that a report holds.
    pub const fn word(self) -> u16 {
        self.0
    }
}

/// A board's status report: how its design was built, and what it has counted since its reset.
/// Counts wrap at 65,536.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Report {
    /// The nonce of the request that this report answers.
    pub nonce: u16,
    /// The number of lanes.
    pub lanes: usize,
    /// The size of the board's request buffer, in bytes.
    pub buffer: usize,
    /// The frequency at which the design runs.
    pub clock: Hertz,
    /// Packets dropped as damaged.
    pub crc_errors: u16,
    /// Bytes with no stop bit.
    pub framing_errors: u16,
    /// Packets dropped for lack of room.
    pub overflows: u16,
    /// Falling edges on each lane's IRQ pin.
    pub irqs: Vec<u16>,
    /// The design's features.
    pub features: Features,
    /// The nonce of the latest hello, which shows whether another host has connected since. None on
    /// an old board.
    pub owner: Option<u16>,
    /// Whether the refresh is on. None on an old board.
    pub refreshing: Option<bool>,
    /// The name of the board that the design was built for, if the report has it.
    pub board: Option<&'static str>,
}

impl Report {
    /// The link version in a report's body: its first word, in every version.
    pub fn version(body: &[u8]) -> Option<u16> {
        body.first_chunk().copied().map(u16::from_le_bytes)
    }

    /// Decodes a reply's body. Returns None if it is too short, or its number of lanes is
    /// impossible.
    pub fn decode(body: &[u8]) -> Option<Self> {
        let words: Vec<u16> = body.as_chunks().0.iter().copied().map(u16::from_le_bytes).collect();
        let (&[_, nonce, lanes, buffer, low, high], counts) = words.split_first_chunk()?;
        let (&[crc_errors, framing_errors, overflows], irqs) = counts.split_first_chunk()?;
        let lanes = Some(usize::from(lanes)).filter(|lanes| (1..=MAX_LANES).contains(lanes))?;
        let (irqs, further) = irqs.split_at_checked(lanes)?;
        let further = further.first_chunk().copied();
        Some(Self {
            nonce,
            lanes,
            buffer: buffer.into(),
            clock: Hertz(u32::from(high) << 16 | u32::from(low)),
            crc_errors,
            framing_errors,
            overflows,
            irqs: irqs.into(),
            features: further.map_or(Features::UNSTATED, |[features, _, _]| Features(features)),
            owner: further.map(|[_, owner, _]| owner),
            refreshing: further.map(|[_, _, state]| state & 1 == 1),
            board: further.and_then(|[_, _, state]| {
                BOARDS.get(usize::from(state >> 8).checked_sub(1)?).copied()
            }),
        })
    }
}
