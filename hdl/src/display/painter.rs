use crate::kit::*;
use crate::{Lanes, Nibbles};

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Task {
    Idle,
    Collect,
    Await,
    Note,
    Decide,
    Fetch,
    Offer,
    Advance,
}

/// Makes one pass over the store, and asks for a write of what changed.
///
/// A new transaction costs 9 clocks and a nibble 4, so it writes through a gap of one or two
/// addresses. To know of them, a scout collects the flags two addresses ahead.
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
    /// A write may begin, for it will delay no open transaction.
    pub parked: Signal<Out, Bit>,
    /// One has begun, so the next flag must wait.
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

    doing: DFF<Task>,
    /// This pass writes every address.
    all: DFF<Bit>,
    scout: DFF<Bits<6>>,
    /// The scout is past the last address. It must not wrap, and take the next frame's flags.
    beyond: DFF<Bit>,
    at: DFF<Bits<6>>,
    /// The flags of `at` and of the two addresses after it.
    here: DFF<Bit>,
    one_on: DFF<Bit>,
    two_on: DFF<Bit>,
    /// The scout is two ahead.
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
        dff_setup!(self, clock, doing, all, scout, at, here, one_on, two_on, primed, running);
        dff_setup!(self, clock, beyond, lane, fetching, fetched, gathered, offering);
        self.busy.next = self.doing.q.val() != Task::Idle;
        self.address.next = self.at.q.val();
        self.nibbles.next = self.gathered.q.val();
        self.follows.next = self.running.q.val();
        self.valid.next = self.offering.q.val();
        self.fetch.next = self.doing.q.val() == Task::Fetch;
        self.collect.next =
            self.doing.q.val() == Task::Collect && !self.occupied.val() && !self.beyond.q.val();
        self.parked.next = !self.busy.val()
            || (self.valid.val() && !self.ready.val())
            || (self.doing.q.val() == Task::Advance && !self.running.q.val());
        self.store_lane.next = self.lane.q.val();
        self.store_address.next = self.scout.q.val();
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

        match self.doing.q.val() {
            Task::Idle => {
                self.all.d.next = self.everything.val();
                self.scout.d.next = 0.into();
                self.beyond.d.next = false;
                self.at.d.next = 0.into();
                self.primed.d.next = false;
                self.running.d.next = false;
                if self.start.val() {
                    self.doing.d.next = Task::Collect;
                }
            }
            Task::Collect => {
                if !self.occupied.val() {
                    self.doing.d.next = Task::Await;
                }
            }
            Task::Await => self.doing.d.next = Task::Note,
            Task::Note => {
                self.here.d.next = self.one_on.q.val();
                self.one_on.d.next = self.two_on.q.val();
                self.two_on.d.next = self.all.q.val() || (self.flag.val() && !self.beyond.q.val());
                self.primed.d.next = self.primed.q.val() || self.scout.q.val().get_bit(1);
                self.beyond.d.next =
                    self.beyond.q.val() || self.scout.q.val() == self.last_address.val();
                self.scout.d.next = self.scout.q.val() + 1;
                self.doing.d.next = Task::Decide;
            }
            Task::Decide => {
                self.lane.d.next = self.last_lane.val();
                if !self.primed.q.val() {
                    self.doing.d.next = Task::Collect;
                } else if self.here.q.val()
                    || (self.running.q.val() && (self.one_on.q.val() || self.two_on.q.val()))
                {
                    self.doing.d.next = Task::Fetch;
                } else {
                    self.running.d.next = false;
                    self.doing.d.next = Task::Advance;
                }
            }
            Task::Fetch => {
                self.lane.d.next = (self.lane.q.val() - 1) & self.lane_bits.val();
                if self.lane.q.val() == 0 {
                    self.doing.d.next = Task::Offer;
                }
            }
            Task::Offer => {
                self.offering.d.next = !self.fetching.q.val();
                if self.valid.val() && self.ready.val() {
                    self.offering.d.next = false;
                    self.running.d.next = true;
                    self.doing.d.next = Task::Advance;
                }
            }
            _ => {
                self.at.d.next = self.at.q.val() + 1;
                self.doing.d.next = Task::Collect;
                if self.at.q.val() == self.last_address.val() {
                    self.doing.d.next = Task::Idle;
                }
            }
        }
        if self.reset.val() {
            self.offering.d.next = false;
            self.doing.d.next = Task::Idle;
        }
    }
}
