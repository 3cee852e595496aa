use super::{BaudRange, baud_detector::BaudDetector};
use crate::kit::*;

/// The part of a byte that is being received. `Break` waits for the line to rise after a missing
/// stop bit.
#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum ReceiverState {
    Idle,
    Start,
    Data,
    Stop,
    Break,
}

/// The UART's receiver. It samples each bit in the middle, and is ready for the next start bit from
/// the middle of the stop bit. A sender may therefore be a few percent fast or slow.
#[apply(hardware!)]
pub struct Receiver {
    pub clock: Signal<In, Clock>,
    /// The pin. It is synchronized inside.
    pub rx: Signal<In, Bit>,
    /// Pulses with each byte on `octet`.
    pub strobe: Signal<Out, Bit>,
    pub octet: Signal<Out, Bits<8>>,
    /// Pulses for a byte with no stop bit, and once for a break.
    pub framing_error: Signal<Out, Bit>,
    /// The host's bit time, for the transmitter.
    pub ninths: Signal<Out, Bits<16>>,

    arriving: DFF<Bit>,
    /// The baud detector sees the line one cycle early, so that the byte after a zero is timed like
    /// any other.
    early_low: DFF<Bit>,
    low: DFF<Bit>,
    baud_detector: BaudDetector,
    bit_time: Divider,
    state: DFF<ReceiverState>,
    index: DFF<Bits<3>>,
    gathered: DFF<Bits<8>>,
    good: DFF<Bit>,
    /// A stop bit was missing. That is no error if it was a slower host's zero.
    suspect: DFF<Bit>,
    bad: DFF<Bit>,
    shifted: Signal<Local, Bits<8>>,
}

impl Receiver {
    pub fn new(rate: BaudRange) -> Self {
        // The head start makes up for the cycle that it takes to see a start bit and to begin.
        let bit_time = Divider::new(rate.longest, 18);
        Self { baud_detector: BaudDetector::new(rate), bit_time, ..Blank::blank() }
    }
}

impl Logic for Receiver {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, arriving, early_low, low, state, index, gathered);
        dff_setup!(self, clock, good, suspect, bad);
        clock!(self, clock, baud_detector, bit_time);
        self.arriving.d.next = !self.rx.val();
        self.early_low.d.next = self.arriving.q.val();
        self.low.d.next = self.early_low.q.val();
        self.baud_detector.low.next = self.early_low.q.val();
        self.ninths.next = self.baud_detector.ninths.val();
        self.octet.next = 0.into();
        if self.good.q.val() {
            self.octet.next = self.gathered.q.val();
        }
        self.strobe.next = self.good.q.val();
        self.framing_error.next = self.bad.q.val();
        self.bad.d.next = self.suspect.q.val() && !self.baud_detector.undecided.val();
        self.suspect.d.next = self.suspect.q.val() && self.baud_detector.undecided.val();

        self.shifted.next = self.gathered.q.val() >> BitsAlong(1);
        self.good.d.next = false;
        self.bit_time.ninths.next = self.baud_detector.ninths.val();
        self.bit_time.double_speed.next = self.state.q.val() == ReceiverState::Start;
        self.bit_time.stop.next = self.bit_time.done.val();
        if self.bit_time.done.val() {
            match self.state.q.val() {
                ReceiverState::Idle => {
                    self.index.d.next = 0.into();
                    if self.low.q.val() {
                        self.bit_time.stop.next = false;
                        self.state.d.next = ReceiverState::Start;
                    }
                }
                ReceiverState::Start => {
                    self.state.d.next = ReceiverState::Idle;
                    if self.low.q.val() {
                        self.bit_time.stop.next = false;
                        self.state.d.next = ReceiverState::Data;
                    }
                }
                ReceiverState::Data => {
                    self.bit_time.stop.next = false;
                    self.gathered.d.next = self.shifted.val().replace_bit(7, !self.low.q.val());
                    self.index.d.next = self.index.q.val() + 1;
                    if self.index.q.val().all() {
                        self.state.d.next = ReceiverState::Stop;
                    }
                }
                ReceiverState::Stop => {
                    self.good.d.next = !self.low.q.val();
                    self.state.d.next = ReceiverState::Idle;
                    if self.low.q.val() {
                        self.suspect.d.next = true;
                        self.state.d.next = ReceiverState::Break;
                    }
                }
                _ => {
                    if !self.low.q.val() {
                        self.state.d.next = ReceiverState::Idle;
                    }
                }
            }
        }

        // At the old rate the zero may have been missed, so it is passed on again.
        if self.baud_detector.tuned.val() {
            self.gathered.d.next = 0.into();
            self.good.d.next = true;
            self.suspect.d.next = false;
            self.bit_time.stop.next = true;
            self.state.d.next = ReceiverState::Idle;
        }
    }
}
