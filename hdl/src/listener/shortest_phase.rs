use ht162x_spec::{Hertz, bus::LONGEST_WR_PHASE};

use crate::kit::*;

/// Measures the shortest low phase and the shortest high phase of WR. Only phases that both begin
/// and end within a transaction count. Each must last two cycles, as the slave's filter ensures.
#[apply(hardware!)]
pub struct ShortestPhases {
    pub clock: Signal<In, Clock>,
    /// Forgets the phases measured so far.
    pub clear: Signal<In, Bit>,
    /// CS is low.
    pub selected: Signal<In, Bit>,
    pub wr_high: Signal<In, Bit>,
    // Each is all ones if there was no such phase, or if all were far over the legal length.
    pub low_cycles: Signal<Out, Bits<16>>,
    pub high_cycles: Signal<Out, Bits<16>>,

    /// Times each phase. It rests in the phase's first cycle, and so starts counting at 2.
    length: Stopwatch<16>,
    was_high: DFF<Bit>,
    was_selected: DFF<Bit>,
    /// The present phase began within the transaction.
    timing: DFF<Bit>,
    /// A phase ended in the cycle before, and `length` has it.
    measured: DFF<Bit>,
    least_low: DFFWithInit<Bits<16>>,
    least_high: DFFWithInit<Bits<16>>,
    wr_moves: Signal<Local, Bit>,
    /// The shortest phase so far at the level that has just ended.
    least: Signal<Local, Bits<16>>,
    most: Constant<Bits<16>>,
}

impl ShortestPhases {
    pub fn new(clock: Hertz) -> Self {
        let longest = clock.at_least(LONGEST_WR_PHASE);
        let most = ones_up_to(longest.0);
        Self {
            length: Stopwatch::up_to(longest).starting_at(2),
            least_low: DFFWithInit::new(most.val()),
            least_high: DFFWithInit::new(most.val()),
            most,
            ..Blank::blank()
        }
    }
}

impl Logic for ShortestPhases {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, was_high, was_selected, timing, measured, least_low, least_high);
        clock!(self, clock, length);
        self.low_cycles.next = self.least_low.q.val();
        if self.least_low.q.val() == self.most.val() {
            self.low_cycles.next = 0xffff.into();
        }
        self.high_cycles.next = self.least_high.q.val();
        if self.least_high.q.val() == self.most.val() {
            self.high_cycles.next = 0xffff.into();
        }

        self.was_high.d.next = self.wr_high.val();
        self.was_selected.d.next = self.selected.val();
        self.wr_moves.next = self.wr_high.val() != self.was_high.q.val();
        self.timing.d.next = self.selected.val()
            && (self.timing.q.val() || (self.wr_moves.val() && self.was_selected.q.val()));
        self.measured.d.next = self.timing.q.val() && self.wr_moves.val() && self.selected.val();
        self.length.pulse.next = self.timing.q.val() && !self.wr_moves.val();

        self.least.next = self.least_high.q.val();
        if self.was_high.q.val() {
            self.least.next = self.least_low.q.val();
        }
        if self.clear.val() {
            self.least_low.d.next = self.most.val();
            self.least_high.d.next = self.most.val();
        } else if self.measured.q.val()
            && !self.length.overrun.val()
            && self.length.cycles.val() < self.least.val()
        {
            if self.was_high.q.val() {
                self.least_low.d.next = self.length.cycles.val();
            } else {
                self.least_high.d.next = self.length.cycles.val();
            }
        }
    }
}
