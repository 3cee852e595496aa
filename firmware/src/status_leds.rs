use ht162x_hdl::{Pulses, kit::*};

use crate::Board;

/// Drives the board's LEDs. The life LED blinks once a second. The error LED lights for at least a
/// second after a link error, and the traffic LED for about 0.1 s after a good packet. On a board
/// with two LEDs, traffic inverts the life LED.
#[apply(hardware!)]
pub struct StatusLeds {
    pub clock: Signal<In, Clock>,
    pub pulses: Signal<In, Pulses>,
    /// The pin levels for life, error and traffic.
    pub leds: Signal<Out, Bits<3>>,

    life: DFF<Bit>,
    /// How long the error LED stays lit, in half seconds; and the traffic LED, in ticks.
    error_left: DFF<Bits<2>>,
    traffic_left: DFF<Bits<2>>,
    lit: Signal<Local, Bits<3>>,
    shared: Constant<Bit>,
    inverted: Constant<Bits<3>>,
}

impl StatusLeds {
    pub fn new(board: &Board) -> Self {
        Self {
            shared: Constant::new(board.led_balls.len() < 3),
            inverted: Constant::new(bits(if board.leds_active_low { 0b111 } else { 0 })),
            ..Blank::blank()
        }
    }
}

impl Logic for StatusLeds {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, life, error_left, traffic_left);
        self.life.d.next = self.life.q.val() ^ self.pulses.val().half_second;
        if self.pulses.val().error {
            self.error_left.d.next = 3.into();
        } else if self.pulses.val().half_second && self.error_left.q.val().any() {
            self.error_left.d.next = self.error_left.q.val() - 1;
        }
        if self.pulses.val().traffic {
            self.traffic_left.d.next = 2.into();
        } else if self.pulses.val().tick && self.traffic_left.q.val().any() {
            self.traffic_left.d.next = self.traffic_left.q.val() - 1;
        }

        self.lit.next = 0.into();
        self.lit.next = self.lit.val().replace_bit(1, self.error_left.q.val().any());
        self.lit.next = self.lit.val().replace_bit(2, self.traffic_left.q.val().any());
        if self.life.q.val() != (self.shared.val() && self.traffic_left.q.val().any()) {
            self.lit.next = self.lit.val() | 1;
        }
        self.leds.next = self.lit.val() ^ self.inverted.val();
    }
}
