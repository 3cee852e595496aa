use ht162x_spec::{Hertz, bus::LONGEST_WR_PHASE};

use crate::kit::*;

/// Measures the shortest low phase, or the shortest high phase, of WR. Only phases that both begin
/// and end within a transaction count.
#[apply(hardware!)]
pub struct ShortestPhase {
    pub clock: Signal<In, Clock>,
    /// Forgets the phases measured so far.
    pub clear: Signal<In, Bit>,
    /// CS is low.
    pub selected: Signal<In, Bit>,
    /// WR is at the level that is being measured.
    pub in_phase: Signal<In, Bit>,
    /// The shortest phase. It is all ones if there was none, or if every phase was far over the
    /// legal length.
    pub cycles: Signal<Out, Bits<16>>,

    length: Stopwatch<16>,
    /// In the previous cycle, CS was low and WR was at the other level.
    was_out_of_phase: DFF<Bit>,
    timing: DFF<Bit>,
    measured: DFF<Bit>,
    least: DFFWithInit<Bits<16>>,
    most: Constant<Bits<16>>,
}

impl ShortestPhase {
    pub fn new(clock: Hertz) -> Self {
        let longest = clock.at_least(LONGEST_WR_PHASE);
        let most = ones_up_to(longest.0);
        Self {
            length: Stopwatch::up_to(longest),
            least: DFFWithInit::new(most.val()),
            most,
            ..Blank::blank()
        }
    }
}

impl Logic for ShortestPhase {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, was_out_of_phase, timing, measured, least);
        clock!(self, clock, length);
        self.cycles.next = self.least.q.val();
        if self.least.q.val() == self.most.val() {
            self.cycles.next = 0xffff.into();
        }
        self.was_out_of_phase.d.next = self.selected.val() && !self.in_phase.val();
        self.timing.d.next = self.selected.val()
            && self.in_phase.val()
            && (self.was_out_of_phase.q.val() || self.timing.q.val());
        self.measured.d.next = self.timing.q.val() && self.selected.val() && !self.in_phase.val();
        self.length.pulse.next = self.timing.q.val();
        if self.clear.val() {
            self.least.d.next = self.most.val();
        } else if self.measured.q.val()
            && !self.length.overrun.val()
            && self.length.cycles.val() < self.least.q.val()
        {
            self.least.d.next = self.length.cycles.val();
        }
    }
}
