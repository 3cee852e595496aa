//! Recognises CS, WR and DATA by what they do. Channels are slots here, and sets of them are bit masks.

use ht162x_spec::bus::{
    ADDRESS_BITS, COMMAND_BITS, ID_BITS, ID_COMMAND, ID_READ, ID_WRITE, NIBBLE_BITS,
};

use super::edges::Edges;
use crate::CaptureError;
use crate::reel::Reel;
use crate::source::{SLOTS, Step, slots};

/// The WR clocks in the shortest transaction, a read.
pub const HEAD_BITS: u32 = ID_BITS + ADDRESS_BITS;
/// With this many transactions, or nibbles read, the rest of the file is not needed.
pub const PLENTY: u64 = 256;

/// What the traffic fits.
pub enum Fit<T> {
    Nothing,
    One(T),
    /// And perhaps more.
    Both(T, T),
}

/// A guess at CS, WR and DATA.
#[derive(Clone, Copy)]
struct Bus {
    slots: [usize; 3],
    /// Transactions that were long enough and had a known ID.
    valid: u64,
    /// Whether its WR ever pauses, as a system clock does not.
    pauses: bool,
    /// The channels that were high whenever it was clocked.
    resting: u64,
}

impl Bus {
    fn score(&self) -> (u64, bool) {
        (self.valid, self.pauses)
    }

    /// Whether a weaker guess is as good, or is a second chip rather than a coincidence.
    fn is_rivalled_by(&self, other: &Self) -> bool {
        let takes_turns = other.resting >> self.slots[0] & 1 == 1;
        let is_apart = other.slots[0] != self.slots[0] && other.slots[1] != self.slots[1];
        other.score() == self.score() || takes_turns || is_apart && other.valid * 2 >= self.valid
    }
}

/// One channel taken as CS and another as WR, with every channel tried as DATA at once.
#[derive(Clone)]
struct Pair {
    clocks: u32,
    /// The channels that were high at each of the ID's clocks.
    id: [u64; ID_BITS as usize],
    transactions: u64,
    /// Those of them at whose end CS has risen.
    ended: u64,
    valid: [u64; SLOTS],
    /// The channels on which a valid transaction ended with bits to spare.
    ragged: u64,
    resting: u64,
}

impl Pair {
    const NEW: Self = Self {
        clocks: 0,
        id: [0; 3],
        transactions: 0,
        ended: 0,
        valid: [0; SLOTS],
        ragged: 0,
        resting: !0,
    };

    /// At the end of an address, gives the channels that began with a known ID.
    fn clock(&mut self, high: u64) -> u64 {
        if let Some(bit) = self.id.get_mut(self.clocks as usize) {
            *bit = high;
        }
        self.clocks = self.clocks.saturating_add(1);
        self.transactions += u64::from(self.clocks == 1);
        self.resting &= high;
        if self.clocks != HEAD_BITS {
            return 0;
        }
        self.spelling(ID_COMMAND) | self.spelling(ID_WRITE) | self.spelling(ID_READ)
    }

    /// CS has risen.
    fn end(&mut self) {
        self.ended = self.transactions;
        let Some(data_bits) = self.clocks.checked_sub(HEAD_BITS) else { return };
        let spare_bits = [
            (ID_COMMAND, (self.clocks - ID_BITS) % COMMAND_BITS),
            (ID_WRITE, data_bits % NIBBLE_BITS),
            (ID_READ, data_bits),
        ];
        for (id, _) in spare_bits.into_iter().filter(|&(_, bits)| bits > 0) {
            self.ragged |= self.spelling(id);
        }
    }

    /// The channels that carried this ID.
    fn spelling(&self, id: u8) -> u64 {
        let bits = self.id.iter().rev().enumerate();
        bits.fold(!0, |set, (bit, &high)| set & if id >> bit & 1 == 1 { high } else { !high })
    }

    /// Three of the eight IDs are known, so noise scores well below two in three. Of just three
    /// transactions, though, it often scores two, so those must have no bits to spare.
    fn is_plausible(&self, data: usize) -> bool {
        let valid = self.valid[data];
        // One that has neither ended nor shown its ID may yet be valid.
        let judged = if self.clocks >= HEAD_BITS { self.transactions } else { self.ended };
        let enough = if self.ragged >> data & 1 == 1 { 3 } else { 2 };
        valid >= judged.clamp(1, enough) && valid * 3 >= self.transactions * 2
    }
}

/// CS, WR and DATA, from among the channels allowed for each. A stream's search ends at the
/// first pause by which they are clear.
pub fn bus(reel: &mut Reel, allowed: [u64; 3]) -> Result<Fit<[usize; 3]>, CaptureError> {
    let [as_cs, as_wr, as_data] = allowed;
    let width = slots(as_cs | as_wr).last().map_or(0, |last| last + 1);
    let mut pairs = vec![vec![Pair::NEW; width]; width];
    let (mut edges, mut selected, mut settled) = (Edges::new(), 0, false);
    while !settled {
        let (rose, fell) = match reel.look()? {
            Step::Moment(moment) => edges.see(moment),
            Step::Pause => match best(&pairs, &edges, allowed) {
                // An ID can be spelt by chance, by channels that then stay as they are.
                Fit::One(slots) if pairs[slots[0]][slots[1]].ended > 0 => break,
                Fit::Both(..) if reel.is_full() => break,
                _ => continue,
            },
            Step::End => break,
        };
        for cs in slots(rose & selected) {
            pairs[cs].iter_mut().for_each(Pair::end);
        }
        for cs in slots(fell & as_cs) {
            pairs[cs].iter_mut().for_each(|pair| pair.clocks = 0);
        }
        selected = (selected | fell & as_cs) & edges.levels.low;
        for wr in slots(rose & as_wr) {
            for cs in slots(selected) {
                let pair = &mut pairs[cs][wr];
                for data in slots(pair.clock(edges.levels.high) & as_data) {
                    pair.valid[data] += 1;
                    settled |= pair.valid[data] >= PLENTY
                        && pair.is_plausible(data)
                        && !edges.is_square_wave(data)
                        && [cs, wr, data].iter().all(|&slot| edges.is_unique(slot));
                }
            }
        }
    }
    Ok(best(&pairs, &edges, allowed))
}

/// Whether these carry some other protocol: they spell a known ID less often than noise would.
/// A stream is judged by what has come.
pub fn is_foreign(reel: &mut Reel, [cs, wr, data]: [usize; 3]) -> Result<bool, CaptureError> {
    let (mut edges, mut pair) = (Edges::new(), Pair::NEW);
    while pair.transactions < PLENTY
        && let Step::Moment(moment) = reel.look()?
    {
        let (rose, fell) = edges.see(moment);
        if fell >> cs & 1 == 1 {
            pair.clocks = 0;
        }
        if rose >> wr & moment.levels.low >> cs & 1 == 1 {
            pair.valid[data] += pair.clock(moment.levels.high) >> data & 1;
        }
    }
    Ok(pair.transactions > 4 * pair.valid[data].max(1))
}

fn best(pairs: &[Vec<Pair>], edges: &Edges, [as_cs, as_wr, as_data]: [u64; 3]) -> Fit<[usize; 3]> {
    let mut buses = Vec::new();
    for (cs, wr) in slots(as_cs).flat_map(|cs| slots(as_wr).map(move |wr| (cs, wr))) {
        let pair = &pairs[cs][wr];
        for data in slots(as_data).filter(|&data| pair.is_plausible(data)) {
            buses.push(Bus {
                slots: [cs, wr, data],
                valid: pair.valid[data],
                pauses: !edges.is_square_wave(wr),
                resting: pair.resting,
            });
        }
    }
    buses.retain(|bus| !edges.is_square_wave(bus.slots[2]));
    buses.sort_by_key(|bus| std::cmp::Reverse(bus.score()));
    let Some(&best) = buses.first() else { return Fit::Nothing };
    let is_copy = |bus: &Bus| (0..3).all(|pin| edges.are_copies(bus.slots[pin], best.slots[pin]));
    let rival = buses.iter().find(|bus| best.is_rivalled_by(bus) && !is_copy(bus));
    rival.map_or(Fit::One(best.slots), |rival| Fit::Both(best.slots, rival.slots))
}
