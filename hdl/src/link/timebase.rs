use std::time::Duration;

use ht162x_spec::Hertz;

use crate::kit::*;

/// An iCE40's block RAM reads as zero for about 3 us after configuration. This is a safe margin.
const RAM_START_UP: Duration = Duration::from_micros(15);

/// Makes the slow periodic pulses that time the LEDs and the refresh. They share it, so that a
/// board needs only one long counter.
#[apply(hardware!)]
pub struct Timebase {
    pub clock: Signal<In, Clock>,
    /// Low from power-up until block RAM can be read.
    pub ram_ready: Signal<Out, Bit>,
    /// Pulses 16 times a second. The first pulse ends the wait for the RAM.
    pub tick: Signal<Out, Bit>,
    /// Pulses with the first tick, and every eighth after it.
    pub half_second: Signal<Out, Bit>,

    timer: Timer<24>,
    /// Low in the first cycle only, which starts the wait for the RAM.
    started: DFF<Bit>,
    has_ticked: DFF<Bit>,
    ticks: DFF<Bits<3>>,
    start_up: Constant<Bits<24>>,
    period: Constant<Bits<24>>,
}

impl Timebase {
    pub fn new(clock: Hertz) -> Self {
        let period = clock.at_least(Duration::from_secs(1) / 16);
        Self {
            timer: Timer::up_to(period),
            start_up: delay(clock, RAM_START_UP),
            period: constant(period.0),
            ..Blank::blank()
        }
    }
}

impl Logic for Timebase {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, started, has_ticked, ticks);
        clock!(self, clock, timer);
        self.timer.start.next = self.timer.done.val();
        self.timer.cycles.next = self.start_up.val();
        if self.started.q.val() {
            self.timer.cycles.next = self.period.val();
        }
        self.started.d.next = true;
        self.ram_ready.next = self.has_ticked.q.val();
        self.tick.next = self.timer.done.val() && self.started.q.val();
        self.half_second.next = self.tick.val() && self.ticks.q.val() == 0;
        if self.tick.val() {
            self.has_ticked.d.next = true;
            self.ticks.d.next = self.ticks.q.val() + 1;
        }
    }
}
