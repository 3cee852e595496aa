//! The Wishbone handshake, the frame memory and the registers.

use ht162x_spec::Family;

use crate::DisplayConfig;
use crate::kit::*;

/// Answers every access in its second cycle, whatever the chips are doing. It can do so because it
/// has a copy of the frame of its own, which the sequencer reads in the cycles that the bus leaves
/// free. A write takes effect at the edge that acknowledges it.
#[apply(hardware!)]
pub struct WishbonePort {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    /// CYC and STB are both high.
    pub request: Signal<In, Bit>,
    pub writes: Signal<In, Bit>,
    /// SEL of the lowest byte, which holds all that can be written.
    pub selected: Signal<In, Bit>,
    pub address: Signal<In, Bits<11>>,
    pub write_data: Signal<In, Bits<8>>,
    pub read_data: Signal<Out, Bits<32>>,
    pub ack: Signal<Out, Bit>,
    /// What the status register reads.
    pub status: Signal<In, Bits<32>>,

    /// Pulses when the frame is to be shown.
    pub commit: Signal<Out, Bit>,
    /// Pulses when a nibble is written that is not to be shown yet.
    pub held_write: Signal<Out, Bit>,
    /// Pulses when `write_data` is a command to send.
    pub command: Signal<Out, Bit>,

    /// The word of the frame that the sequencer wants.
    pub fetch_address: Signal<In, Bits<10>>,
    /// The bus leaves the memory free, so `fetched` will be that word in the next cycle.
    pub fetching: Signal<Out, Bit>,
    pub fetched: Signal<Out, Bits<4>>,

    frame: Memory<4, 10>,
    answering: DFF<Bit>,
    hold: DFF<Bit>,
    // What the address of the cycle before selects.
    at_nibble: DFF<Bit>,
    at_hold: DFF<Bit>,
    at_commit: DFF<Bit>,
    at_status: DFF<Bit>,
    at_command: DFF<Bit>,
    writing: Signal<Local, Bit>,
    lane: Signal<Local, Bits<4>>,
    /// A bit for each lane that exists.
    lanes: Constant<Bits<16>>,
    is_1622: Constant<Bit>,
}

impl WishbonePort {
    pub fn new(config: DisplayConfig) -> Self {
        let depth = (64 * config.lanes.count()).next_power_of_two();
        Self {
            frame: Memory::new(depth, (0..depth).map(|word| (word, 0))),
            lanes: constant(config.lanes.mask()),
            is_1622: Constant::new(config.chip.family() == Family::Ht1622),
            ..Blank::blank()
        }
    }
}

impl Logic for WishbonePort {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self, clock, answering, hold, at_nibble, at_hold, at_commit, at_status, at_command
        );
        clock!(self, clock, frame);
        self.answering.d.next = self.request.val() && !self.answering.q.val() && !self.reset.val();
        self.ack.next = self.request.val() && self.answering.q.val();
        self.writing.next = self.ack.val() && self.writes.val() && self.selected.val();

        self.lane.next = bit_cast::<4, 11>(self.address.val() >> BitsAlong(6));
        self.at_nibble.d.next = !self.address.val().get_bit(10)
            && self.lanes.val().get_bit(self.lane.val().index())
            && (self.is_1622.val() || !self.address.val().get_bit(5));
        self.at_hold.d.next = self.address.val() == 1024;
        self.at_commit.d.next = self.address.val() == 1025;
        self.at_status.d.next = self.address.val() == 1026;
        self.at_command.d.next = self.address.val() == 1027;

        // A read needs the memory in its first cycle, and a write in its second.
        self.fetching.next = !self.request.val() || self.writes.val() != self.answering.q.val();
        self.frame.read_address.next = bit_cast::<10, 11>(self.address.val());
        if self.fetching.val() {
            self.frame.read_address.next = self.fetch_address.val();
        }
        self.fetched.next = self.frame.read_data.val();
        self.frame.write_address.next = bit_cast::<10, 11>(self.address.val());
        self.frame.write_data.next = bit_cast::<4, 8>(self.write_data.val());
        self.frame.write_enable.next = self.writing.val() && self.at_nibble.q.val();

        self.read_data.next = 0.into();
        if self.at_nibble.q.val() {
            self.read_data.next = bit_cast::<32, 4>(self.frame.read_data.val());
        } else if self.at_status.q.val() {
            self.read_data.next = self.status.val();
        } else if self.at_hold.q.val() && self.hold.q.val() {
            self.read_data.next = 1.into();
        }

        self.command.next = self.writing.val() && self.at_command.q.val();
        self.held_write.next = self.writing.val() && self.at_nibble.q.val() && self.hold.q.val();
        self.commit.next = self.writing.val()
            && (self.at_commit.q.val()
                || (self.at_nibble.q.val() && !self.hold.q.val())
                || (self.at_hold.q.val() && !self.write_data.val().get_bit(0)));
        if self.writing.val() && self.at_hold.q.val() {
            self.hold.d.next = self.write_data.val().get_bit(0);
        }
        if self.reset.val() {
            self.hold.d.next = false;
        }
    }
}
