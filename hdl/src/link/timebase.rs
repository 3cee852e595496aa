use std::time::Duration;

use ht162x_spec::Hertz;

use crate::kit::*;

/// Makes the slow periodic pulses that time the LEDs and the refresh. They share it, so that a
/// board needs only one long counter.
#[apply(hardware!)]
pub struct Timebase {
    pub clock: Signal<In, Clock>,
    /// Pulses 16 times a second, from power-up.
    pub tick: Signal<Out, Bit>,
    /// Pulses with the first tick, and every eighth after it.
    pub half_second: Signal<Out, Bit>,

    timer: Timer<24>,
    ticks: DFF<Bits<3>>,
    period: Constant<Bits<24>>,
}

impl Timebase {
    pub fn new(clock: Hertz) -> Self {
        let period = clock.at_least(Duration::from_secs(1) / 16);
        Self { timer: Timer::up_to(period), period: constant(period.0), ..Blank::blank() }
    }
}

impl Logic for Timebase {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, ticks);
        clock!(self, clock, timer);
        self.timer.start.next = self.timer.done.val();
        self.timer.cycles.next = self.period.val();
        self.tick.next = self.timer.done.val();
        self.half_second.next = self.timer.done.val() && self.ticks.q.val() == 0;
        if self.timer.done.val() {
            self.ticks.d.next = self.ticks.q.val() + 1;
        }
    }
}
