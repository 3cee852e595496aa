//! The snapshot that a listening board sends to the host.

use core::time::Duration;

use crate::bus::ADDRESSES;
use crate::{Cycles, Family, Ram};

/// A snapshot from a listening board: the RAM that another product has written, and statistics of
/// its bus. Below, the *image* is the RAM together with whether SYS DIS and LCD OFF are in force.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Picture {
    /// The RAM. Addresses that were never written are unknown.
    pub ram: Ram,
    /// The snapshot's sequence number, modulo 256.
    pub number: u8,
    /// The time since the image last changed. It stops at 6.5 s.
    pub age: Duration,
    /// How long the previous snapshot's image lasted, or has lasted so far if it is still there.
    pub lasted: Duration,
    /// The image has not changed since the previous snapshot.
    pub unchanged: bool,
    /// How many transactions have ended. It wraps.
    pub transactions: u16,
    /// The shortest low phase of WR within a transaction, since the last request with `afresh` set.
    pub wr_low: Option<Cycles>,
    /// The shortest high phase of WR, measured like `wr_low`.
    pub wr_high: Option<Cycles>,
    /// The image changed while the picture was taken, so the chip may never have held `ram`.
    pub torn: bool,
    /// The transaction that last changed the image has not ended.
    pub unfinished: bool,
    /// SYS DIS was seen, and is in force.
    pub stopped: bool,
    /// LCD OFF was seen, and is in force.
    pub blanked: bool,
    /// CS has changed level since the last request with `afresh` set.
    pub cs_moved: bool,
    /// WR has changed level since the last request with `afresh` set.
    pub wr_moved: bool,
    /// Since the last request with `afresh` set, CS has once been high for under four cycles.
    /// Another such pulse may have been missed.
    pub cs_hurried: bool,
    /// Since the last request with `afresh` set, the board has ignored a pulse on CS or WR as
    /// ringing. Older bitstreams have no such filter.
    pub ringing: bool,
    /// The age of the RAM alone, whatever the switches did. Older bitstreams do not measure it.
    pub ram_age: Option<RamAge>,
    /// An address past the RAM of the chosen family was written.
    pub past_ram: bool,
}

/// The timing fields of a [`Picture`], measured for the RAM alone. SYS DIS and LCD OFF do not
/// affect them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "each is as the field of the same name in `Picture`")]
pub struct RamAge {
    pub age: Duration,
    pub lasted: Duration,
    pub torn: bool,
    pub unchanged: bool,
}

impl Picture {
    /// The unit in which the board measures ages.
    pub const TICK: Duration = Duration::from_micros(100);

    /// Decodes a reply's body, for a chip of this family. Returns None if it is too short.
    pub fn decode(body: &[u8], family: Family) -> Option<Self> {
        let (entries, facts) = body.split_first_chunk::<ADDRESSES>()?;
        let (first_words, more_words) = facts.as_chunks().0.split_first_chunk()?;
        let [number, age, lasted, transactions, wr_low, wr_high, flags] =
            first_words.map(u16::from_le_bytes);
        let ram_age = more_words.first_chunk().map(|words| {
            let [age, lasted, flags] = words.map(u16::from_le_bytes);
            let [age, lasted] = [age, lasted].map(|ticks| Self::TICK * ticks.into());
            RamAge { age, lasted, torn: flags & 1 != 0, unchanged: flags & 2 != 0 }
        });
        let mut ram = Ram::unknown(family);
        let written = (0..).zip(entries).filter(|(_, entry)| *entry & 0x10 != 0);
        let past_ram = written.clone().any(|(address, _)| address >= family.nibbles());
        written.for_each(|(address, entry)| ram.set(address, entry & 0xf));
        let phase = |cycles: u16| (cycles != u16::MAX).then_some(Cycles(cycles.into()));
        let [torn, unfinished, stopped, blanked, cs_moved, wr_moved, unchanged, cs_hurried] =
            core::array::from_fn(|bit| flags >> bit & 1 == 1);
        Some(Self {
            ram,
            number: number as u8,
            age: Self::TICK * age.into(),
            lasted: Self::TICK * lasted.into(),
            unchanged,
            transactions,
            wr_low: phase(wr_low),
            wr_high: phase(wr_high),
            torn,
            unfinished,
            stopped,
            blanked,
            cs_moved,
            wr_moved,
            cs_hurried,
            ringing: flags >> 8 & 1 == 1,
            ram_age,
            past_ram,
        })
    }
}
