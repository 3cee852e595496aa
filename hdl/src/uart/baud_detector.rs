use ht162x_spec::Cycles;

use super::BaudRange;
use crate::kit::*;

/// Measures the host's baud rate on a zero byte, which holds the line low for nine bits. There are
/// two ways to know that a low pulse is a zero. The first is that another byte follows at once:
///
/// ```text
///        start  0 0 0 0 0 0 0 0  stop  start
///     ---.                      .----.
///        '---- 9 bits low ------'    '---- ...
///                                    ^ `tuned`
/// ```
///
/// A zero is low for nine bits and then high for one. No other byte, whatever the baud rate, has a
/// high time of an eighth or less of the low time before it; 0x40 comes nearest, with a seventh.
/// Every packet ends with a zero and a host begins with one, so no request and no timeout is
/// needed.
///
/// A host whose bytes have gaps between them cannot use that way. It first sends two breaks, which
/// are low pulses too long for any byte. The pulse after two breaks is always taken as a zero.
#[apply(hardware!)]
pub struct BaudDetector {
    pub clock: Signal<In, Clock>,
    /// The line is low. It is synchronized already.
    pub low: Signal<In, Bit>,
    /// Pulses when a zero has been measured, no later than the first cycle of the next start bit.
    pub tuned: Signal<Out, Bit>,
    /// It is too early to say whether the latest low pulse was a zero.
    pub undecided: Signal<Out, Bit>,
    /// The bit time, as a [`Divider`] takes it.
    pub ninths: Signal<Out, Bits<16>>,

    low_time: Stopwatch<16>,
    stop_bit: Timer<13>,
    was_low: DFF<Bit>,
    /// A low pulse has just ended, and its length suits a zero at some supported baud rate.
    plausible: DFF<Bit>,
    /// The line has been high since that pulse, for no more than an eighth of the pulse's length.
    awaiting: DFF<Bit>,
    /// The latest low pulse was a break.
    one_break: DFF<Bit>,
    /// The two latest low pulses were breaks.
    two_breaks: DFF<Bit>,
    /// The value of `ninths`.
    kept: DFFWithInit<Bits<16>>,
    used_bits: Constant<Bits<16>>,
    follows: Constant<Bit>,
}

impl BaudDetector {
    pub fn new(rate: BaudRange) -> Self {
        Self {
            low_time: Stopwatch::up_to(Cycles(rate.longest)),
            stop_bit: Timer::up_to(Cycles(rate.longest / 8)),
            kept: DFFWithInit::new(bits(rate.first - 9)),
            used_bits: ones_up_to(rate.longest),
            follows: Constant::new(rate.follows),
            ..Blank::blank()
        }
    }
}

impl Logic for BaudDetector {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, was_low, plausible, awaiting, one_break, two_breaks, kept);
        clock!(self, clock, low_time, stop_bit);
        self.was_low.d.next = self.low.val();
        self.low_time.pulse.next = self.low.val();
        // Under 64 cycles, a bit is too short to tell an eighth from a seventh.
        self.plausible.d.next = self.was_low.q.val()
            && !self.low.val()
            && !self.low_time.overrun.val()
            && (self.low_time.cycles.val() & 0xffc0).any();
        self.stop_bit.start.next = self.plausible.q.val();
        self.stop_bit.cycles.next = 0.into();
        if self.plausible.q.val() {
            self.stop_bit.cycles.next =
                bit_cast::<13, 16>(self.low_time.cycles.val() >> BitsAlong(3));
        }

        self.awaiting.d.next = !self.low.val()
            && (self.plausible.q.val() || (self.awaiting.q.val() && !self.stop_bit.done.val()));
        if self.was_low.q.val() && !self.low.val() && self.low_time.overrun.val() {
            self.one_break.d.next = true;
            self.two_breaks.d.next = self.one_break.q.val();
        } else if self.plausible.q.val() {
            self.one_break.d.next = false;
            self.two_breaks.d.next = false;
        }

        self.tuned.next = self.follows.val()
            && ((self.awaiting.q.val() && self.low.val() && !self.stop_bit.done.val())
                || (self.plausible.q.val() && self.two_breaks.q.val()));
        self.undecided.next = self.follows.val()
            && ((self.was_low.q.val() && !self.low_time.overrun.val())
                || self.plausible.q.val()
                || self.awaiting.q.val());
        self.ninths.next = self.kept.q.val();
        if self.tuned.val() {
            self.kept.d.next = (self.low_time.cycles.val() - 9) & self.used_bits.val();
        }
    }
}
