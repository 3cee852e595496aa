use ht162x_spec::{Command, Family, Hertz};

use super::{Write, painter::Painter, setup::SetupReplayer, store::FrameStore};
use crate::config::{ConfigError, Lanes};
use crate::kit::*;
use crate::{Kind, Master, Nibbles, Pins, Request};

/// Keeps the chips' RAM equal to a frame store. It shares one bus master between three users: the
/// painter, which writes changed nibbles; the set-up replayer; and direct requests.
///
/// # No frame is torn
///
/// A frame is the set of writes made while `hold` is high. There is only one store, so a pass of
/// the painter must see all of one frame and nothing of the next. Two rules ensure that:
///
/// 1. A pass waits for its frame's end: only a low `hold` turns `changed` into `complete`.
/// 2. The next frame waits while `complete` is high, for its pass has not begun; and after that for
///    the painter to be past the address. Without `overlap`, it waits for the whole pass.
///
/// ```text
/// hold      ###### A ######..############ B ############..######### C ####
/// stored     0 1 2 ... 31       0    1    2   ...     31  (waits)  0    1
/// changed   ..################.....###############################....####
/// complete  ...............###.........................###########........
/// painted                   A: 0    1    2   ...     31       B: 0    1
/// ```
///
/// B is stored just behind the painter, so it is complete as A's pass ends, and the bus never waits.
#[apply(hardware!)]
pub struct Controller {
    pub clock: Signal<In, Clock>,
    /// Abandons the current work. The store and the remembered set-up are kept.
    pub reset: Signal<In, Bit>,
    pub wr_half: Signal<In, Bits<12>>,
    pub rd_half: Signal<In, Bits<12>>,
    pub last_address: Signal<In, Bits<6>>,

    pub write: Signal<In, Write>,
    pub write_valid: Signal<In, Bit>,
    pub write_ready: Signal<Out, Bit>,
    /// The chip already has the nibble in `write`, so it is stored but not sent.
    pub quiet: Signal<In, Bit>,
    /// The writes made while this is high are one frame, which is shown when this falls.
    pub hold: Signal<In, Bit>,
    /// Lets a held write go ahead once the painter is past its address. Otherwise it waits for the
    /// end of the pass.
    pub overlap: Signal<In, Bit>,
    /// Makes the next pass write every address.
    pub repaint: Signal<In, Bit>,
    /// Does a `repaint`, and then a `restore`. A chip that has lost power thus has its RAM back
    /// before any command lights the glass. It must not come while `valid` is high.
    pub refresh: Signal<In, Bit>,
    /// After any pass that is under way, sends the set-up and then every address. It must not come
    /// while `valid` is high.
    pub restore: Signal<In, Bit>,

    /// A direct request. It goes to the master once everything stored before it has been written.
    /// Store nothing while it waits.
    pub request: Signal<In, Request>,
    pub valid: Signal<In, Bit>,
    pub ready: Signal<Out, Bit>,
    pub response: Signal<Out, Nibbles>,
    pub response_valid: Signal<Out, Bit>,
    /// Pulses as the last bit of any command or nibble begins. A reset now cuts nothing short.
    pub last_bit: Signal<Out, Bit>,
    /// All is written, and CS is high.
    pub idle: Signal<Out, Bit>,
    pub pins: Signal<Out, Pins>,
    pub data_in: Signal<In, Bits<16>>,

    store: FrameStore,
    painter: Painter,
    setup: SetupReplayer,
    master: Master,
    /// The store has changed since the last pass began.
    changed: DFF<Bit>,
    /// Those changes make a whole frame, so a pass is to begin.
    complete: DFF<Bit>,
    /// The next pass writes every address.
    everything: DFF<Bit>,
    /// A `restore` is waiting for the painter.
    restoring: DFF<Bit>,
    /// A pass over every address has begun, and LCD ON is to follow it.
    lcd_on_due: DFF<Bit>,
    /// A `refresh` is waiting for its repaint to begin. Its restore is requested at that moment.
    restore_due: DFF<Bit>,
    /// Neither the painter nor the set-up replayer needs the master.
    spare: DFF<Bit>,
    /// The painter is past the address of the write on offer.
    behind: DFF<Bit>,
    // One pipeline stage in each direction between the master and its three users, which 100 MHz
    // needs.
    chosen: DFF<Request>,
    chosen_valid: DFF<Bit>,
    accepted: DFF<Bit>,
    /// The lanes that the user's command in `chosen` has just gone to.
    heard_lanes: DFF<Bits<16>>,
    is_idle: DFF<Bit>,
    may_start: Signal<Local, Bit>,
    wants_everything: Signal<Local, Bit>,
    starting: Signal<Local, Bit>,
    starting_everything: Signal<Local, Bit>,
    /// The write on offer would tear no frame.
    admitted: Signal<Local, Bit>,
    offering: Signal<Local, Bit>,
    /// The user may have the master now. `spare` alone is a cycle late.
    yielding: Signal<Local, Bit>,
    /// Masks the spare lanes, so that synthesis drops them.
    all_lanes: Constant<Bits<16>>,
    /// A restore sends LCD ON after the RAM, so that undefined RAM is never lit.
    lcd_on_last: Constant<Bit>,
}

impl Controller {
    /// `family` sets the size of the store.
    ///
    /// If `setup` is given, a restore always sends those commands, and sends LCD ON after the RAM.
    /// Otherwise a restore repeats the set-up commands that were last sent as direct requests.
    pub fn new(
        clock: Hertz,
        family: Family,
        lanes: Lanes,
        setup: Option<&[Command]>,
    ) -> Result<Self, ConfigError> {
        let lcd_on_last = setup.is_some_and(|setup| setup.contains(&Command::LcdOn));
        Ok(Self {
            lcd_on_last: Constant::new(lcd_on_last),
            master: Master::new(clock)?,
            store: FrameStore::new(family, lanes),
            painter: Painter::new(lanes),
            setup: SetupReplayer::new(lanes, setup, lcd_on_last),
            all_lanes: constant(lanes.mask()),
            ..Blank::blank()
        })
    }
}

impl Logic for Controller {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, changed, complete, everything, restoring, spare, behind);
        dff_setup!(self, clock, lcd_on_due, restore_due);
        dff_setup!(self, clock, chosen, chosen_valid, accepted, heard_lanes, is_idle);
        clock!(self, clock, store, painter, setup, master);

        // When a pass begins.
        self.may_start.next = self.complete.q.val()
            && !self.setup.busy.val()
            && !self.restoring.q.val()
            && !self.lcd_on_due.q.val();
        self.starting.next = self.may_start.val() && !self.painter.busy.val();
        self.starting_everything.next = self.starting.val() && self.everything.q.val();
        self.restoring.d.next = self.restore.val()
            || (self.restoring.q.val() && self.painter.busy.val())
            || (self.restore_due.q.val() && self.starting_everything.val());
        if self.refresh.val() {
            self.restore_due.d.next = true;
        } else if self.starting_everything.val() {
            self.restore_due.d.next = false;
        }
        self.wants_everything.next =
            self.repaint.val() || self.refresh.val() || self.restoring.q.val();
        self.changed.d.next = (self.changed.q.val() && !self.starting.val())
            || self.store.changed.val()
            || self.wants_everything.val();
        self.everything.d.next =
            (self.everything.q.val() && !self.starting.val()) || self.wants_everything.val();
        self.complete.d.next = !self.starting.val()
            && (self.complete.q.val() || (self.changed.q.val() && !self.hold.val()));
        self.lcd_on_due.d.next = self.lcd_on_last.val()
            && !self.reset.val()
            && ((self.starting_everything.val() && !self.restore_due.q.val())
                || (self.lcd_on_due.q.val() && self.painter.busy.val()));
        if self.reset.val() {
            self.changed.d.next = false;
            self.complete.d.next = false;
            self.restore_due.d.next = false;
        }
        self.spare.d.next = !self.changed.q.val()
            && !self.painter.busy.val()
            && !self.setup.busy.val()
            && !self.restoring.q.val()
            && !self.lcd_on_due.q.val();
        self.yielding.next = self.spare.q.val() && !self.changed.q.val() && !self.restoring.q.val();
        self.is_idle.d.next = self.yielding.val() && !self.valid.val() && self.master.idle.val();
        self.idle.next = self.is_idle.q.val();

        // The store, and the painter's port on it.
        self.behind.d.next = self.overlap.val()
            && self.write_valid.val()
            && !self.store.write_ready.val()
            && self.write.val().address < self.painter.address.val();
        self.admitted.next = !self.hold.val()
            || (!self.complete.q.val() && (!self.painter.busy.val() || self.behind.q.val()));
        self.store.write_valid.next = self.write_valid.val();
        self.store.write.next = self.write.val();
        self.store.write_start.next = self.admitted.val() && self.painter.parked.val();
        self.store.quiet.next = self.quiet.val();
        self.write_ready.next = self.store.write_ready.val();
        self.store.lane.next = self.painter.store_lane.val();
        self.store.address.next = self.painter.store_address.val();
        self.store.fetch.next = self.painter.fetch.val();
        self.store.collect.next = self.painter.collect.val();
        self.painter.occupied.next = self.store.occupied.val();
        self.painter.nibble.next = self.store.nibble.val();
        self.painter.flag.next = self.store.flag.val();
        self.painter.reset.next = self.reset.val();
        self.painter.start.next = self.may_start.val();
        self.painter.everything.next = self.everything.q.val();
        self.painter.last_address.next = self.last_address.val();
        self.setup.reset.next = self.reset.val();
        self.setup.start.next =
            (self.restoring.q.val() || self.lcd_on_due.q.val()) && !self.painter.busy.val();
        self.setup.only_last.next = self.lcd_on_due.q.val() && !self.restoring.q.val();
        self.setup.is_1622.next = self.last_address.val().get_bit(5);

        // Choose which user's request the master gets.
        self.chosen.d.next = self.request.val();
        self.offering.next = self.valid.val() && self.yielding.val();
        if self.painter.valid.val() {
            self.chosen.d.next.kind = Kind::Write;
            self.chosen.d.next.lanes = self.all_lanes.val();
            self.chosen.d.next.follows = self.painter.follows.val();
            self.chosen.d.next.address = self.painter.address.val();
            self.chosen.d.next.nibbles = self.painter.nibbles.val();
            self.offering.next = true;
        } else if self.setup.busy.val() {
            self.chosen.d.next.kind = Kind::Command;
            self.chosen.d.next.lanes = self.setup.lanes.val();
            self.chosen.d.next.follows = false;
            self.chosen.d.next.code = self.setup.code.val();
            self.offering.next = self.setup.valid.val();
        }
        self.accepted.d.next = self.master.ready.val();
        // The user's offer is still the accepted one for two cycles.
        self.chosen_valid.d.next =
            self.offering.val() && !self.master.ready.val() && !self.accepted.q.val();
        self.last_bit.next = self.accepted.q.val();
        self.painter.ready.next = self.accepted.q.val();
        self.setup.ready.next = self.accepted.q.val();
        self.ready.next = self.accepted.q.val() && self.spare.q.val();

        self.heard_lanes.d.next = 0.into();
        if self.master.ready.val() && self.valid.val() && self.chosen.q.val().kind == Kind::Command
        {
            self.heard_lanes.d.next = self.chosen.q.val().lanes & self.all_lanes.val();
        }
        self.setup.heard_code.next = self.chosen.q.val().code;
        self.setup.heard_lanes.next = self.heard_lanes.q.val();

        self.master.wr_half.next = self.wr_half.val();
        self.master.rd_half.next = self.rd_half.val();
        self.master.request.next = self.chosen.q.val();
        self.master.valid.next = self.chosen_valid.q.val();
        self.master.data_in.next = self.data_in.val() & self.all_lanes.val();
        self.response.next = self.master.response.val();
        self.response_valid.next = self.master.response_valid.val();
        self.pins.next = self.master.pins.val();
    }
}
