use super::ring_buffer::RingBuffer;
use crate::kit::*;

/// The number of entries, which fill one RAM block.
const PLACES: u16 = 512;

/// The buffer for outgoing replies. It encodes them with COBS, and holds them for the UART.
///
/// In COBS, a code byte gives the length of the run of bytes after it. So an entry is reserved for
/// the code, and is filled in when the run ends.
#[apply(hardware!)]
pub struct Outbox {
    pub clock: Signal<In, Clock>,
    /// Adds `adding` to the reply. This and `finish` must come three cycles apart or more.
    pub add: Signal<In, Bit>,
    pub adding: Signal<In, Bits<8>>,
    pub finish: Signal<In, Bit>,
    /// At least 160 more bytes fit. That is enough for any reply except a read's, which pauses
    /// while this is low. The bytes of an unfinished run cannot be sent yet, but they are too few
    /// to keep this low.
    pub has_room: Signal<Out, Bit>,
    pub octet: Signal<Out, Bits<8>>,
    pub valid: Signal<Out, Bit>,
    pub ready: Signal<In, Bit>,

    ring_buffer: RingBuffer<9>,
    /// The place that is kept for this run's code.
    code_at: DFF<Bits<9>>,
    /// The next free place.
    at: DFFWithInit<Bits<9>>,
    /// The run's code: one more than its bytes.
    code: DFFWithInit<Bits<8>>,
    /// The run has ended, so its code is to be put.
    closing: DFF<Bit>,
    /// How many sixteenths of the ring are in use, give or take one. The last sixteenth must
    /// therefore stay free.
    used: DFF<Bits<4>>,
    putting: Signal<Local, Bit>,
}

impl Outbox {
    pub fn new() -> Self {
        Self {
            ring_buffer: RingBuffer::new(PLACES),
            at: DFFWithInit::new(bits(1)),
            code: DFFWithInit::new(bits(1)),
            ..Blank::blank()
        }
    }
}

impl Logic for Outbox {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, code_at, at, code, closing, used);
        clock!(self, clock, ring_buffer);
        self.octet.next = bit_cast::<8, 9>(self.ring_buffer.entry.val());
        self.valid.next = self.ring_buffer.valid.val();
        self.ring_buffer.ready.next = self.ready.val();
        self.ring_buffer.flush.next = false;
        self.ring_buffer.limit.next = self.code_at.q.val();
        self.used.d.next = bit_cast::<4, 9>(self.at.q.val() >> BitsAlong(5))
            - bit_cast::<4, 9>(self.ring_buffer.tail.val() >> BitsAlong(5));
        self.has_room.next = self.used.q.val() < 10;

        // COBS does not store a zero byte: a zero ends the current run. A run also ends after 254
        // bytes.
        self.closing.d.next = self.finish.val()
            || (self.add.val() && (self.adding.val() == 0 || self.code.q.val() == 254));
        self.putting.next =
            self.closing.q.val() || self.finish.val() || (self.add.val() && self.adding.val() != 0);
        self.ring_buffer.put.next = self.putting.val();
        self.ring_buffer.put_at.next = self.at.q.val();
        self.ring_buffer.put_entry.next = bit_cast::<9, 8>(self.adding.val());
        if self.putting.val() {
            self.at.d.next = self.at.q.val() + 1;
        }
        if self.closing.q.val() {
            self.ring_buffer.put_at.next = self.code_at.q.val();
            self.ring_buffer.put_entry.next = bit_cast::<9, 8>(self.code.q.val());
            self.code_at.d.next = self.at.q.val();
            self.code.d.next = 1.into();
        } else if self.finish.val() {
            // The delimiter.
            self.ring_buffer.put_entry.next = 0.into();
        } else if self.putting.val() {
            self.code.d.next = self.code.q.val() + 1;
        }
    }
}
