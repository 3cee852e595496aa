use ht162x_spec::link::CRC_BYTES;

use super::ring_buffer::RingBuffer;
use crate::kit::*;

/// The buffer for incoming requests. It releases a request only when all of it has arrived with a
/// good CRC.
///
/// After a good packet it takes three cycles: to step back over the CRC, to write an end mark
/// there, and to release the packet. Bytes arrive further apart than that.
#[apply(hardware!)]
pub struct Inbox {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    // From the deframer.
    pub arriving: Signal<In, Bits<8>>,
    pub strobe: Signal<In, Bit>,
    pub good: Signal<In, Bit>,
    pub bad: Signal<In, Bit>,
    /// Pulses for a good packet that did not fit.
    pub overflow: Signal<Out, Bit>,
    /// Each request without its CRC, and then an entry with `ended` high.
    pub octet: Signal<Out, Bits<8>>,
    pub ended: Signal<Out, Bit>,
    pub valid: Signal<Out, Bit>,
    pub ready: Signal<In, Bit>,

    ring_buffer: RingBuffer<13>,
    /// The next free place.
    at: DFF<Bits<13>>,
    /// Where this packet began.
    limit: DFF<Bits<13>>,
    putting: DFF<Bit>,
    just_put: DFF<Bit>,
    /// This packet has filled the buffer. One entry must stay free, or the ring would look empty.
    overflowed: DFF<Bit>,
    trimming: DFF<Bit>,
    marking: DFF<Bit>,
    releasing: DFF<Bit>,
    /// The entry on offer. This register gives the signal a whole cycle to cross the FPGA from any
    /// RAM block.
    head: DFF<Bits<9>>,
    head_valid: DFF<Bit>,
    step: Signal<Local, Bits<13>>,
    minus_crc: Constant<Bits<13>>,
    used_bits: Constant<Bits<13>>,
}

impl Inbox {
    /// Builds an inbox of `places` entries, a power of two. It holds one byte fewer than that.
    pub fn new(places: u16) -> Self {
        Self {
            ring_buffer: RingBuffer::new(places),
            minus_crc: constant((1 << 13) - CRC_BYTES as u64),
            used_bits: ones_up_to(u64::from(places) - 1),
            ..Blank::blank()
        }
    }
}

impl Logic for Inbox {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self, clock, at, limit, putting, just_put, overflowed, trimming, marking, releasing
        );
        dff_setup!(self, clock, head, head_valid);
        clock!(self, clock, ring_buffer);
        self.octet.next = bit_cast::<8, 9>(self.head.q.val());
        self.ended.next = self.head.q.val().get_bit(8);
        self.valid.next = self.head_valid.q.val();
        self.ring_buffer.ready.next = !self.head_valid.q.val();
        if self.head_valid.q.val() {
            self.head_valid.d.next = !self.ready.val();
        } else if self.ring_buffer.valid.val() {
            self.head.d.next = self.ring_buffer.entry.val();
            self.head_valid.d.next = true;
        }
        if self.reset.val() {
            self.head_valid.d.next = false;
        }

        self.ring_buffer.flush.next = self.reset.val();
        self.ring_buffer.limit.next = self.limit.q.val();
        self.ring_buffer.put.next = self.putting.q.val();
        self.ring_buffer.put_at.next = self.at.q.val();
        self.ring_buffer.put_entry.next =
            bit_cast::<9, 8>(self.arriving.val()).replace_bit(8, self.marking.q.val());
        self.overflow.next = self.good.val() && self.overflowed.q.val();

        self.trimming.d.next = self.good.val() && !self.overflowed.q.val();
        self.marking.d.next = self.trimming.q.val();
        self.releasing.d.next = self.marking.q.val();
        self.putting.d.next =
            (self.strobe.val() && !self.overflowed.q.val()) || self.trimming.q.val();
        self.just_put.d.next = self.putting.q.val();
        if self.just_put.q.val() && self.at.q.val() == self.ring_buffer.tail.val() {
            self.overflowed.d.next = true;
        }
        if self.releasing.q.val() {
            self.limit.d.next = self.at.q.val() & self.used_bits.val();
        }

        self.step.next = 1.into();
        if self.trimming.q.val() {
            self.step.next = self.minus_crc.val();
        }
        if self.bad.val() || self.overflow.val() {
            self.overflowed.d.next = false;
            self.at.d.next = self.limit.q.val();
        } else if self.putting.q.val() || self.trimming.q.val() {
            self.at.d.next = (self.at.q.val() + self.step.val()) & self.used_bits.val();
        }
    }
}
