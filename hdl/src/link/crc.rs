use ht162x_spec::link::CRC;
use macro_rules_attribute::macro_rules_derive;
use rust_hdl::prelude::*;

use crate::{blank::Blank, config::constant};

/// The link's CRC, a bit a cycle.
#[macro_rules_derive(Blank!, Step!)]
#[derive(LogicBlock)]
pub struct Crc {
    pub clock: Signal<In, Clock>,
    pub clear: Signal<In, Bit>,
    /// Adds `octet`. Give no more while `busy`.
    pub add: Signal<In, Bit>,
    pub octet: Signal<In, Bits<8>>,
    pub busy: Signal<Out, Bit>,
    /// The CRC of the bytes since `clear` or power-up. It is sent low byte first.
    pub value: Signal<Out, Bits<32>>,

    /// The usual register, inverted: so it starts at 0, and needs no last step.
    sum: DFF<Bits<32>>,
    adding: DFF<Bits<8>>,
    index: DFF<Bits<3>>,
    running: DFF<Bit>,
    shifted: Signal<Local, Bits<32>>,
    polynomial: Constant<Bits<32>>,
}

impl Crc {
    pub fn new() -> Self {
        const { assert!(CRC.refin && CRC.refout && CRC.init == !0 && CRC.xorout == !0) };
        Self { polynomial: constant(CRC.poly.reverse_bits()), ..Blank::blank() }
    }
}

impl Logic for Crc {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, sum, adding, index, running);
        self.value.next = self.sum.q.val();
        self.busy.next = self.running.q.val();
        self.shifted.next = (self.sum.q.val() >> 1) | 0x8000_0000_u64;
        if self.running.q.val() {
            self.sum.d.next = self.shifted.val();
            if self.sum.q.val().get_bit(0) == self.adding.q.val().get_bit(0) {
                self.sum.d.next = self.shifted.val() ^ self.polynomial.val();
            }
            self.adding.d.next = self.adding.q.val() >> 1;
            self.index.d.next = self.index.q.val() + 1;
            self.running.d.next = !self.index.q.val().all();
        } else if self.add.val() {
            self.adding.d.next = self.octet.val();
            self.running.d.next = true;
        }
        if self.clear.val() {
            self.sum.d.next = 0.into();
            self.index.d.next = 0.into();
            self.running.d.next = false;
        }
    }
}
