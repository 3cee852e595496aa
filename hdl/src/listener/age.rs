use crate::kit::*;

/// Measures how long something has stayed the same, for the snapshots that the host asks for.
#[apply(hardware!)]
pub struct AgeCounter {
    pub clock: Signal<In, Clock>,
    /// Pulses once for each unit of time.
    pub tick: Signal<In, Bit>,
    /// Pulses when the thing changes.
    pub changed: Signal<In, Bit>,
    /// A snapshot is being sent.
    pub sending: Signal<In, Bit>,
    /// Pulses as `torn` and `unchanged` are copied into a snapshot.
    pub copied: Signal<In, Bit>,
    /// The ticks since the last change. It stops at all ones.
    pub age: Signal<Out, Bits<16>>,
    /// The age that the previous snapshot's value has reached, or had when it changed.
    pub lasted: Signal<Out, Bits<16>>,
    /// The thing has changed while this snapshot was being sent.
    pub torn: Signal<Out, Bit>,
    /// The thing has not changed since the previous snapshot.
    pub unchanged: Signal<Out, Bit>,

    ticks: DFF<Bits<16>>,
    previous_ticks: DFF<Bits<16>>,
    was_torn: DFF<Bit>,
    is_unchanged: DFF<Bit>,
}

impl Logic for AgeCounter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, ticks, previous_ticks, was_torn, is_unchanged);
        self.age.next = self.ticks.q.val();
        self.lasted.next = self.previous_ticks.q.val();
        self.torn.next = self.was_torn.q.val() || self.changed.val();
        self.unchanged.next = self.is_unchanged.q.val();

        if self.changed.val() {
            self.ticks.d.next = 0.into();
        } else if self.tick.val() && !self.ticks.q.val().all() {
            self.ticks.d.next = self.ticks.q.val() + 1;
        }
        if self.is_unchanged.q.val() {
            self.previous_ticks.d.next = self.ticks.q.val();
        }
        self.is_unchanged.d.next =
            !self.changed.val() && (self.is_unchanged.q.val() || self.copied.val());
        self.was_torn.d.next = self.sending.val() && self.torn.val();
    }
}
