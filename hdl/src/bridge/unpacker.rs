use crate::kit::*;
use crate::{Lanes, Write};

/// Turns a frame's payload into writes: every lane of one address, then of the next, two
/// nibbles to a byte.
#[apply(hardware!)]
pub struct Unpacker {
    pub clock: Signal<In, Clock>,
    /// High until `done`.
    pub active: Signal<In, Bit>,
    pub done: Signal<Out, Bit>,
    /// The server's place in the request's range, and whether that is its end.
    pub address: Signal<In, Bits<6>>,
    pub is_last: Signal<In, Bit>,
    /// Pulses when it has finished with that address.
    pub advance: Signal<Out, Bit>,
    /// The payload has just one nibble for each address, for this lane.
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

impl Unpacker {
    pub fn new(lanes: Lanes) -> Self {
        Self {
            last_lane: constant(lanes.last()),
            lane_bits: ones_up_to(lanes.last()),
            ..Blank::blank()
        }
    }
}

impl Logic for Unpacker {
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
