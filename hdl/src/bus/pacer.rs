use ht162x_spec::{Cycles, Hertz, Rule, bus::POWER_UP};

use super::Pins;
use crate::kit::*;

/// The interval of the bus waveform that the pacer is timing.
#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Phase {
    /// The first cycle, which starts the wait after power-up.
    Boot,
    /// CS is high.
    Rest,
    /// Neither end drives DATA, between a written bit and a read one or the reverse.
    Turn,
    /// The first half of a bit: WR or RD is low.
    Low,
    /// CS has fallen, and no bit has begun.
    Setup,
    /// The second half of a bit.
    High,
}

/// Times the master's pins. The master offers it one bit at a time, and it makes every edge on the
/// bus. The timing is legal whatever its inputs do.
///
/// It never waits with CS low: if no further bit is on offer when a high phase ends, CS rises. Data
/// set-up, data hold and CS hold need no phase of their own, because a half-period is longer than
/// each of them on every part. Each phase is one run of the timer, and pins move only when a phase
/// ends. The diagram shows a written bit followed by a read bit.
///
/// ```text
/// phase  Rest |Setup| Low |High |Turn | Low |High | Rest
/// CS     -----_____________________________________-----
/// WR     ------------______-----------------------------
/// RD     ------------------------------______-----------
/// drive  _____-------------------_______________________
/// ```
#[apply(hardware!)]
pub struct Pacer {
    pub clock: Signal<In, Clock>,
    pub wr_half: Signal<In, Bits<12>>,
    pub rd_half: Signal<In, Bits<12>>,
    /// The next bit will be the first of a transaction. `offered` may lag this by a cycle. If the
    /// first bit is withdrawn after CS fell, this falls, because the next request may be for other
    /// lanes.
    pub starting: Signal<Out, Bit>,
    /// A bit is on offer.
    pub offered: Signal<In, Bit>,
    /// The lanes whose CS falls for a first bit.
    pub lanes: Signal<In, Bits<16>>,
    /// The bit is an RD pulse, or else a WR pulse with `data`.
    pub read: Signal<In, Bit>,
    pub data: Signal<In, Bits<16>>,
    /// Pulses after the offer was taken.
    pub taken: Signal<Out, Bit>,
    /// Pulses when `heard` holds DATA as it was at the very end of an RD period. Sampling when RD
    /// rises would be too early for the fast parts.
    pub sampled: Signal<Out, Bit>,
    pub heard: Signal<Out, Bits<16>>,
    /// CS is high.
    pub resting: Signal<Out, Bit>,
    pub pins: Signal<Out, Pins>,
    pub data_in: Signal<In, Bits<16>>,

    phase: DFF<Phase>,
    timer: Timer<18>,
    /// `phase` was `Rest` a cycle ago, and so still is if the timer is done. Using this register
    /// keeps the path to the timer's adder short.
    was_resting: DFF<Bit>,
    /// The bit under way is a read.
    reading: DFF<Bit>,
    // `taken` and `sampled`.
    took: DFF<Bit>,
    sampling: DFF<Bit>,
    // Active high, because an iCE40's registers start at 0.
    selected: DFF<Bits<16>>,
    wr_low: DFF<Bit>,
    rd_low: DFF<Bit>,
    data_low: DFF<Bits<16>>,
    drive: DFF<Bit>,
    // DATA passes two registers, since the chips do not share our clock.
    arriving: DFF<Bits<16>>,
    synchronized: DFF<Bits<16>>,
    // Masks that set and clear bits of `selected`. A direct assignment would give it a clock
    // enable, which is too slow at 100 MHz.
    joining: Signal<Local, Bits<16>>,
    staying: Signal<Local, Bits<16>>,
    power_up: Constant<Bits<18>>,
    cs_high: Constant<Bits<18>>,
    /// Also the time for which neither end drives DATA when it turns round.
    cs_setup: Constant<Bits<18>>,
}

impl Pacer {
    pub fn new(clock: Hertz) -> Self {
        Self {
            // A half-period has up to twelve bits.
            timer: Timer::up_to(clock.at_least(POWER_UP).max(Cycles(4095))),
            power_up: delay(clock, POWER_UP),
            cs_high: delay(clock, Rule::CsHigh.strictest()),
            cs_setup: delay(clock, Rule::CsSetup.strictest()),
            ..Blank::blank()
        }
    }
}

impl Logic for Pacer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, phase, was_resting, reading, took, sampling);
        dff_setup!(self, clock, selected, wr_low, rd_low, data_low, drive, arriving, synchronized);
        clock!(self, clock, timer);
        self.pins.next.cs_n = !self.selected.q.val();
        self.pins.next.wr_n = !self.wr_low.q.val();
        self.pins.next.rd_n = !self.rd_low.q.val();
        self.pins.next.data = !self.data_low.q.val();
        self.pins.next.drive = self.drive.q.val();
        self.arriving.d.next = self.data_in.val();
        self.synchronized.d.next = self.arriving.q.val();
        self.heard.next = self.synchronized.q.val();
        self.taken.next = self.took.q.val();
        self.sampled.next = self.sampling.q.val();
        self.resting.next = self.phase.q.val() == Phase::Rest || self.phase.q.val() == Phase::Boot;
        self.starting.next =
            self.resting.val() || (self.phase.q.val() == Phase::Setup && self.offered.val());

        self.joining.next = 0.into();
        self.staying.next = 0xffff.into();
        self.took.d.next = false;
        self.sampling.d.next = false;
        self.was_resting.d.next = self.phase.q.val() == Phase::Rest;
        // After any phase but `Rest` the next follows at once, and by default lasts a half-period.
        self.timer.start.next =
            self.timer.done.val() && (self.offered.val() || !self.was_resting.q.val());
        self.timer.cycles.next = bit_cast::<18, 12>(self.wr_half.val());
        if self.reading.q.val() {
            self.timer.cycles.next = bit_cast::<18, 12>(self.rd_half.val());
        }
        if self.timer.done.val() {
            match self.phase.q.val() {
                Phase::Boot => {
                    self.timer.cycles.next = self.power_up.val();
                    self.phase.d.next = Phase::Rest;
                }
                Phase::Rest => {
                    self.timer.cycles.next = self.cs_setup.val();
                    if self.offered.val() {
                        self.joining.next = self.lanes.val();
                        self.drive.d.next = true;
                        self.phase.d.next = Phase::Setup;
                    }
                }
                Phase::Turn => {
                    self.rd_low.d.next = self.reading.q.val();
                    self.drive.d.next = !self.reading.q.val();
                    self.phase.d.next = Phase::Low;
                }
                Phase::Low => {
                    self.wr_low.d.next = false;
                    self.rd_low.d.next = false;
                    self.phase.d.next = Phase::High;
                }
                // `Setup` or `High` is over: begin the bit on offer, or else end the transaction.
                _ => {
                    self.sampling.d.next = self.reading.q.val();
                    self.data_low.d.next = !self.data.val();
                    if self.offered.val() {
                        self.took.d.next = true;
                        self.reading.d.next = self.read.val();
                        self.wr_low.d.next = !self.read.val();
                        if self.read.val() == self.reading.q.val() {
                            self.rd_low.d.next = self.read.val();
                            self.phase.d.next = Phase::Low;
                        } else {
                            // The chip lets DATA go when WR falls, so WR falls before the turn.
                            // It drives DATA when RD falls, so RD falls after.
                            self.drive.d.next = false;
                            self.timer.cycles.next = self.cs_setup.val();
                            self.phase.d.next = Phase::Turn;
                        }
                    } else {
                        self.staying.next = 0.into();
                        self.data_low.d.next = 0.into();
                        self.drive.d.next = false;
                        self.reading.d.next = false;
                        self.timer.cycles.next = self.cs_high.val();
                        self.phase.d.next = Phase::Rest;
                    }
                }
            }
        }
        self.selected.d.next = (self.selected.q.val() & self.staying.val()) | self.joining.val();
    }
}
