use ht162x_spec::{Chip, Family};

use super::limits::{Limits, longest_half};
use super::{reader::Reader, unpacker::Unpacker};
use crate::config::{ConfigError, LinkConfig};
use crate::kit::*;
use crate::link::{Job, Order, Progress};
use crate::{Kind, Nibbles, Pins, Request, display::Controller};

/// Carries the link's jobs out on a display controller.
#[apply(hardware!)]
pub struct Server {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub order: Signal<In, Order>,
    pub progress: Signal<Out, Progress>,
    pub half_second: Signal<In, Bit>,
    pub pins: Signal<Out, Pins>,
    pub data_in: Signal<In, Bits<16>>,

    limits: Limits,
    unpacker: Unpacker,
    reader: Reader,
    controller: Controller,
    wr_half: DFFWithInit<Bits<12>>,
    rd_half: DFFWithInit<Bits<12>>,
    last_address: DFFWithInit<Bits<6>>,
    /// Runs from the request's first address to its last.
    address: DFF<Bits<6>>,
    refresh: DFF<Bit>,
    /// A refresh is due. It waits for the job in hand, so as to split no transaction.
    stale: DFF<Bit>,
    /// The controller has accepted a request of this job.
    follows: DFF<Bit>,
    job: Signal<Local, Job>,
    storing: Signal<Local, Bit>,
    last: Signal<Local, Bits<6>>,
    /// A read-modify-write's `last`.
    mask_and_level: Signal<Local, Bits<8>>,
    word: Signal<Local, Bits<16>>,
    no_request: Constant<Request>,
    ones: Constant<Nibbles>,
    half_bits: Constant<Bits<12>>,
    can_refresh: Constant<Bit>,
}

impl Server {
    pub fn new(config: LinkConfig) -> Result<Self, ConfigError> {
        let LinkConfig { clock, lanes, .. } = config;
        let (slowest, largest) = (Chip::default(), Family::Ht1622);
        let all = Bits::mask();
        // With no refresh, there is no set-up to remember.
        let setup = (!config.refresh).then_some(&[][..]);
        Ok(Self {
            controller: Controller::new(clock, largest, lanes, setup)?,
            limits: Limits::new(config),
            unpacker: Unpacker::new(lanes),
            reader: Reader::new(lanes),
            wr_half: DFFWithInit::new(bits(slowest.wr_half(clock).0)),
            rd_half: DFFWithInit::new(bits(slowest.rd_half(clock).0)),
            last_address: DFFWithInit::new((largest.nibbles() - 1).to_bits()),
            ones: Constant::new(Nibbles { d0: all, d1: all, d2: all, d3: all }),
            half_bits: constant(longest_half(clock).0),
            can_refresh: Constant::new(config.refresh),
            ..Blank::blank()
        })
    }
}

impl Logic for Server {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, wr_half, rd_half, last_address, address, refresh, stale, follows);
        clock!(self, clock, limits, unpacker, reader, controller);
        self.job.next = self.order.val().job;
        self.word.next = self.order.val().word;
        self.storing.next = self.job.val() == Job::Frame || self.job.val() == Job::Repaint;
        self.last.next = bit_cast::<6, 8>(self.order.val().last);
        self.mask_and_level.next = self.order.val().last;
        self.pins.next = self.controller.pins.val();

        if self.job.val() == Job::Nothing {
            self.address.d.next = bit_cast::<6, 16>(self.order.val().pair);
        } else if self.unpacker.advance.val()
            || (self.job.val() == Job::Read && self.controller.ready.val())
        {
            self.address.d.next = self.address.q.val() + 1;
        }

        self.limits.asked.next = self.order.val().asked;
        self.limits.word.next = self.word.val();
        self.limits.pair.next = self.order.val().pair;
        self.unpacker.active.next = self.storing.val();
        self.unpacker.address.next = self.address.q.val();
        self.unpacker.is_last.next = self.address.q.val() == self.last.val();
        self.unpacker.one_lane.next = self.word.val().get_bit(8) || self.job.val() == Job::Note;
        self.unpacker.which_lane.next = bit_cast::<4, 16>(self.word.val());
        self.unpacker.octet.next = self.order.val().octet;
        self.unpacker.valid.next = self.order.val().valid;
        self.unpacker.write_ready.next = self.controller.write_ready.val();
        self.reader.active.next = self.job.val() == Job::Read;
        self.reader.is_last.next = self.address.q.val() == self.last.val();
        self.reader.roomy.next = self.order.val().roomy;
        self.reader.request_ready.next = self.controller.ready.val();
        self.reader.response.next = self.controller.response.val();
        self.reader.response_valid.next = self.controller.response_valid.val();
        self.reader.ready.next = self.order.val().reply_ready;

        self.controller.reset.next = self.reset.val();
        self.controller.wr_half.next = self.wr_half.q.val();
        self.controller.rd_half.next = self.rd_half.q.val();
        self.controller.last_address.next = self.last_address.q.val();
        self.controller.overlap.next = true;
        self.controller.data_in.next = self.data_in.val();
        self.controller.hold.next = self.storing.val();
        self.controller.repaint.next = self.job.val() == Job::Repaint && self.unpacker.done.val();
        self.controller.restore.next = self.stale.q.val() && self.job.val() == Job::Nothing;
        self.stale.d.next = self.refresh.q.val()
            && (self.half_second.val() || (self.stale.q.val() && self.job.val() != Job::Nothing));
        // A refresh between a read-modify-write and its note would leave the old nibble on the glass.
        self.controller.quiet.next = self.job.val() == Job::Note && !self.refresh.q.val();
        self.controller.write.next = self.unpacker.write.val();
        self.controller.write_valid.next = self.unpacker.write_valid.val();
        self.controller.valid.next = self.reader.request_valid.val();
        self.controller.request.next = self.no_request.val();
        self.controller.request.next.lanes = self.word.val();
        self.controller.request.next.follows = self.follows.q.val();
        self.controller.request.next.address = self.address.q.val();
        // Each kind of request looks only at its own of these.
        self.controller.request.next.code = self.order.val().octet;
        if self.mask_and_level.val().get_bit(0) {
            self.controller.request.next.nibbles = self.ones.val();
        }
        self.follows.d.next =
            self.job.val() != Job::Nothing && (self.follows.q.val() || self.controller.ready.val());

        self.progress.next.allowed = self.limits.allowed.val();
        self.progress.next.refreshing = self.refresh.q.val();
        self.progress.next.reply = self.reader.octet.val();
        self.progress.next.reply_valid = self.reader.valid.val();
        self.progress.next.ready = self.unpacker.ready.val();
        self.progress.next.finished =
            self.storing.val() && (self.unpacker.done.val() || self.order.val().ended);
        match self.job.val() {
            Job::Sync => self.progress.next.finished = self.controller.idle.val(),
            Job::Timing => {
                self.progress.next.finished = self.controller.idle.val();
                if self.controller.idle.val() {
                    self.wr_half.d.next =
                        bit_cast::<12, 16>(self.word.val()) & self.half_bits.val();
                    self.rd_half.d.next =
                        bit_cast::<12, 16>(self.order.val().pair) & self.half_bits.val();
                }
            }
            Job::Glass => {
                self.progress.next.finished = self.controller.idle.val();
                if self.controller.idle.val() {
                    self.last_address.d.next = self.last.val();
                    self.refresh.d.next = self.word.val().get_bit(0) && self.can_refresh.val();
                }
            }
            Job::Commands => {
                self.controller.valid.next = self.order.val().valid;
                self.progress.next.ready = self.controller.ready.val();
                self.progress.next.finished = self.order.val().ended;
            }
            Job::Read => {
                self.controller.request.next.kind = Kind::Read;
                self.progress.next.finished = self.reader.done.val();
            }
            Job::Modify => {
                self.controller.request.next.kind = Kind::Modify;
                self.controller.request.next.mask =
                    bit_cast::<4, 8>(self.mask_and_level.val() >> BitsAlong(4));
                self.controller.valid.next = true;
                self.progress.next.finished = self.controller.ready.val();
            }
            Job::Note => {
                self.controller.write.next.nibble = bit_cast::<4, 8>(self.order.val().last);
                self.controller.write_valid.next = true;
                self.progress.next.finished = self.controller.write_ready.val();
            }
            _ => {}
        }
        if self.reset.val() {
            self.refresh.d.next = false;
        }
    }
}
