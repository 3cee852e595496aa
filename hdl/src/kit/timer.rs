use ht162x_spec::Cycles;

use super::*;

/// A down-counter that times a delay. The simulation skips the cycles in which only timers count.
#[derive(LogicBlock)]
pub struct Timer<const N: usize> {
    /// The clock.
    pub clock: Signal<In, Clock>,
    /// Begins the delay, or begins it again.
    pub start: Signal<In, Bit>,
    /// The delay in cycles, sampled with `start`. A value under 2 counts as 2.
    pub cycles: Signal<In, Bits<N>>,
    /// Rises `cycles` cycles after `start`. It is also high before the first `start`.
    pub done: Signal<Out, Bit>,
    left: DFF<Bits<N>>,
    running: DFF<Bit>,
    step: Signal<Local, Bits<N>>,
    used_bits: Constant<Bits<N>>,
    ones: Constant<Bits<N>>,
    /// For [`Step`]: the edge at which `left` was last right.
    _counted: Edge,
}

impl<const N: usize> Timer<N> {
    /// Builds a timer with just enough bits for delays of up to `longest`.
    pub fn up_to(longest: Cycles) -> Self {
        Self { used_bits: ones_up_to(longest.0), ..Self::blank() }
    }
}

impl<const N: usize> Blank for Timer<N> {
    fn blank() -> Self {
        Self {
            clock: Blank::blank(),
            start: Blank::blank(),
            cycles: Blank::blank(),
            done: Blank::blank(),
            left: Blank::blank(),
            running: Blank::blank(),
            step: Blank::blank(),
            used_bits: Constant::new(Bits::mask()),
            ones: Constant::new(Bits::mask()),
            _counted: 0,
        }
    }
}

impl<const N: usize> Logic for Timer<N> {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, left, running);
        self.done.next = !self.running.q.val();
        // Minus one. With `start` as the adder's operand, one LUT both loads a bit and counts it.
        self.step.next = self.ones.val();
        if self.start.val() {
            self.step.next = 0.into();
        }
        if self.start.val() {
            self.left.d.next = self.cycles.val() & self.used_bits.val();
            self.running.d.next = true;
        } else if self.running.q.val() {
            self.left.d.next = (self.left.q.val() + self.step.val()) & self.used_bits.val();
            // More than 2, written so that it needs no carry chain.
            self.running.d.next = (self.left.q.val() | 3) != 3 || self.left.q.val() == 3;
        }
    }
}

impl<const N: usize> Timer<N> {
    fn is_counting(&self) -> bool {
        self.running.q.val() && !self.start.val()
    }

    /// Applies the clock edges that the simulation skipped. They changed no output.
    #[inline]
    fn catch_up(&mut self, now: Edge) {
        if self.is_counting() {
            self.left.q.next = self.left.q.val() - (now - self._counted);
        }
        self._counted = now;
    }
}

impl<const N: usize> Step for Timer<N> {
    #[inline]
    fn due(&self) -> Edge {
        if self.is_counting() {
            self._counted + self.left.q.val().to_u64().max(2) - 1
        } else if self.left.is_pending() || self.running.is_pending() {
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
        let changed = self.running.is_pending();
        self.left.latch();
        self.running.latch();
        self._counted = now;
        self.update();
        changed
    }

    #[inline]
    fn settle(&mut self, now: Edge) -> bool {
        self.catch_up(now);
        if self.start.take() | self.cycles.take() {
            self.update();
        }
        false
    }
}
