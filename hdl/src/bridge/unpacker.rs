use crate::kit::*;
use crate::{Lanes, Write};

/// Turns the payload of a frame request into writes to the frame store. The payload has two nibbles
/// in each byte: first every lane of one address, then every lane of the next.
#[apply(hardware!)]
pub struct FrameUnpacker {
    pub clock: Signal<In, Clock>,
    /// The server holds this high until `done` rises.
    pub active: Signal<In, Bit>,
    pub done: Signal<Out, Bit>,
    /// The address to write next. `is_last` says that it ends the request's range.
    pub address: Signal<In, Bits<6>>,
    pub is_last: Signal<In, Bit>,
    /// Pulses when every lane of `address` has been written.
    pub advance: Signal<Out, Bit>,
    /// The payload has only one nibble for each address, and it is for `which_lane`.
    pub one_lane: Signal<In, Bit>,
    pub which_lane: Signal<In, Bits<4>>,
    pub octet: Signal<In, Bits<8>>,
    pub valid: Signal<In, Bit>,
    pub ready: Signal<Out, Bit>,
    pub write: Signal<Out, Write>,
    pub write_valid: Signal<Out, Bit>,
    pub write_ready: Signal<In, Bit>,

    lane: DFF<Bits<4>>,
    /// The byte's high half is next.
    second: DFF<Bit>,
    finished: DFF<Bit>,
    last_lane: Constant<Bits<4>>,
    lane_bits: Constant<Bits<4>>,
}

impl FrameUnpacker {
    pub fn new(lanes: Lanes) -> Self {
        Self {
            last_lane: constant(lanes.last()),
            lane_bits: ones_up_to(lanes.last()),
            ..Blank::blank()
        }
    }
}

impl Logic for FrameUnpacker {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, lane, second, finished);
        self.done.next = self.finished.q.val();
        self.write.next.lane = self.lane.q.val();
        if self.one_lane.val() {
            self.write.next.lane = self.which_lane.val();
        }
        self.write.next.address = self.address.val();
        self.write.next.nibble = bit_cast::<4, 8>(self.octet.val());
        if self.second.q.val() {
            self.write.next.nibble = bit_cast::<4, 8>(self.octet.val() >> BitsAlong(4));
        }
        self.write_valid.next = self.active.val() && self.valid.val() && !self.finished.q.val();
        self.ready.next = self.write_ready.val() && self.second.q.val();

        self.advance.next = false;
        if !self.active.val() {
            self.lane.d.next = 0.into();
            self.second.d.next = false;
            self.finished.d.next = false;
        } else if self.write_ready.val() {
            self.second.d.next = !self.second.q.val();
            self.lane.d.next = (self.lane.q.val() + 1) & self.lane_bits.val();
            if self.one_lane.val() || self.lane.q.val() == self.last_lane.val() {
                self.lane.d.next = 0.into();
                self.advance.next = true;
                self.finished.d.next = self.is_last.val();
            }
        }
    }
}
