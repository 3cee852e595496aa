//! What a board that listens has seen.

use core::time::Duration;

use crate::bus::ADDRESSES;
use crate::{Cycles, Family, Ram};

/// The RAM that another product has written, and facts about its bus. The *image* is the RAM with
/// the two switches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Picture {
    /// The addresses that were ever written.
    pub ram: Ram,
    /// How many pictures came before it. It wraps.
    pub number: u8,
    /// The time since the image last changed. It stops at 6.5 s.
    pub age: Duration,
    /// The age that the image of the picture before has reached, or had when it changed.
    pub lasted: Duration,
    /// It has not changed.
    pub unchanged: bool,
    /// How many transactions have ended. It wraps.
    pub transactions: u16,
    /// The shortest that WR was low within a transaction, since a picture was asked for `afresh`.
    pub wr_low: Option<Cycles>,
    /// The same for WR high.
    pub wr_high: Option<Cycles>,
    /// The image changed while the picture was taken, so the chip may never have held `ram`.
    pub torn: bool,
    /// The transaction that last changed the image has not ended.
    pub unfinished: bool,
    /// SYS DIS was seen, and is in force.
    pub stopped: bool,
    /// LCD OFF was seen, and is in force.
    pub blanked: bool,
    /// CS has moved since a picture was asked for `afresh`.
    pub cs_moved: bool,
    /// The same for WR.
    pub wr_moved: bool,
    /// Since then, CS has been high for under four cycles, so another such pulse may have been missed.
    pub cs_hurried: bool,
    /// The age of the RAM alone, whatever the switches did. Older bitstreams do not measure it.
    pub ram_age: Option<RamAge>,
    /// An address past the RAM of the chosen family was written.
    pub past_ram: bool,
}

/// Four fields of a [`Picture`] again, which count only changes of the RAM.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "each is as the field of the same name in `Picture`")]
pub struct RamAge {
    pub age: Duration,
    pub lasted: Duration,
    pub torn: bool,
    pub unchanged: bool,
}

impl Picture {
    /// What the board counts times in.
    pub const TICK: Duration = Duration::from_micros(100);

    /// Reads a reply's body, for a chip of this family.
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
            ram_age,
            past_ram,
        })
    }
}
