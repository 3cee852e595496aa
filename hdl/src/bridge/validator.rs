use ht162x_spec::{Chip, Cycles, Hertz, bus::LONGEST_WR_PHASE};

use crate::config::LinkConfig;
use crate::kit::*;
use crate::link::Job;

/// Checks that `value` lies between two constants, inclusive. It compares bit by bit, so it needs
/// no carry chain.
#[apply(hardware!)]
struct RangeCheck {
    pub value: Signal<In, Bits<16>>,
    pub holds: Signal<Out, Bit>,
    /// The comparison's result for the bits seen so far, starting from the lowest.
    too_low: Signal<Local, Bit>,
    too_high: Signal<Local, Bit>,
    least: Constant<Bits<16>>,
    most: Constant<Bits<16>>,
}

impl RangeCheck {
    fn new(least: u64, most: u64) -> Self {
        Self { least: constant(least), most: constant(most), ..Blank::blank() }
    }
}

impl Logic for RangeCheck {
    #[hdl_gen]
    fn update(&mut self) {
        self.too_low.next = false;
        self.too_high.next = false;
        for i in 0..16 {
            if self.value.val().get_bit(i) != self.least.val().get_bit(i) {
                self.too_low.next = self.least.val().get_bit(i);
            }
            if self.value.val().get_bit(i) != self.most.val().get_bit(i) {
                self.too_high.next = !self.most.val().get_bit(i);
            }
        }
        self.holds.next = !self.too_low.val() && !self.too_high.val();
    }
}

/// The longest WR or RD half-period that a host may set. It is the largest all-ones number that
/// keeps a WR phase within the datasheet's limit, including the time in which DATA changes
/// direction.
pub fn longest_half(clock: Hertz) -> Cycles {
    let bits = clock.at_least(LONGEST_WR_PHASE * 9 / 10).0.ilog2();
    // A clock that is fast enough for a UART needs six bits or more. The tests' miniature design
    // needs fewer.
    Cycles((1 << bits.clamp(5, 12)) - 1)
}

/// Checks the fields of a request before it runs. It refuses half-periods that are too short for
/// every part, and addresses or lanes that the frame store lacks.
#[apply(hardware!)]
pub struct RequestValidator {
    pub clock: Signal<In, Clock>,
    pub asked: Signal<In, Job>,
    pub word: Signal<In, Bits<16>>,
    /// The request's `first` field in the low byte, and its `last` field in the high byte.
    pub pair: Signal<In, Bits<16>>,
    /// The request may run. This follows the inputs by one cycle.
    pub allowed: Signal<Out, Bit>,

    wr_half: RangeCheck,
    rd_half: RangeCheck,
    lane: RangeCheck,
    verdict: DFF<Bit>,
    first_exists: Signal<Local, Bit>,
    last_exists: Signal<Local, Bit>,
    both_exist: Signal<Local, Bit>,
    can_refresh: Constant<Bit>,
}

impl RequestValidator {
    pub fn new(LinkConfig { clock, lanes, refresh, .. }: LinkConfig) -> Self {
        let shortest = |half: fn(Chip, Hertz) -> Cycles| {
            Chip::all().map(|chip| half(chip, clock).0).fold(u64::MAX, u64::min)
        };
        // The RAM reader needs one cycle for each lane to put an address's nibbles in the reply.
        let shortest_rd = shortest(Chip::rd_half).max(lanes.count() as u64);
        Self {
            wr_half: RangeCheck::new(shortest(Chip::wr_half), longest_half(clock).0),
            rd_half: RangeCheck::new(shortest_rd, longest_half(clock).0),
            lane: RangeCheck::new(0, lanes.last()),
            can_refresh: Constant::new(refresh),
            ..Blank::blank()
        }
    }
}

impl Logic for RequestValidator {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, verdict);
        self.allowed.next = self.verdict.q.val();
        self.wr_half.value.next = self.word.val();
        self.rd_half.value.next = self.pair.val();
        // Bit 8 marks a frame for one lane.
        self.lane.value.next = self.word.val() & 0xfeff;
        self.first_exists.next = (self.pair.val() & 0x00c0) == 0;
        self.last_exists.next = (self.pair.val() & 0xc000) == 0;
        self.both_exist.next = self.first_exists.val() && self.last_exists.val();
        match self.asked.val() {
            Job::Sync => self.verdict.d.next = true,
            Job::Commands => self.verdict.d.next = true,
            Job::Timing => {
                self.verdict.d.next = self.wr_half.holds.val() && self.rd_half.holds.val()
            }
            Job::Glass => {
                self.verdict.d.next = self.last_exists.val()
                    && (self.can_refresh.val() || !self.word.val().get_bit(0));
            }
            Job::Frame => self.verdict.d.next = self.both_exist.val() && self.lane.holds.val(),
            Job::Repaint => self.verdict.d.next = self.both_exist.val() && self.lane.holds.val(),
            Job::Read => self.verdict.d.next = self.both_exist.val(),
            Job::Modify => self.verdict.d.next = self.first_exists.val(),
            Job::Note => self.verdict.d.next = self.first_exists.val() && self.lane.holds.val(),
            _ => self.verdict.d.next = false,
        }
    }
}
