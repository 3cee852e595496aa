use crate::kit::*;
use crate::{Lanes, Nibbles};

/// Runs a read request: reads a range of the chips' RAM, and packs each response into reply bytes,
/// two lanes to a byte.
///
/// The bus cannot pause, so the bytes for one address must be taken within four RD periods. If the
/// outbox is nearly full, the reader therefore ends the transaction, and starts another when there
/// is room.
#[apply(hardware!)]
pub struct RamReader {
    pub clock: Signal<In, Clock>,
    /// The server holds this high until `done` rises.
    pub active: Signal<In, Bit>,
    pub done: Signal<Out, Bit>,
    /// The address being requested is the last of the range.
    pub is_last: Signal<In, Bit>,
    pub has_room: Signal<In, Bit>,
    pub request_valid: Signal<Out, Bit>,
    pub request_ready: Signal<In, Bit>,
    pub response: Signal<In, Nibbles>,
    pub response_valid: Signal<In, Bit>,
    pub octet: Signal<Out, Bits<8>>,
    pub valid: Signal<Out, Bit>,
    pub ready: Signal<In, Bit>,

    all_asked: DFF<Bit>,
    /// The next address is waiting for room in the outbox. This rises only between two requests, so
    /// no request is withdrawn.
    paused: DFF<Bit>,
    /// A read was accepted, and its response has not come.
    awaiting: DFF<Bit>,
    finished: DFF<Bit>,
    /// The latest response. Each reply byte takes its lowest two lanes, and the other lanes then
    /// shift down.
    held: DFF<Nibbles>,
    bytes_left: DFF<Bits<4>>,
    d0: Signal<Local, Bits<16>>,
    d1: Signal<Local, Bits<16>>,
    d2: Signal<Local, Bits<16>>,
    d3: Signal<Local, Bits<16>>,
    bytes: Constant<Bits<4>>,
    byte_bits: Constant<Bits<4>>,
}

impl RamReader {
    pub fn new(lanes: Lanes) -> Self {
        let bytes = lanes.last() / 2 + 1;
        Self { bytes: constant(bytes), byte_bits: ones_up_to(bytes), ..Blank::blank() }
    }
}

impl Logic for RamReader {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, all_asked, paused, awaiting, finished, held, bytes_left);
        self.request_valid.next =
            self.active.val() && !self.all_asked.q.val() && !self.paused.q.val();
        self.paused.d.next =
            !self.has_room.val() && (self.paused.q.val() || self.request_ready.val());
        self.valid.next = self.bytes_left.q.val().any();
        self.done.next = self.finished.q.val();
        self.finished.d.next =
            self.all_asked.q.val() && !self.awaiting.q.val() && !self.valid.val();

        self.d0.next = self.held.q.val().d0;
        self.d1.next = self.held.q.val().d1;
        self.d2.next = self.held.q.val().d2;
        self.d3.next = self.held.q.val().d3;
        self.octet.next = 0.into();
        for i in 0..2 {
            self.octet.next = self.octet.val().replace_bit(4 * i, self.d0.val().get_bit(i));
            self.octet.next = self.octet.val().replace_bit(4 * i + 1, self.d1.val().get_bit(i));
            self.octet.next = self.octet.val().replace_bit(4 * i + 2, self.d2.val().get_bit(i));
            self.octet.next = self.octet.val().replace_bit(4 * i + 3, self.d3.val().get_bit(i));
        }

        if self.response_valid.val() && self.awaiting.q.val() {
            self.awaiting.d.next = false;
            self.held.d.next = self.response.val();
            self.bytes_left.d.next = self.bytes.val();
        } else if self.valid.val() && self.ready.val() {
            self.held.d.next.d0 = self.d0.val() >> BitsAlong(2);
            self.held.d.next.d1 = self.d1.val() >> BitsAlong(2);
            self.held.d.next.d2 = self.d2.val() >> BitsAlong(2);
            self.held.d.next.d3 = self.d3.val() >> BitsAlong(2);
            self.bytes_left.d.next = (self.bytes_left.q.val() - 1) & self.byte_bits.val();
        }
        if !self.active.val() {
            self.all_asked.d.next = false;
            self.awaiting.d.next = false;
            self.bytes_left.d.next = 0.into();
        } else if self.request_ready.val() {
            self.all_asked.d.next = self.is_last.val();
            self.awaiting.d.next = true;
        }
    }
}
