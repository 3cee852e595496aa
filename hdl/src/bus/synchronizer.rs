use std::time::Duration;

use ht162x_spec::{Cycles, Hertz};

use crate::kit::*;

/// Ringing on a wire makes pulses of up to about this length. No chip follows them.
const RINGING: Duration = Duration::from_nanos(15);
/// The shortest CS pulse that a known driver relies on.
const SHORTEST_CS_PULSE: Duration = Duration::from_nanos(80);

/// How a slave filters ringing out of its inputs. The default is no filter.
#[derive(Clone, Copy, Default)]
pub struct PinFilter {
    /// A new level counts once it has lasted for so many cycles beyond its first.
    pub delay: u64,
    /// CS is filtered too. With a slow clock that would lose real pulses, so CS is only delayed.
    pub filters_cs: bool,
}

impl PinFilter {
    /// The filter that drops ringing at this clock, and still passes a phase of four cycles.
    pub fn against_ringing(clock: Hertz) -> Self {
        let delay = clock.at_least(RINGING).0.clamp(1, 3);
        Self { delay, filters_cs: Cycles(delay + 1) < clock.at_least(SHORTEST_CS_PULSE) }
    }
}

/// Brings an asynchronous pin into the clock domain, and detects its edges. It can also drop short
/// pulses, or else delay the pin by as much as such a filter does.
#[apply(hardware!)]
pub struct PinSynchronizer {
    pub clock: Signal<In, Clock>,
    pub pin: Signal<In, Bit>,
    pub high: Signal<Out, Bit>,
    pub rose: Signal<Out, Bit>,
    pub fell: Signal<Out, Bit>,
    /// Pulses when the filter has dropped a pulse.
    pub glitch: Signal<Out, Bit>,

    arriving: DFF<Bit>,
    level: DFF<Bit>,
    /// The earlier values of `level`, with the latest first.
    history: Vec<DFF<Bit>>,
    /// `high` in the cycle before.
    previous: DFF<Bit>,
    oldest: Signal<Local, Bit>,
    /// `level` and all of `history` are the same.
    steady: Signal<Local, Bit>,
    filters: Constant<Bit>,
}

impl PinSynchronizer {
    /// Delays the pin by `delay` more cycles. If it `filters`, it drops pulses no longer than that.
    pub fn new(delay: u64, filters: bool) -> Self {
        Self { history: blanks(delay as usize), filters: Constant::new(filters), ..Blank::blank() }
    }
}

impl Logic for PinSynchronizer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, arriving, level, previous);
        self.arriving.d.next = self.pin.val();
        self.level.d.next = self.arriving.q.val();

        self.oldest.next = self.level.q.val();
        self.steady.next = true;
        for i in 0..self.history.len() {
            self.history[i].clock.next = self.clock.val();
            self.history[i].d.next = self.oldest.val();
            self.oldest.next = self.history[i].q.val();
            self.steady.next = self.steady.val() && self.oldest.val() == self.level.q.val();
        }

        self.high.next = self.oldest.val();
        self.glitch.next = false;
        if self.filters.val() && !self.steady.val() {
            self.high.next = self.previous.q.val();
            // The pin is back at the level that was accepted last, so what lay between was a pulse.
            self.glitch.next = self.level.q.val() == self.previous.q.val();
        }
        self.previous.d.next = self.high.val();
        self.rose.next = self.high.val() && !self.previous.q.val();
        self.fell.next = !self.high.val() && self.previous.q.val();
    }
}
