use ht162x_spec::Family;

use super::{Write, dirty_flags::DirtyFlags};
use crate::Lanes;
use crate::kit::*;

/// The number of nibbles in one RAM block.
const BLOCK: usize = 1024;

/// Holds every lane's nibbles, and for each address a flag that says whether any lane's nibble has
/// changed.
///
/// Nibbles and flags share one RAM and one address register. A write uses the RAM for three cycles:
/// to read the old nibble, to write the new one, and to set the flag.
#[apply(hardware!)]
pub struct FrameStore {
    pub clock: Signal<In, Clock>,
    /// A nibble for a lane or an address that does not exist is taken, and dropped.
    pub write: Signal<In, Write>,
    /// If this falls before `write_ready`, the write is abandoned.
    pub write_valid: Signal<In, Bit>,
    /// Lets the write begin. `fetch` and `collect` must be low in that cycle, and while `occupied`
    /// is high.
    pub write_start: Signal<In, Bit>,
    pub occupied: Signal<Out, Bit>,
    pub write_ready: Signal<Out, Bit>,
    /// The chip already has this nibble, so it is no change.
    pub quiet: Signal<In, Bit>,
    /// Pulses with `write_ready` if the write raised a flag.
    pub changed: Signal<Out, Bit>,
    pub lane: Signal<In, Bits<4>>,
    pub address: Signal<In, Bits<6>>,
    /// Puts the nibble at `lane` and `address` on `nibble`, two cycles later.
    pub fetch: Signal<In, Bit>,
    pub nibble: Signal<Out, Bits<4>>,
    /// Puts the flag of `address` on `flag`, two cycles later, and clears it. The address must stay
    /// for one more cycle.
    pub collect: Signal<In, Bit>,
    pub flag: Signal<Out, Bit>,

    ram: Memory<4, 10>,
    /// Holds the flags if the nibbles fill the RAM. Otherwise synthesis drops it.
    dirty_flags: DirtyFlags,
    // The three cycles of a write. The next may begin in the last.
    reading: DFF<Bit>,
    writing: DFF<Bit>,
    flagging: DFF<Bit>,
    /// The write's lane and address exist.
    exists: DFF<Bit>,
    // The two cycles after `collect`.
    collecting: DFF<Bit>,
    clearing: DFF<Bit>,
    // The RAM's address.
    at_lane: DFF<Bits<4>>,
    at_address: DFF<Bits<6>>,
    at_flag: DFF<Bit>,
    place: Signal<Local, Bits<10>>,
    nibble_in: Signal<Local, Bits<4>>,
    setting_flag: Signal<Local, Bit>,
    /// A bit for each lane that exists.
    lanes: Constant<Bits<16>>,
    address_bits: Constant<Bits<6>>,
    flags_at: Constant<Bits<10>>,
    is_full: Constant<Bit>,
}

impl FrameStore {
    pub fn new(family: Family, lanes: Lanes) -> Self {
        let nibbles = usize::from(family.nibbles());
        // Each lane has a row of 64 words. A 1621 leaves half of each row free, so its flags need
        // no row of their own.
        let flags_at = if nibbles < 64 { nibbles } else { 64 * lanes.count() };
        let rows = (0..lanes.count()).map(|lane| 64 * lane).chain([flags_at]);
        let places = rows.flat_map(|row| row..row + nibbles).filter(|&place| place < BLOCK);
        let depth = (64 * lanes.count()).max(flags_at + nibbles).next_power_of_two();
        Self {
            ram: Memory::new(depth.min(BLOCK), places.map(|place| (place, 0))),
            dirty_flags: DirtyFlags::new(),
            lanes: constant(lanes.mask()),
            address_bits: constant(nibbles as u64 - 1),
            flags_at: constant((flags_at % BLOCK) as u64),
            is_full: Constant::new(flags_at == BLOCK),
            ..Blank::blank()
        }
    }
}

impl Logic for FrameStore {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, reading, writing, flagging, exists, collecting, clearing);
        dff_setup!(self, clock, at_lane, at_address, at_flag);
        clock!(self, clock, ram, dirty_flags);

        // Choose the RAM's address for the next cycle.
        self.collecting.d.next = self.collect.val();
        self.clearing.d.next = self.collecting.q.val();
        if self.fetch.val() || self.collect.val() || self.collecting.q.val() {
            self.at_lane.d.next = self.lane.val();
            self.at_address.d.next = self.address.val();
            self.at_flag.d.next = !self.fetch.val();
        } else {
            self.at_lane.d.next = self.write.val().lane;
            self.at_address.d.next = self.write.val().address;
            self.at_flag.d.next = self.writing.q.val();
        }

        // The RAM's read port.
        self.place.next = bit_cast::<10, 6>(self.at_address.q.val() & self.address_bits.val());
        if self.at_flag.q.val() && !self.is_full.val() {
            self.place.next = self.place.val() | self.flags_at.val();
        } else {
            for i in 0..4 {
                self.place.next =
                    self.place.val().replace_bit(6 + i, self.at_lane.q.val().get_bit(i));
            }
        }
        self.ram.read_address.next = self.place.val();
        self.nibble.next = self.ram.read_data.val();
        self.flag.next = self.nibble.val().get_bit(0);
        self.dirty_flags.address.next = 0.into();
        if self.is_full.val() {
            self.dirty_flags.address.next = self.at_address.q.val();
            self.flag.next = self.dirty_flags.flag.val();
        }

        // A write. A reset of the painter may leave one cycle of `collecting`.
        self.occupied.next = self.reading.q.val() || self.writing.q.val();
        self.reading.d.next = self.write_valid.val()
            && self.write_start.val()
            && !(self.occupied.val() || self.collecting.q.val());
        self.writing.d.next = self.reading.q.val() && self.write_valid.val();
        self.exists.d.next = self.lanes.val().get_bit(self.write.val().lane.index())
            && (self.write.val().address | self.address_bits.val()) == self.address_bits.val();
        self.write_ready.next = self.writing.q.val();
        self.changed.next = self.writing.q.val()
            && self.exists.q.val()
            && self.nibble.val() != self.write.val().nibble
            && !self.quiet.val();
        self.flagging.d.next = self.changed.val();

        // The RAM's write port. Only bit 0 of a flag's word matters.
        self.setting_flag.next = self.flagging.q.val() || self.clearing.q.val();
        self.nibble_in.next = self.write.val().nibble;
        if self.at_flag.q.val() {
            self.nibble_in.next = self.nibble_in.val().replace_bit(0, self.flagging.q.val());
        }
        self.ram.write_address.next = self.place.val();
        self.ram.write_data.next = self.nibble_in.val();
        self.ram.write_enable.next = (self.writing.q.val() && self.exists.q.val())
            || (self.setting_flag.val() && !self.is_full.val());
        self.dirty_flags.level.next = self.flagging.q.val();
        self.dirty_flags.write.next = self.setting_flag.val() && self.is_full.val();
    }
}
