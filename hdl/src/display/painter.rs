use crate::kit::*;
use crate::{Lanes, Nibbles};

/// The steps that the painter takes for each address.
#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum PainterState {
    Idle,
    /// Read and clear the flag at the lookahead address.
    Collect,
    /// Wait for the store's RAM.
    Await,
    /// Shift the flag into the window of three flags.
    ShiftFlags,
    /// Decide whether to write the current address.
    Decide,
    /// Read every lane's nibble from the store.
    Fetch,
    /// Offer the write to the master.
    Offer,
    /// Go to the next address.
    Advance,
}

/// Copies changes from the frame store to the chips. In one pass it scans every address, and
/// requests a write of each that changed.
///
/// A new transaction costs 9 clocks and a nibble costs 4, so it is cheaper to write through a gap
/// of one or two unchanged addresses. To see such gaps, the painter reads the flags two addresses
/// ahead.
#[apply(hardware!)]
pub struct Painter {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    /// Begins a pass, unless one is under way.
    pub start: Signal<In, Bit>,
    /// With `start`: write every address, changed or not.
    pub everything: Signal<In, Bit>,
    pub last_address: Signal<In, Bits<6>>,
    pub busy: Signal<Out, Bit>,

    // The store's port.
    /// A write to the store may begin, because it will delay no open transaction.
    pub parked: Signal<Out, Bit>,
    /// A write to the store has begun, so reading the next flag must wait.
    pub occupied: Signal<In, Bit>,
    pub store_lane: Signal<Out, Bits<4>>,
    pub store_address: Signal<Out, Bits<6>>,
    pub fetch: Signal<Out, Bit>,
    pub nibble: Signal<In, Bits<4>>,
    pub collect: Signal<Out, Bit>,
    pub flag: Signal<In, Bit>,

    /// The address to write. The pass has finished with all that are below it.
    pub address: Signal<Out, Bits<6>>,
    pub nibbles: Signal<Out, Nibbles>,
    pub follows: Signal<Out, Bit>,
    pub valid: Signal<Out, Bit>,
    pub ready: Signal<In, Bit>,

    state: DFF<PainterState>,
    /// This pass writes every address.
    all: DFF<Bit>,
    lookahead: DFF<Bits<6>>,
    /// The lookahead is past the last address. It must not wrap, because it would then take the
    /// next frame's flags.
    beyond: DFF<Bit>,
    /// The current address.
    at: DFF<Bits<6>>,
    /// The flags of `at` and of the two addresses after it.
    here: DFF<Bit>,
    one_on: DFF<Bit>,
    two_on: DFF<Bit>,
    /// The lookahead has got two addresses ahead of `at`.
    primed: DFF<Bit>,
    /// The address before was written.
    running: DFF<Bit>,
    lane: DFF<Bits<4>>,
    fetching: DFF<Bit>,
    fetched: DFF<Bit>,
    gathered: DFF<Nibbles>,
    /// `valid`: the last lane has arrived.
    offering: DFF<Bit>,
    last_lane: Constant<Bits<4>>,
    lane_bits: Constant<Bits<4>>,
}

impl Painter {
    pub fn new(lanes: Lanes) -> Self {
        Self {
            last_lane: constant(lanes.last()),
            lane_bits: ones_up_to(lanes.last()),
            ..Blank::blank()
        }
    }
}

impl Logic for Painter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, state, all, lookahead, at, here, one_on, two_on, primed, running);
        dff_setup!(self, clock, beyond, lane, fetching, fetched, gathered, offering);
        self.busy.next = self.state.q.val() != PainterState::Idle;
        self.address.next = self.at.q.val();
        self.nibbles.next = self.gathered.q.val();
        self.follows.next = self.running.q.val();
        self.valid.next = self.offering.q.val();
        self.fetch.next = self.state.q.val() == PainterState::Fetch;
        self.collect.next = self.state.q.val() == PainterState::Collect
            && !self.occupied.val()
            && !self.beyond.q.val();
        self.parked.next = !self.busy.val()
            || (self.valid.val() && !self.ready.val())
            || (self.state.q.val() == PainterState::Advance && !self.running.q.val());
        self.store_lane.next = self.lane.q.val();
        self.store_address.next = self.lookahead.q.val();
        if self.fetch.val() {
            self.store_address.next = self.at.q.val();
        }

        // Lanes arrive from the highest, two cycles after they are fetched.
        self.fetching.d.next = self.fetch.val();
        self.fetched.d.next = self.fetching.q.val();
        if self.fetched.q.val() {
            self.gathered.d.next.d0 = (self.gathered.q.val().d0 << BitsAlong(1))
                | bit_cast::<16, 1>(self.nibble.val().get_bit(0).into());
            self.gathered.d.next.d1 = (self.gathered.q.val().d1 << BitsAlong(1))
                | bit_cast::<16, 1>(self.nibble.val().get_bit(1).into());
            self.gathered.d.next.d2 = (self.gathered.q.val().d2 << BitsAlong(1))
                | bit_cast::<16, 1>(self.nibble.val().get_bit(2).into());
            self.gathered.d.next.d3 = (self.gathered.q.val().d3 << BitsAlong(1))
                | bit_cast::<16, 1>(self.nibble.val().get_bit(3).into());
        }

        match self.state.q.val() {
            PainterState::Idle => {
                self.all.d.next = self.everything.val();
                self.lookahead.d.next = 0.into();
                self.beyond.d.next = false;
                self.at.d.next = 0.into();
                self.primed.d.next = false;
                self.running.d.next = false;
                if self.start.val() {
                    self.state.d.next = PainterState::Collect;
                }
            }
            PainterState::Collect => {
                if !self.occupied.val() {
                    self.state.d.next = PainterState::Await;
                }
            }
            PainterState::Await => self.state.d.next = PainterState::ShiftFlags,
            PainterState::ShiftFlags => {
                self.here.d.next = self.one_on.q.val();
                self.one_on.d.next = self.two_on.q.val();
                self.two_on.d.next = self.all.q.val() || (self.flag.val() && !self.beyond.q.val());
                self.primed.d.next = self.primed.q.val() || self.lookahead.q.val().get_bit(1);
                self.beyond.d.next =
                    self.beyond.q.val() || self.lookahead.q.val() == self.last_address.val();
                self.lookahead.d.next = self.lookahead.q.val() + 1;
                self.state.d.next = PainterState::Decide;
            }
            PainterState::Decide => {
                self.lane.d.next = self.last_lane.val();
                if !self.primed.q.val() {
                    self.state.d.next = PainterState::Collect;
                } else if self.here.q.val()
                    || (self.running.q.val() && (self.one_on.q.val() || self.two_on.q.val()))
                {
                    self.state.d.next = PainterState::Fetch;
                } else {
                    self.running.d.next = false;
                    self.state.d.next = PainterState::Advance;
                }
            }
            PainterState::Fetch => {
                self.lane.d.next = (self.lane.q.val() - 1) & self.lane_bits.val();
                if self.lane.q.val() == 0 {
                    self.state.d.next = PainterState::Offer;
                }
            }
            PainterState::Offer => {
                self.offering.d.next = !self.fetching.q.val();
                if self.valid.val() && self.ready.val() {
                    self.offering.d.next = false;
                    self.running.d.next = true;
                    self.state.d.next = PainterState::Advance;
                }
            }
            _ => {
                self.at.d.next = self.at.q.val() + 1;
                self.state.d.next = PainterState::Collect;
                if self.at.q.val() == self.last_address.val() {
                    self.state.d.next = PainterState::Idle;
                }
            }
        }
        if self.reset.val() {
            self.offering.d.next = false;
            self.state.d.next = PainterState::Idle;
        }
    }
}
