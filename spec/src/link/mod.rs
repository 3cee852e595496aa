//! The messages between host and board. docs/link.md describes the exchange.

mod picture;
mod report;

use alloc::vec::Vec;

use crate::{Cycles, Family};
pub use picture::{Picture, RamAge};
pub use report::{BOARDS, Features, Report};

/// Changes only if a host and a board of different versions cannot work together.
pub const VERSION: u16 = 1;
/// The most lanes that a board can have.
pub const MAX_LANES: usize = 16;
/// The most packets in flight. It is under half of the 256 request numbers, so a resent packet
/// never looks new.
pub const WINDOW: usize = 127;
/// The rates that boards are built for by default, from the fastest.
pub const BAUDS: [u32; 2] = [4_000_000, 1_000_000];
/// The slowest rate at which the host's time limits hold.
pub const SLOWEST_BAUD: u32 = 115_200;

/// A zero byte at this rate is a break to every board. After two breaks, a board that follows its
/// host measures the rate on the next byte, which must be a zero.
pub const BREAK_BAUD: u32 = 38_400;

/// How often the refresh sends the set-up and the RAM again.
pub const REFRESH_PERIOD: core::time::Duration = core::time::Duration::from_millis(500);

/// Ends every packet, and appears nowhere else.
pub const DELIMITER: u8 = 0;
/// The length of a request's header.
pub const HEADER_BYTES: usize = 6;
/// The length of the check that ends a packet's contents.
pub const CRC_BYTES: usize = 4;
/// The CRC of each packet. A 16-bit CRC would let one damaged packet in 65,536 through.
pub const CRC: &crc::Algorithm<u32> = &crc::CRC_32_ISO_HDLC;

/// The first byte of a request, which its reply repeats.
pub mod kind {
    /// Starts a connection, and asks for a [`Report`](super::Report). The packet's number is
    /// ignored.
    pub const HELLO: u8 = 1;
    /// Asks for a [`Report`](super::Report).
    pub const STATUS: u8 = 2;
    /// Waits until the bus is idle.
    pub const SYNC: u8 = 3;
    /// Sets the WR and RD half-periods.
    pub const TIMING: u8 = 4;
    /// Sets the size of the RAM, and the idle-time refresh.
    pub const GLASS: u8 = 5;
    /// Stores nibbles, and writes those that changed.
    pub const FRAME: u8 = 6;
    /// Stores nibbles, and writes the whole RAM.
    pub const REPAINT: u8 = 7;
    /// Sends commands.
    pub const COMMANDS: u8 = 8;
    /// Reads nibbles.
    pub const READ: u8 = 9;
    /// Sets or clears bits of one nibble, by read-modify-write.
    pub const MODIFY: u8 = 10;
    /// Stores a nibble that the chip already has.
    pub const NOTE: u8 = 11;
    /// Asks for a [`Report`](super::Report) without starting a connection or using a number. Only a
    /// board with [`Features::PEEK`](super::Features::PEEK) supports it.
    pub const PEEK: u8 = 12;
    /// Asks a board that listens for a [`Picture`](super::Picture).
    pub const PICTURE: u8 = 13;

    /// Reply: the request was not the next in number, and was not carried out.
    pub const SKIPPED: u8 = 0x80;
    /// Reply: the board has had no hello since it was reset.
    pub const RESET: u8 = 0x81;
    /// From a virtual board, unasked: it is still computing.
    pub const BUSY: u8 = 0x82;
    /// Reply: the request's kind is unknown, or a field is out of range. It has used up its
    /// number, and has done nothing.
    pub const REFUSED: u8 = 0x83;
}

/// A request from the host to the board. [`kind`] says what each does. In `lanes`, bit n selects
/// lane n.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "`kind` describes each, and docs/link.md the fields")]
pub enum Request {
    Hello { nonce: u16 },
    Status,
    Sync,
    Timing { wr_half: Cycles, rd_half: Cycles },
    Glass { last: u8, refresh: bool },
    Frame { first: u8, last: u8, nibbles: Vec<u8>, repaint: bool },
    Commands { lanes: u16, codes: Vec<u8> },
    Read { lanes: u16, first: u8, last: u8 },
    Modify { lanes: u16, address: u8, mask: u8, lit: bool },
    Note { lane: u8, address: u8, nibble: u8 },
    Peek { nonce: u16, trial: bool, padding: Vec<u8> },
    LaneFrame { lane: u8, first: u8, last: u8, nibbles: Vec<u8>, repaint: bool },
    Picture { afresh: bool, family: Family },
}

impl Request {
    /// Encodes the request as a packet with this sequence number, ready to be written to the UART.
    pub fn encode(&self, number: u8) -> Vec<u8> {
        let half = |cycles: Cycles| u16::try_from(cycles.0).unwrap_or(u16::MAX);
        let (kind, word, pair) = match *self {
            Self::Hello { nonce } => (kind::HELLO, nonce, [0, 0]),
            Self::Status => (kind::STATUS, 0, [0, 0]),
            Self::Sync => (kind::SYNC, 0, [0, 0]),
            Self::Timing { wr_half, rd_half } => {
                (kind::TIMING, half(wr_half), half(rd_half).to_le_bytes())
            }
            Self::Glass { last, refresh } => (kind::GLASS, refresh.into(), [0, last]),
            Self::Frame { first, last, repaint, .. } => {
                (if repaint { kind::REPAINT } else { kind::FRAME }, 0, [first, last])
            }
            Self::LaneFrame { lane, first, last, repaint, .. } => {
                let word = u16::from_le_bytes([lane, 1]);
                (if repaint { kind::REPAINT } else { kind::FRAME }, word, [first, last])
            }
            Self::Picture { afresh, family } => {
                let is_1621 = u16::from(family == Family::Ht1621);
                (kind::PICTURE, u16::from(afresh) | is_1621 << 1, [0, 0])
            }
            Self::Commands { lanes, .. } => (kind::COMMANDS, lanes, [0, 0]),
            Self::Read { lanes, first, last } => (kind::READ, lanes, [first, last]),
            Self::Modify { lanes, address, mask, lit } => {
                (kind::MODIFY, lanes, [address, pack(&[lit.into(), mask])])
            }
            Self::Note { lane, address, nibble } => (kind::NOTE, lane.into(), [address, nibble]),
            Self::Peek { nonce, trial, .. } => (kind::PEEK, nonce, [trial.into(), 0]),
        };
        let mut contents = [[kind, number], word.to_le_bytes(), pair].concat();
        match self {
            Self::Frame { nibbles, .. } | Self::LaneFrame { nibbles, .. } => {
                contents.extend(nibbles.chunks(2).map(pack))
            }
            Self::Commands { codes, .. } => contents.extend(codes),
            Self::Peek { padding, .. } => contents.extend(padding),
            _ => {}
        }
        seal(contents)
    }
}

/// One or two nibbles as a byte, the first in its low half.
fn pack(nibbles: &[u8]) -> u8 {
    nibbles.iter().rev().fold(0, |byte, nibble| byte << 4 | nibble & 0xf)
}

/// Adds the CRC, encodes with COBS and ends with the delimiter.
fn seal(mut contents: Vec<u8>) -> Vec<u8> {
    contents.extend(CHECK.checksum(&contents).to_le_bytes());
    let mut packet = cobs::encode_vec(&contents);
    packet.push(DELIMITER);
    packet
}

static CHECK: crc::Crc<u32> = crc::Crc::<u32>::new(CRC);

/// The board's reply to a request. Each undamaged request gets one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reply {
    /// One of [`kind`].
    pub kind: u8,
    /// The number that the board expects next. All before it were carried out.
    pub next: u8,
    /// A [`Report`], the nibbles that were read, or nothing.
    pub body: Vec<u8>,
}

impl Reply {
    /// The greatest length of an encoded reply, in bytes.
    pub const LONGEST: usize = 1024;

    /// Reads the bytes between two delimiters. `None` if they are damaged.
    pub fn decode(packet: &[u8]) -> Option<Self> {
        let contents = cobs::decode_vec(packet).ok()?;
        let (checked, crc) = contents.split_last_chunk::<CRC_BYTES>()?;
        let (&[kind, next], body) = checked.split_first_chunk()?;
        let whole = CHECK.checksum(checked) == u32::from_le_bytes(*crc);
        whole.then(|| Self { kind, next, body: body.into() })
    }

    /// Encodes the reply as a packet, ready to be written to the UART.
    pub fn encode(&self) -> Vec<u8> {
        seal([&[self.kind, self.next], &self.body[..]].concat())
    }

    /// Takes one nibble from the reply to a read: that of `lane` at the `index`-th address that was
    /// read. `lanes` is the board's number of lanes.
    pub fn nibble(&self, index: usize, lane: usize, lanes: usize) -> Option<u8> {
        let byte = self.body.get(index * lanes.div_ceil(2) + lane / 2)?;
        Some(byte >> (lane % 2 * 4) & 0xf)
    }
}
