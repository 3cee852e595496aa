//! Counts how many transactions on some channels look like an HT162x's.

use ht162x_spec::bus::{
    ADDRESS_BITS, COMMAND_BITS, ID_BITS, ID_COMMAND, ID_READ, ID_WRITE, NIBBLE_BITS,
};

use crate::moment::{Moment, SLOTS, SlotLevels, contains, slots};

/// The WR clocks of an ID and an address. The shortest transaction, a read, has no more.
pub const HEAD_BITS: u32 = ID_BITS + ADDRESS_BITS;
/// After this many transactions, the rest of the file is not needed to recognise a bus.
pub const ENOUGH_TRANSACTIONS: u64 = 256;

/// The transactions that one channel as CS and another as WR would make. Every channel is tried as
/// DATA at once.
///
/// A transaction is *valid* for a DATA channel if it begins with a command, write or read ID on
/// that channel, and lasts at least [`HEAD_BITS`] clocks.
#[derive(Clone)]
pub struct TransactionTally {
    /// The WR clocks of the present transaction.
    clocks: u32,
    /// For each clock of the present ID, the set of the slots that were high.
    id: [u64; ID_BITS as usize],
    /// How many transactions have begun, and how many have ended.
    pub begun: u64,
    pub ended: u64,
    /// For each slot as DATA, how many transactions were valid.
    pub valid: [u64; SLOTS],
    /// The set of the slots on which a valid transaction ended within a command or a nibble.
    had_spare_bits: u64,
    /// The set of the slots that were high at every clock.
    pub always_high: u64,
}

impl TransactionTally {
    pub const NEW: Self = Self {
        clocks: 0,
        id: [0; ID_BITS as usize],
        begun: 0,
        ended: 0,
        valid: [0; SLOTS],
        had_spare_bits: 0,
        always_high: !0,
    };

    /// CS has fallen.
    pub fn select(&mut self) {
        self.clocks = 0;
    }

    /// WR has risen while CS is low and the slots in `high` are high. Returns the set of the slots
    /// for which this clock made the transaction valid.
    pub fn clock(&mut self, high: u64) -> u64 {
        if let Some(bit) = self.id.get_mut(self.clocks as usize) {
            *bit = high;
        }
        self.clocks = self.clocks.saturating_add(1);
        self.begun += u64::from(self.clocks == 1);
        self.always_high &= high;
        if self.clocks != HEAD_BITS {
            return 0;
        }
        let valid = self.carrying(ID_COMMAND) | self.carrying(ID_WRITE) | self.carrying(ID_READ);
        slots(valid).for_each(|slot| self.valid[slot] += 1);
        valid
    }

    /// CS has risen. Returns whether that ended a transaction long enough to be valid.
    pub fn deselect(&mut self) -> bool {
        self.ended = self.begun;
        let Some(data_bits) = self.clocks.checked_sub(HEAD_BITS) else { return false };
        let spare_bits = [
            (ID_COMMAND, (self.clocks - ID_BITS) % COMMAND_BITS),
            (ID_WRITE, data_bits % NIBBLE_BITS),
            (ID_READ, data_bits),
        ];
        for (id, _) in spare_bits.into_iter().filter(|&(_, bits)| bits > 0) {
            self.had_spare_bits |= self.carrying(id);
        }
        true
    }

    /// The set of the slots that carried this ID in the present transaction.
    fn carrying(&self, id: u8) -> u64 {
        let bits = self.id.iter().rev().enumerate();
        bits.fold(!0, |set, (bit, &high)| set & if id >> bit & 1 == 1 { high } else { !high })
    }

    /// Whether this slot could be DATA: at least two transactions in three must be valid.
    ///
    /// Three of the eight possible IDs are valid, so noise scores well below that in the long run.
    /// But noise often scores two out of just three, so two count only if they had no spare bits.
    pub fn is_plausible(&self, data: usize) -> bool {
        let valid = self.valid[data];
        // A transaction that has neither ended nor shown its ID may yet be valid.
        let judged = if self.clocks >= HEAD_BITS { self.begun } else { self.ended };
        let enough = if contains(self.had_spare_bits, data) { 3 } else { 2 };
        valid >= judged.clamp(1, enough) && valid * 3 >= self.begun * 2
    }

    /// Whether every transaction was valid for this slot, and had no spare bits.
    pub fn is_flawless(&self, data: usize) -> bool {
        self.valid[data] == self.begun && !contains(self.had_spare_bits, data)
    }
}

/// Checks that three channels which have only the names of an SPI bus really carry HT162x traffic.
pub struct ProtocolCheck {
    /// The slots of CS, WR and DATA.
    pub bus: [usize; 3],
    levels: SlotLevels,
    tally: Box<TransactionTally>,
}

impl ProtocolCheck {
    pub fn new(bus: [usize; 3]) -> Self {
        Self { bus, levels: SlotLevels::default(), tally: Box::new(TransactionTally::NEW) }
    }

    pub fn see(&mut self, Moment { levels, .. }: Moment) {
        let [cs, wr, _] = self.bus;
        let (rose, fell) = std::mem::replace(&mut self.levels, levels).edges(levels);
        if contains(fell, cs) {
            self.tally.select();
        }
        if contains(rose, wr) && contains(levels.low, cs) {
            self.tally.clock(levels.high);
        }
    }

    pub fn is_finished(&self) -> bool {
        self.tally.begun >= ENOUGH_TRANSACTIONS
    }

    /// Whether fewer transactions are valid than would be by chance.
    pub fn shows_another_protocol(&self) -> bool {
        self.tally.begun > 4 * self.tally.valid[self.bus[2]].max(1)
    }
}
