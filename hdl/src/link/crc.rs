use ht162x_spec::link::CRC;

use crate::kit::*;

/// Computes the link's CRC-32, one byte in each cycle.
#[apply(hardware!)]
pub struct Crc {
    pub clock: Signal<In, Clock>,
    pub clear: Signal<In, Bit>,
    /// Adds `octet`.
    pub add: Signal<In, Bit>,
    pub octet: Signal<In, Bits<8>>,
    /// Makes `add` shift `value` down by a byte instead, so that its four bytes can be read from
    /// the low end in turn.
    pub unload: Signal<In, Bit>,
    /// The CRC of the bytes since `clear` or power-up. It is sent low byte first.
    pub value: Signal<Out, Bits<32>>,

    /// The usual CRC register, inverted. It therefore starts at 0, and needs no final inversion.
    sum: DFF<Bits<32>>,
    leaving: Signal<Local, Bits<8>>,
    added: Signal<Local, Bits<32>>,
    /// For each bit of the byte that leaves the register, the remainder to XOR back in.
    remainders: Vec<Constant<Bits<32>>>,
}

impl Crc {
    pub fn new() -> Self {
        const { assert!(CRC.refin && CRC.refout && CRC.init == !0 && CRC.xorout == !0) };
        let divide = |rest: u32, _| (rest >> 1) ^ ((rest & 1) * CRC.poly.reverse_bits());
        let remainders = (0..8).map(|bit| constant((0..8).fold(1 << bit, divide))).collect();
        Self { remainders, ..Blank::blank() }
    }
}

impl Logic for Crc {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, sum);
        self.value.next = self.sum.q.val();
        self.leaving.next = !bit_cast::<8, 32>(self.sum.q.val()) ^ self.octet.val();
        if self.unload.val() {
            self.leaving.next = 0.into();
        }
        self.added.next = (self.sum.q.val() >> BitsAlong(8)) | 0xff00_0000_u64;
        for i in 0..self.remainders.len() {
            if self.leaving.val().get_bit(i) {
                self.added.next = self.added.val() ^ self.remainders[i].val();
            }
        }
        if self.clear.val() {
            self.sum.d.next = 0.into();
        } else if self.add.val() {
            self.sum.d.next = self.added.val();
        }
    }
}
