use ht162x_spec::link::{CRC, CRC_BYTES, HEADER_BYTES};

use super::crc::Crc;
use crate::kit::*;

/// Turns the UART's bytes into packets: it decodes COBS, and checks each packet's length and CRC
/// when its delimiter arrives. Any delimiter resynchronizes it, so it needs no reset. Bytes must
/// come at least four cycles apart, or two after a delimiter. A delimiter may be repeated at once.
#[apply(hardware!)]
pub struct Deframer {
    pub clock: Signal<In, Clock>,
    pub wire_octet: Signal<In, Bits<8>>,
    pub wire_strobe: Signal<In, Bit>,
    /// The packet's contents, CRC included.
    pub octet: Signal<Out, Bits<8>>,
    pub strobe: Signal<Out, Bit>,
    /// One of these pulses at the end of each packet that is not empty.
    pub good: Signal<Out, Bit>,
    pub bad: Signal<Out, Bit>,

    crc: Crc,
    /// Bytes until the next COBS code.
    left: DFF<Bits<8>>,
    /// The next COBS code stands for a zero byte.
    zero_due: DFF<Bit>,
    /// A byte has come since the last delimiter.
    begun: DFF<Bit>,
    /// The packet's length so far. It stops counting at `shortest`.
    length: DFF<Bits<4>>,
    /// The packet would be good if it ended here.
    is_intact: DFF<Bit>,
    decoded: DFF<Bits<8>>,
    emitting: DFF<Bit>,
    passed: DFF<Bit>,
    failed: DFF<Bit>,
    /// The length of the run, this byte included.
    run: Signal<Local, Bits<8>>,
    shortest: Constant<Bits<4>>,
    /// The CRC of any contents followed by their own.
    residue: Constant<Bits<32>>,
}

impl Deframer {
    pub fn new() -> Self {
        Self {
            crc: Crc::new(),
            shortest: constant((HEADER_BYTES + CRC_BYTES) as u64),
            residue: constant(CRC.residue ^ CRC.xorout),
            ..Blank::blank()
        }
    }
}

impl Logic for Deframer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, left, zero_due, begun, length, is_intact);
        dff_setup!(self, clock, decoded, emitting, passed, failed);
        clock!(self, clock, crc);
        self.octet.next = self.decoded.q.val();
        self.strobe.next = self.emitting.q.val();
        self.good.next = self.passed.q.val();
        self.bad.next = self.failed.q.val();
        self.crc.octet.next = self.decoded.q.val();
        self.crc.add.next = self.emitting.q.val();
        self.crc.unload.next = false;
        self.crc.clear.next = self.passed.q.val() || self.failed.q.val();
        self.is_intact.d.next = self.crc.value.val() == self.residue.val()
            && self.left.q.val() == 0
            && self.length.q.val() == self.shortest.val();
        if self.emitting.q.val() && self.length.q.val() != self.shortest.val() {
            self.length.d.next = self.length.q.val() + 1;
        }

        self.run.next = self.left.q.val();
        if self.left.q.val() == 0 {
            self.run.next = self.wire_octet.val();
        }
        self.emitting.d.next = false;
        self.passed.d.next = false;
        self.failed.d.next = false;
        if self.wire_strobe.val() {
            self.begun.d.next = self.wire_octet.val().any();
            self.left.d.next = self.run.val() - 1;
            if self.wire_octet.val() == 0 {
                // The receiver may give a zero again in the next cycle, while `is_intact` still holds.
                self.passed.d.next = self.begun.q.val() && self.is_intact.q.val();
                self.failed.d.next = self.begun.q.val() && !self.is_intact.q.val();
                self.left.d.next = 0.into();
                self.zero_due.d.next = false;
                self.length.d.next = 0.into();
            } else if self.left.q.val() == 0 {
                self.decoded.d.next = 0.into();
                self.emitting.d.next = self.zero_due.q.val();
                // The longest run has no zero after it.
                self.zero_due.d.next = !self.wire_octet.val().all();
            } else {
                self.decoded.d.next = self.wire_octet.val();
                self.emitting.d.next = true;
            }
        }
    }
}
