use ht162x_spec::link::Picture;
use ht162x_spec::{Cycles, Hertz};

use super::{age::AgeCounter, shortest_phase::ShortestPhases};
use crate::kit::*;

/// Measures the words of a [`Picture`] that follow the RAM: the image's age, the number of
/// transactions, the shortest WR phases and the flags. `index` selects one word; docs/link.md lists
/// them.
#[apply(hardware!)]
pub struct BusStatistics {
    pub clock: Signal<In, Clock>,
    /// A snapshot is being sent.
    pub sending: Signal<In, Bit>,
    /// Pulses as `statistic` is copied into the snapshot.
    pub copied: Signal<In, Bit>,
    /// Forgets the shortest phases, and which pins have moved.
    pub clear_statistics: Signal<In, Bit>,
    pub index: Signal<In, Bits<4>>,
    /// `index` is that of the snapshot's last word.
    pub is_last: Signal<In, Bit>,
    pub statistic: Signal<Out, Bits<16>>,
    // These inputs are the slave's outputs of the same names.
    pub stopped: Signal<In, Bit>,
    pub blanked: Signal<In, Bit>,
    pub changed: Signal<In, Bit>,
    pub ram_changed: Signal<In, Bit>,
    pub ended: Signal<In, Bit>,
    pub selected: Signal<In, Bit>,
    pub wr_high: Signal<In, Bit>,
    pub glitch: Signal<In, Bit>,

    number: DFF<Bits<8>>,
    ticker: Timer<15>,
    /// The age of the image, which is the RAM together with SYS DIS and LCD OFF.
    image_age: AgeCounter,
    /// The age of the RAM alone. It is left out where there is no room for it.
    ram_age: Vec<AgeCounter>,
    transactions: DFF<Bits<16>>,
    shortest: ShortestPhases,
    unfinished: DFF<Bit>,
    cs_moved: DFF<Bit>,
    wr_moved: DFF<Bit>,
    was_high: DFF<Bit>,
    /// Whether CS was low in each of the last four cycles, with the latest in bit 0.
    was_selected: DFF<Bits<4>>,
    cs_hurried: DFF<Bit>,
    ringing: DFF<Bit>,
    falls: Signal<Local, Bit>,
    tick_time: Constant<Bits<15>>,
}

impl BusStatistics {
    pub fn new(clock: Hertz, has_ram_age: bool) -> Self {
        let tick = Cycles((f64::from(clock.0) * Picture::TICK.as_secs_f64()).round() as u64);
        Self {
            ticker: Timer::up_to(tick),
            tick_time: constant(tick.0),
            ram_age: blanks(has_ram_age.into()),
            shortest: ShortestPhases::new(clock),
            ..Blank::blank()
        }
    }
}

impl Logic for BusStatistics {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, number, transactions, unfinished, cs_moved, wr_moved);
        dff_setup!(self, clock, was_high, was_selected, cs_hurried, ringing);
        clock!(self, clock, ticker, image_age, shortest);
        self.ticker.start.next = self.ticker.done.val();
        self.ticker.cycles.next = self.tick_time.val();
        self.image_age.tick.next = self.ticker.done.val();
        self.image_age.changed.next = self.changed.val();
        self.image_age.sending.next = self.sending.val();
        self.image_age.copied.next = self.copied.val() && self.index.val() == 6;
        self.unfinished.d.next =
            self.selected.val() && (self.unfinished.q.val() || self.changed.val());
        if self.copied.val() && self.is_last.val() {
            self.number.d.next = self.number.q.val() + 1;
        }
        if self.ended.val() {
            self.transactions.d.next = self.transactions.q.val() + 1;
        }

        self.shortest.clear.next = self.clear_statistics.val();
        self.shortest.selected.next = self.selected.val();
        self.shortest.wr_high.next = self.wr_high.val();

        self.ringing.d.next =
            !self.clear_statistics.val() && (self.ringing.q.val() || self.glitch.val());
        self.was_high.d.next = self.wr_high.val();
        self.cs_moved.d.next = !self.clear_statistics.val()
            && (self.cs_moved.q.val()
                || self.selected.val() != self.was_selected.q.val().get_bit(0));
        self.wr_moved.d.next = !self.clear_statistics.val()
            && (self.wr_moved.q.val() || self.wr_high.val() != self.was_high.q.val());
        self.falls.next = self.selected.val() && !self.was_selected.q.val().get_bit(0);
        self.cs_hurried.d.next = !self.clear_statistics.val()
            && (self.cs_hurried.q.val() || (self.falls.val() && self.was_selected.q.val().any()));
        self.was_selected.d.next = (self.was_selected.q.val() << BitsAlong(1))
            | bit_cast::<4, 1>(self.selected.val().into());

        match bit_cast::<3, 4>(self.index.val()).index() {
            0 => self.statistic.next = bit_cast::<16, 8>(self.number.q.val()),
            1 => self.statistic.next = self.image_age.age.val(),
            2 => self.statistic.next = self.image_age.lasted.val(),
            3 => self.statistic.next = self.transactions.q.val(),
            4 => self.statistic.next = self.shortest.low_cycles.val(),
            5 => self.statistic.next = self.shortest.high_cycles.val(),
            _ => {
                self.statistic.next = bit_cast::<16, 1>(self.image_age.torn.val().into());
                self.statistic.next = self.statistic.val().replace_bit(1, self.unfinished.q.val());
                self.statistic.next = self.statistic.val().replace_bit(2, self.stopped.val());
                self.statistic.next = self.statistic.val().replace_bit(3, self.blanked.val());
                self.statistic.next = self.statistic.val().replace_bit(4, self.cs_moved.q.val());
                self.statistic.next = self.statistic.val().replace_bit(5, self.wr_moved.q.val());
                self.statistic.next =
                    self.statistic.val().replace_bit(6, self.image_age.unchanged.val());
                self.statistic.next = self.statistic.val().replace_bit(7, self.cs_hurried.q.val());
                self.statistic.next = self.statistic.val().replace_bit(8, self.ringing.q.val());
            }
        }

        for i in 0..self.ram_age.len() {
            self.ram_age[i].clock.next = self.clock.val();
            self.ram_age[i].tick.next = self.ticker.done.val();
            self.ram_age[i].changed.next = self.ram_changed.val();
            self.ram_age[i].sending.next = self.sending.val();
            self.ram_age[i].copied.next = self.copied.val() && self.is_last.val();
            if self.is_last.val() {
                self.statistic.next = 0.into();
                self.statistic.next =
                    self.statistic.val().replace_bit(0, self.ram_age[i].torn.val());
                self.statistic.next =
                    self.statistic.val().replace_bit(1, self.ram_age[i].unchanged.val());
            } else if self.index.val().get_bit(3) {
                self.statistic.next = self.ram_age[i].lasted.val();
            } else if self.index.val() == 7 {
                self.statistic.next = self.ram_age[i].age.val();
            }
        }
    }
}
