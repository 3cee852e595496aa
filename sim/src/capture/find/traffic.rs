//! Recognises the pins by what they do. Channels are slots here, and sets of them are bit masks.

use ht162x_spec::bus::{ADDRESS_BITS, ID_BITS, ID_COMMAND, ID_READ, ID_WRITE, NIBBLE_BITS};

use crate::capture::CaptureError;
use crate::capture::source::{Levels, SLOTS, Source, slots};

/// The WR clocks in the shortest transaction, a read.
const HEAD_BITS: u32 = ID_BITS + ADDRESS_BITS;
/// With this many transactions, or nibbles read, the rest of the file is not needed.
const PLENTY: u64 = 256;

/// A guess at CS, WR and DATA.
#[derive(Clone, Copy)]
pub struct Bus {
    pub slots: [usize; 3],
    /// Transactions that were long enough and had a known ID.
    valid: u64,
    /// The channels that were high whenever it was clocked.
    resting: u64,
}

impl Bus {
    /// Whether a weaker guess is as good, or is a second chip rather than a coincidence.
    fn is_rivalled_by(&self, other: &Self) -> bool {
        let takes_turns = other.resting >> self.slots[0] & 1 == 1;
        let shares_nothing = other.slots.iter().all(|slot| !self.slots.contains(slot));
        other.valid == self.valid || takes_turns || shares_nothing && other.valid * 2 > self.valid
    }
}

/// One channel taken as CS and another as WR, with every channel tried as DATA at once.
#[derive(Clone)]
struct Pair {
    clocks: u32,
    /// The channels that were high at each of the ID's clocks.
    id: [u64; ID_BITS as usize],
    transactions: u64,
    valid: [u64; SLOTS],
    resting: u64,
}

impl Pair {
    const NEW: Self =
        Self { clocks: 0, id: [0; 3], transactions: 0, valid: [0; SLOTS], resting: !0 };

    /// Says whether a guess has just gathered plenty of transactions.
    fn clock(&mut self, high: u64) -> bool {
        if let Some(bit) = self.id.get_mut(self.clocks as usize) {
            *bit = high;
        }
        self.clocks = self.clocks.saturating_add(1);
        self.transactions += u64::from(self.clocks == 1);
        self.resting &= high;
        let mut plenty = false;
        if self.clocks == HEAD_BITS {
            for data in
                slots(self.spelling(ID_COMMAND) | self.spelling(ID_WRITE) | self.spelling(ID_READ))
            {
                self.valid[data] += 1;
                plenty |= self.valid[data] >= PLENTY && self.is_plausible(data);
            }
        }
        plenty
    }

    /// The channels that carried this ID.
    fn spelling(&self, id: u8) -> u64 {
        let bits = self.id.iter().rev().enumerate();
        bits.fold(!0, |set, (bit, &high)| set & if id >> bit & 1 == 1 { high } else { !high })
    }

    /// Three of the eight IDs are known, so noise scores well below two in three.
    fn is_plausible(&self, data: usize) -> bool {
        self.valid[data] > 0 && self.valid[data] * 3 >= self.transactions * 2
    }
}

/// Calls back with the levels and the rising and falling channels, until it answers `true`.
fn each_change(
    source: &mut dyn Source,
    mut enough: impl FnMut(Levels, u64, u64) -> bool,
) -> Result<(), CaptureError> {
    let mut before = Levels::default();
    while let Some(moment) = source.next_moment()? {
        let now = moment.levels;
        if enough(now, before.low & now.high, before.high & now.low) {
            break;
        }
        before = now;
    }
    Ok(())
}

/// The best guess among the channels allowed for each pin, followed by its rivals.
pub fn buses(source: &mut dyn Source, allowed: [u64; 3]) -> Result<Vec<Bus>, CaptureError> {
    let [as_cs, as_wr, as_data] = allowed;
    let width = slots(as_cs | as_wr).last().map_or(0, |last| last + 1);
    let mut pairs = vec![vec![Pair::NEW; width]; width];
    let mut selected = 0;
    each_change(source, |levels, rose, fell| {
        for cs in slots(fell & as_cs) {
            pairs[cs].iter_mut().for_each(|pair| pair.clocks = 0);
        }
        selected = (selected | fell & as_cs) & levels.low;
        let mut plenty = false;
        for wr in slots(rose & as_wr) {
            for cs in slots(selected) {
                plenty |= pairs[cs][wr].clock(levels.high & (as_data | as_cs));
            }
        }
        plenty
    })?;

    let mut buses = Vec::new();
    for (cs, wr) in slots(as_cs).flat_map(|cs| slots(as_wr).map(move |wr| (cs, wr))) {
        let pair = &pairs[cs][wr];
        for data in slots(as_data).filter(|&data| pair.is_plausible(data)) {
            buses.push(Bus {
                slots: [cs, wr, data],
                valid: pair.valid[data],
                resting: pair.resting,
            });
        }
    }
    buses.sort_by_key(|bus| std::cmp::Reverse(bus.valid));
    if let Some(&best) = buses.first() {
        buses.retain(|bus| best.is_rivalled_by(bus));
    }
    Ok(buses)
}

/// How one channel's pulses within transactions fit those of RD.
#[derive(Clone, Copy, Default)]
struct Pulses {
    /// Since WR last rose or CS fell.
    run: u32,
    nibbles: u64,
    /// Those where no read can be.
    stray: u64,
}

impl Pulses {
    fn fit_rd(&self) -> bool {
        self.nibbles > self.stray
    }
}

/// The channels that clock nibbles out after an address, and otherwise rest while CS is low.
/// The first three slots must be CS, WR and DATA.
pub fn read_clocks(source: &mut dyn Source) -> Result<Vec<usize>, CaptureError> {
    let [cs, wr, data] = [1, 2, 4];
    let mut channels = [Pulses::default(); SLOTS];
    let (mut selected, mut clocks, mut id, mut running) = (false, 0_u64, 0, 0);
    each_change(source, |levels, rose, fell| {
        if fell & cs != 0 {
            (selected, clocks, id) = (true, 0, 0);
        }
        selected &= levels.low & cs != 0;
        if !selected || rose & wr != 0 {
            slots(std::mem::take(&mut running)).for_each(|slot| channels[slot].run = 0);
        }
        if !selected {
            return false;
        }
        if rose & wr != 0 {
            if clocks < u64::from(ID_BITS) {
                id = id << 1 | u8::from(levels.high & data != 0);
            }
            clocks += 1;
        }
        let data_bits = clocks.checked_sub(HEAD_BITS.into());
        let may_read = [ID_READ, ID_WRITE].contains(&id)
            && data_bits.is_some_and(|bits| bits % u64::from(NIBBLE_BITS) == 0);
        let mut plenty = false;
        for slot in slots(rose & !(cs | wr | data)) {
            let channel = &mut channels[slot];
            running |= 1 << slot;
            channel.run = (channel.run + 1) % NIBBLE_BITS;
            channel.nibbles += u64::from(may_read && channel.run == 0);
            channel.stray += u64::from(!may_read);
            plenty |= channel.nibbles >= PLENTY && channel.stray == 0;
        }
        plenty
    })?;
    Ok((0..SLOTS).filter(|&slot| channels[slot].fit_rd()).collect())
}
