use super::BaudRange;
use crate::kit::*;

/// The part of a byte that is sent next.
#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum BytePart {
    Start,
    Data,
    Stop,
}

/// The UART's transmitter. It sends bytes with no gap between them. `ready` pulses as a byte's stop
/// bit begins.
#[apply(hardware!)]
pub struct Transmitter {
    pub clock: Signal<In, Clock>,
    /// The bit time, from the receiver.
    pub ninths: Signal<In, Bits<16>>,
    pub octet: Signal<In, Bits<8>>,
    pub valid: Signal<In, Bit>,
    pub ready: Signal<Out, Bit>,
    /// The pin, high from power-up.
    pub tx: Signal<Out, Bit>,

    bit_time: Divider,
    low: DFF<Bit>,
    /// What goes out when this bit ends.
    coming: DFF<BytePart>,
    index: DFF<Bits<3>>,
}

impl Transmitter {
    pub fn new(rate: BaudRange) -> Self {
        // Half a cycle, so that each edge is rounded to the nearest.
        Self { bit_time: Divider::new(rate.longest, 5), ..Blank::blank() }
    }
}

impl Logic for Transmitter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, low, coming, index);
        clock!(self, clock, bit_time);
        self.tx.next = !self.low.q.val();
        self.ready.next = self.bit_time.done.val() && self.coming.q.val() == BytePart::Stop;
        self.bit_time.ninths.next = self.ninths.val();
        self.bit_time.double_speed.next = false;
        self.bit_time.stop.next = false;
        if self.bit_time.done.val() {
            match self.coming.q.val() {
                BytePart::Start => {
                    self.bit_time.stop.next = !self.valid.val();
                    self.low.d.next = self.valid.val();
                    if self.valid.val() {
                        self.coming.d.next = BytePart::Data;
                    }
                }
                BytePart::Data => {
                    self.low.d.next = !self.octet.val().get_bit(self.index.q.val().index());
                    self.index.d.next = self.index.q.val() + 1;
                    if self.index.q.val().all() {
                        self.coming.d.next = BytePart::Stop;
                    }
                }
                _ => {
                    self.low.d.next = false;
                    self.coming.d.next = BytePart::Start;
                }
            }
        }
    }
}
