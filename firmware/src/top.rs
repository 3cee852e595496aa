use ht162x_hdl::kit::*;
use ht162x_hdl::{Bridge, ConfigError, LinkConfig, Listener, Pins};

use crate::{Board, Role, status_leds::StatusLeds};

/// The top level: all of a board's logic. Only the DATA pads are outside it, because rust-hdl
/// simulates a released wire as keeping its last value.
///
/// A board that listens has DATA, CS and WR on bits 0, 1 and 2 of `data_in`, and its `pins` rest.
#[apply(hardware!)]
#[allow(missing_docs, reason = "they are the bridge's ports, and the board's pins")]
pub struct Top {
    pub clock: Signal<In, Clock>,
    pub reset_n: Signal<In, Bit>,
    pub rx: Signal<In, Bit>,
    pub tx: Signal<Out, Bit>,
    pub leds: Signal<Out, Bits<3>>,
    pub pins: Signal<Out, Pins>,
    pub data_in: Signal<In, Bits<16>>,
    pub irq_n: Signal<In, Bits<16>>,

    // A design has either a bridge or a listener. A list is rust-hdl's only way to leave a block
    // out.
    bridge: Vec<Bridge>,
    listener: Vec<Listener>,
    status_leds: StatusLeds,
    arriving: DFF<Bit>,
    pressed: DFF<Bit>,
    has_button: Constant<Bit>,
    at_rest: Constant<Pins>,
}

impl Top {
    pub(crate) fn new(board: &Board, link: LinkConfig, role: Role) -> Result<Self, ConfigError> {
        let cs_n = Bits::mask();
        let data = Bits::mask();
        let listens = role == Role::Listen;
        Ok(Self {
            bridge: (!listens).then(|| Bridge::with(link)).into_iter().collect::<Result<_, _>>()?,
            listener: listens.then(|| Listener::new(link)).into_iter().collect(),
            status_leds: StatusLeds::new(board),
            has_button: Constant::new(board.reset_ball.is_some()),
            at_rest: Constant::new(Pins { cs_n, wr_n: true, rd_n: true, data, drive: false }),
            ..Blank::blank()
        })
    }
}

impl Logic for Top {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, arriving, pressed);
        clock!(self, clock, status_leds);
        self.arriving.d.next = !self.reset_n.val() && self.has_button.val();
        self.pressed.d.next = self.arriving.q.val();
        self.leds.next = self.status_leds.leds.val();
        for i in 0..self.bridge.len() {
            self.bridge[i].clock.next = self.clock.val();
            self.bridge[i].reset.next = self.pressed.q.val();
            self.bridge[i].rx.next = self.rx.val();
            self.bridge[i].data_in.next = self.data_in.val();
            self.bridge[i].irq_n.next = self.irq_n.val();
            self.tx.next = self.bridge[i].tx.val();
            self.pins.next = self.bridge[i].pins.val();
            self.status_leds.pulses.next = self.bridge[i].pulses.val();
        }
        for i in 0..self.listener.len() {
            self.listener[i].clock.next = self.clock.val();
            self.listener[i].reset.next = self.pressed.q.val();
            self.listener[i].rx.next = self.rx.val();
            self.listener[i].data.next = self.data_in.val().get_bit(0);
            self.listener[i].cs_n.next = self.data_in.val().get_bit(1);
            self.listener[i].wr_n.next = self.data_in.val().get_bit(2);
            self.tx.next = self.listener[i].tx.val();
            self.pins.next = self.at_rest.val();
            self.status_leds.pulses.next = self.listener[i].pulses.val();
        }
    }
}
