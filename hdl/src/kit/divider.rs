use super::*;

/// A fractional clock divider: a [`Timer`] for periods that are not a whole number of cycles, such
/// as a UART bit of 8 1/3 cycles. Each period is rounded, and the remainder is carried into the
/// next.
///
/// It counts in ninths of a cycle, because the UART measures the length of nine bits.
#[macro_rules_derive(Blank!)]
#[derive(LogicBlock)]
pub struct Divider {
    /// The clock.
    pub clock: Signal<In, Clock>,
    /// The period in ninths of a cycle, minus 9 for the cycle in which it is loaded.
    pub ninths: Signal<In, Bits<16>>,
    /// While this is high, time runs twice as fast.
    pub double_speed: Signal<In, Bit>,
    /// The period is over, or the divider is stopped. Unless `stop` is high, the next period begins
    /// at once.
    pub done: Signal<Out, Bit>,
    /// Abandons the period, and clears the remainder.
    pub stop: Signal<In, Bit>,
    /// The ninths that are left, in two's complement.
    left: DFF<Bits<16>>,
    step: Signal<Local, Bits<16>>,
    /// `left` while it is stopped.
    at_rest: Constant<Bits<16>>,
    used_bits: Constant<Bits<16>>,
    sign_bit: Constant<Bits<16>>,
    /// For [`Step`]: the edge at which `left` was last right.
    _counted: Edge,
}

impl Divider {
    /// For periods of up to `longest` ninths. The first after a stop is `head_start` ninths shorter.
    pub fn new(longest: u64, head_start: u64) -> Self {
        let sign_bit = ones_up_to::<16>(longest).val().to_u64() + 1;
        Self {
            at_rest: constant(2 * sign_bit - head_start),
            used_bits: constant(2 * sign_bit - 1),
            sign_bit: constant(sign_bit),
            ..Blank::blank()
        }
    }
}

impl Logic for Divider {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, left);
        self.done.next = (self.left.q.val() & self.sign_bit.val()).any();
        if self.done.val() {
            self.step.next = self.ninths.val();
        } else if self.double_speed.val() {
            self.step.next = 0xffee.into(); // -18
        } else {
            self.step.next = 0xfff7.into(); // -9
        }
        self.left.d.next = (self.left.q.val() + self.step.val()) & self.used_bits.val();
        if self.stop.val() {
            self.left.d.next = self.at_rest.val();
        }
    }
}

impl Divider {
    /// How many ninths pass in each cycle, or `None` if the divider is not just counting.
    fn pace(&self) -> Option<u64> {
        (!self.done.val() && !self.stop.val()).then_some(if self.double_speed.val() {
            18
        } else {
            9
        })
    }

    /// Applies the clock edges that the simulation skipped. They changed no output.
    #[inline]
    fn catch_up(&mut self, now: Edge) {
        if let Some(pace) = self.pace() {
            self.left.q.next = self.left.q.val() - pace * (now - self._counted);
        }
        self._counted = now;
    }
}

impl Step for Divider {
    #[inline]
    fn due(&self) -> Edge {
        match self.pace() {
            Some(pace) => self._counted + self.left.q.val().to_u64() / pace + 1,
            None if self.left.is_pending() => 0,
            None => Edge::MAX,
        }
    }

    #[inline]
    fn edge(&mut self, now: Edge) -> bool {
        if now < self.due() {
            return false;
        }
        self.catch_up(now - 1);
        self.update();
        self.left.latch();
        self._counted = now;
        self.update();
        self.done.give()
    }

    #[inline]
    fn settle(&mut self, now: Edge) -> bool {
        self.catch_up(now);
        if self.ninths.take() | self.double_speed.take() | self.stop.take() {
            self.update();
        }
        false
    }
}
