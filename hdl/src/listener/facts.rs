use ht162x_spec::Hertz;
use ht162x_spec::link::Picture;

use super::{age::AgeCounter, shortest::Shortest};
use crate::kit::*;

/// What a [`Picture`] tells besides the RAM, in the order in which it is sent.
#[apply(hardware!)]
pub struct Facts {
    pub clock: Signal<In, Clock>,
    /// A snapshot is being sent.
    pub sending: Signal<In, Bit>,
    /// Pulses as `fact` is copied into it.
    pub copied: Signal<In, Bit>,
    /// Forgets the shortest phases, and which pins have moved.
    pub afresh: Signal<In, Bit>,
    pub index: Signal<In, Bits<4>>,
    pub fact: Signal<Out, Bits<16>>,
    // The slave's.
    pub stopped: Signal<In, Bit>,
    pub blanked: Signal<In, Bit>,
    pub changed: Signal<In, Bit>,
    pub ram_changed: Signal<In, Bit>,
    pub ended: Signal<In, Bit>,
    pub selected: Signal<In, Bit>,
    pub wr_high: Signal<In, Bit>,

    number: DFF<Bits<8>>,
    ticker: Timer<15>,
    /// Of the RAM and the two switches together.
    image_age: AgeCounter,
    ram_age: AgeCounter,
    transactions: DFF<Bits<16>>,
    shortest_low: Shortest,
    shortest_high: Shortest,
    unfinished: DFF<Bit>,
    cs_moved: DFF<Bit>,
    wr_moved: DFF<Bit>,
    was_high: DFF<Bit>,
    /// In each of the last four cycles, with the latest lowest.
    was_selected: DFF<Bits<4>>,
    cs_hurried: DFF<Bit>,
    falls: Signal<Local, Bit>,
    tick_time: Constant<Bits<15>>,
}

impl Facts {
    pub fn new(clock: Hertz) -> Self {
        Self {
            tick_time: constant((f64::from(clock.0) * Picture::TICK.as_secs_f64()).round() as u64),
            shortest_low: Shortest::new(clock),
            shortest_high: Shortest::new(clock),
            ..Blank::blank()
        }
    }
}

impl Logic for Facts {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, number, transactions, unfinished, cs_moved, wr_moved);
        dff_setup!(self, clock, was_high, was_selected, cs_hurried);
        clock!(self, clock, ticker, image_age, ram_age, shortest_low, shortest_high);
        self.ticker.start.next = self.ticker.done.val();
        self.ticker.cycles.next = self.tick_time.val();
        self.image_age.tick.next = self.ticker.done.val();
        self.image_age.changed.next = self.changed.val();
        self.image_age.sending.next = self.sending.val();
        self.image_age.copied.next = self.copied.val() && self.index.val() == 6;
        self.ram_age.tick.next = self.ticker.done.val();
        self.ram_age.changed.next = self.ram_changed.val();
        self.ram_age.sending.next = self.sending.val();
        self.ram_age.copied.next = self.copied.val() && self.index.val() == 9;
        self.unfinished.d.next =
            self.selected.val() && (self.unfinished.q.val() || self.changed.val());
        if self.copied.val() && self.index.val() == 9 {
            self.number.d.next = self.number.q.val() + 1;
        }
        if self.ended.val() {
            self.transactions.d.next = self.transactions.q.val() + 1;
        }

        self.shortest_low.clear.next = self.afresh.val();
        self.shortest_low.selected.next = self.selected.val();
        self.shortest_low.in_phase.next = !self.wr_high.val();
        self.shortest_high.clear.next = self.afresh.val();
        self.shortest_high.selected.next = self.selected.val();
        self.shortest_high.in_phase.next = self.wr_high.val();
        self.was_high.d.next = self.wr_high.val();
        self.cs_moved.d.next = !self.afresh.val()
            && (self.cs_moved.q.val()
                || self.selected.val() != self.was_selected.q.val().get_bit(0));
        self.wr_moved.d.next = !self.afresh.val()
            && (self.wr_moved.q.val() || self.wr_high.val() != self.was_high.q.val());
        self.falls.next = self.selected.val() && !self.was_selected.q.val().get_bit(0);
        self.cs_hurried.d.next = !self.afresh.val()
            && (self.cs_hurried.q.val() || (self.falls.val() && self.was_selected.q.val().any()));
        self.was_selected.d.next = (self.was_selected.q.val() << BitsAlong(1))
            | bit_cast::<4, 1>(self.selected.val().into());

        match self.index.val().index() {
            0 => self.fact.next = bit_cast::<16, 8>(self.number.q.val()),
            1 => self.fact.next = self.image_age.age.val(),
            2 => self.fact.next = self.image_age.lasted.val(),
            3 => self.fact.next = self.transactions.q.val(),
            4 => self.fact.next = self.shortest_low.cycles.val(),
            5 => self.fact.next = self.shortest_high.cycles.val(),
            6 => {
                self.fact.next = bit_cast::<16, 1>(self.image_age.torn.val().into());
                self.fact.next = self.fact.val().replace_bit(1, self.unfinished.q.val());
                self.fact.next = self.fact.val().replace_bit(2, self.stopped.val());
                self.fact.next = self.fact.val().replace_bit(3, self.blanked.val());
                self.fact.next = self.fact.val().replace_bit(4, self.cs_moved.q.val());
                self.fact.next = self.fact.val().replace_bit(5, self.wr_moved.q.val());
                self.fact.next = self.fact.val().replace_bit(6, self.image_age.unchanged.val());
                self.fact.next = self.fact.val().replace_bit(7, self.cs_hurried.q.val());
            }
            7 => self.fact.next = self.ram_age.age.val(),
            8 => self.fact.next = self.ram_age.lasted.val(),
            _ => {
                self.fact.next = bit_cast::<16, 1>(self.ram_age.torn.val().into());
                self.fact.next = self.fact.val().replace_bit(1, self.ram_age.unchanged.val());
            }
        }
    }
}
