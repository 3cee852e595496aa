use ht162x_spec::Cycles;

use super::*;

/// Measures the length of a pulse in cycles. The simulation skips the cycles in which it only
/// counts.
#[macro_rules_derive(Blank!)]
#[derive(LogicBlock)]
pub struct Stopwatch<const N: usize> {
    /// The clock.
    pub clock: Signal<In, Clock>,
    /// The pulse.
    pub pulse: Signal<In, Bit>,
    /// The pulse's length. It is valid from the cycle in which the pulse is low again to the first
    /// cycle of the next pulse. At other times it is undefined, and differs between the simulation
    /// and the Verilog.
    pub cycles: Signal<Out, Bits<N>>,
    /// The pulse is too long to count, so `cycles` means nothing.
    pub overrun: Signal<Out, Bit>,
    count: DFF<Bits<N>>,
    running: DFF<Bit>,
    /// The count after the first cycle of a pulse.
    first_count: Constant<Bits<N>>,
    used_bits: Constant<Bits<N>>,
    /// The bit above `used_bits`.
    overrun_bit: Constant<Bits<N>>,
    /// For [`Step`]: the edge at which `count` was last right.
    _counted: Edge,
}

impl<const N: usize> Stopwatch<N> {
    /// Builds a stopwatch for pulses of up to `longest`, rounded up to a power of two.
    pub fn up_to(longest: Cycles) -> Self {
        let used_bits: Constant<Bits<N>> = ones_up_to(longest.0);
        Self {
            overrun_bit: constant(used_bits.val().to_u64() + 1),
            used_bits,
            first_count: constant(1_u8),
            ..Blank::blank()
        }
    }

    /// Makes the first cycle of a pulse count as `cycles`, for a pulse that is given late.
    #[must_use]
    pub fn starting_at(self, cycles: u64) -> Self {
        Self { first_count: constant(cycles), ..self }
    }
}

impl<const N: usize> Logic for Stopwatch<N> {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, count, running);
        self.cycles.next = self.count.q.val() & self.used_bits.val();
        self.overrun.next = (self.count.q.val() & self.overrun_bit.val()).any();
        self.running.d.next = self.pulse.val();
        if self.pulse.val() && !self.running.q.val() {
            self.count.d.next = self.first_count.val();
        } else if self.pulse.val() && !self.overrun.val() {
            self.count.d.next = self.count.q.val() + 1;
        }
    }
}

impl<const N: usize> Stopwatch<N> {
    fn is_counting(&self) -> bool {
        self.pulse.val() && self.running.q.val() && !self.overrun.val()
    }

    /// Applies the clock edges that the simulation skipped.
    #[inline]
    fn catch_up(&mut self, now: Edge) {
        if self.is_counting() {
            self.count.q.next = self.count.q.val() + (now - self._counted);
        }
        self._counted = now;
    }
}

impl<const N: usize> Step for Stopwatch<N> {
    #[inline]
    fn due(&self) -> Edge {
        if self.is_counting() {
            self._counted + (self.overrun_bit.val() - self.count.q.val()).to_u64()
        } else if self.count.is_pending() || self.running.is_pending() {
            0
        } else {
            Edge::MAX
        }
    }

    #[inline]
    fn edge(&mut self, now: Edge) -> bool {
        if now < self.due() {
            return false;
        }
        self.catch_up(now - 1);
        self.update();
        self.count.latch();
        self.running.latch();
        self._counted = now;
        self.update();
        self.cycles.give() | self.overrun.give()
    }

    #[inline]
    fn settle(&mut self, now: Edge) -> bool {
        self.catch_up(now);
        if !self.pulse.take() {
            return false;
        }
        self.update();
        self.cycles.give()
    }
}
