use ht162x_spec::{Chip, Family};

use super::validator::{RequestValidator, longest_half};
use super::{reader::RamReader, unpacker::FrameUnpacker};
use crate::config::{ConfigError, LinkConfig};
use crate::kit::*;
use crate::link::{Job, JobProgress, JobRequest};
use crate::{Kind, Nibbles, Pins, Request, display::Controller};

/// Runs the host's requests, one at a time, on a display controller. It also holds the settings
/// that those requests change: the half-periods, the RAM size and the refresh.
#[apply(hardware!)]
pub struct DisplayServer {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub job_request: Signal<In, JobRequest>,
    pub progress: Signal<Out, JobProgress>,
    pub half_second: Signal<In, Bit>,
    pub pins: Signal<Out, Pins>,
    pub data_in: Signal<In, Bits<16>>,

    validator: RequestValidator,
    unpacker: FrameUnpacker,
    reader: RamReader,
    controller: Controller,
    wr_half: DFFWithInit<Bits<12>>,
    rd_half: DFFWithInit<Bits<12>>,
    last_address: DFFWithInit<Bits<6>>,
    /// The current address. It counts from the request's first address to its last.
    address: DFF<Bits<6>>,
    refresh: DFF<Bit>,
    /// A refresh is due. It waits until the current job ends, so that it splits no transaction.
    refresh_due: DFF<Bit>,
    /// The controller has accepted a request of this job.
    follows: DFF<Bit>,
    job: Signal<Local, Job>,
    storing: Signal<Local, Bit>,
    last: Signal<Local, Bits<6>>,
    /// The `last` field of a read-modify-write: the mask in bits 7 to 4, and the new level in bit
    /// 0.
    mask_and_level: Signal<Local, Bits<8>>,
    word: Signal<Local, Bits<16>>,
    no_request: Constant<Request>,
    ones: Constant<Nibbles>,
    half_bits: Constant<Bits<12>>,
    can_refresh: Constant<Bit>,
}

impl DisplayServer {
    pub fn new(config: LinkConfig) -> Result<Self, ConfigError> {
        let LinkConfig { clock, lanes, .. } = config;
        let slowest = Chip::default();
        let largest = Family::Ht1622;
        let all = Bits::mask();
        // With no refresh, there is no set-up to remember.
        let setup = (!config.refresh).then_some(&[][..]);
        Ok(Self {
            controller: Controller::new(clock, largest, lanes, setup)?,
            validator: RequestValidator::new(config),
            unpacker: FrameUnpacker::new(lanes),
            reader: RamReader::new(lanes),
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

impl Logic for DisplayServer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self,
            clock,
            wr_half,
            rd_half,
            last_address,
            address,
            refresh,
            refresh_due,
            follows
        );
        clock!(self, clock, validator, unpacker, reader, controller);
        self.job.next = self.job_request.val().job;
        self.word.next = self.job_request.val().word;
        self.storing.next = self.job.val() == Job::Frame || self.job.val() == Job::Repaint;
        self.last.next = bit_cast::<6, 8>(self.job_request.val().last);
        self.mask_and_level.next = self.job_request.val().last;
        self.pins.next = self.controller.pins.val();

        if self.job.val() == Job::Nothing {
            self.address.d.next = bit_cast::<6, 16>(self.job_request.val().pair);
        } else if self.unpacker.advance.val()
            || (self.job.val() == Job::Read && self.controller.ready.val())
        {
            self.address.d.next = self.address.q.val() + 1;
        }

        self.validator.asked.next = self.job_request.val().asked;
        self.validator.word.next = self.word.val();
        self.validator.pair.next = self.job_request.val().pair;
        self.unpacker.active.next = self.storing.val();
        self.unpacker.address.next = self.address.q.val();
        self.unpacker.is_last.next = self.address.q.val() == self.last.val();
        self.unpacker.one_lane.next = self.word.val().get_bit(8) || self.job.val() == Job::Note;
        self.unpacker.which_lane.next = bit_cast::<4, 16>(self.word.val());
        self.unpacker.octet.next = self.job_request.val().octet;
        self.unpacker.valid.next = self.job_request.val().valid;
        self.unpacker.write_ready.next = self.controller.write_ready.val();
        self.reader.active.next = self.job.val() == Job::Read;
        self.reader.is_last.next = self.address.q.val() == self.last.val();
        self.reader.has_room.next = self.job_request.val().has_room;
        self.reader.request_ready.next = self.controller.ready.val();
        self.reader.response.next = self.controller.response.val();
        self.reader.response_valid.next = self.controller.response_valid.val();
        self.reader.ready.next = self.job_request.val().reply_ready;

        self.controller.reset.next = self.reset.val();
        self.controller.wr_half.next = self.wr_half.q.val();
        self.controller.rd_half.next = self.rd_half.q.val();
        self.controller.last_address.next = self.last_address.q.val();
        self.controller.overlap.next = true;
        self.controller.data_in.next = self.data_in.val();
        self.controller.hold.next = self.storing.val();
        self.controller.repaint.next = self.job.val() == Job::Repaint && self.unpacker.done.val();
        self.controller.refresh.next = false;
        self.controller.restore.next = self.refresh_due.q.val() && self.job.val() == Job::Nothing;
        self.refresh_due.d.next = self.refresh.q.val()
            && (self.half_second.val()
                || (self.refresh_due.q.val() && self.job.val() != Job::Nothing));
        // A refresh between a read-modify-write and its note would leave the old nibble on the glass.
        self.controller.quiet.next = self.job.val() == Job::Note && !self.refresh.q.val();
        self.controller.write.next = self.unpacker.write.val();
        self.controller.write_valid.next = self.unpacker.write_valid.val();
        self.controller.valid.next = self.reader.request_valid.val();
        self.controller.request.next = self.no_request.val();
        self.controller.request.next.lanes = self.word.val();
        self.controller.request.next.follows = self.follows.q.val();
        self.controller.request.next.address = self.address.q.val();
        // The master ignores the fields that do not belong to the request's kind.
        self.controller.request.next.code = self.job_request.val().octet;
        if self.mask_and_level.val().get_bit(0) {
            self.controller.request.next.nibbles = self.ones.val();
        }
        self.follows.d.next =
            self.job.val() != Job::Nothing && (self.follows.q.val() || self.controller.ready.val());

        self.progress.next.allowed = self.validator.allowed.val();
        self.progress.next.refreshing = self.refresh.q.val();
        self.progress.next.reply = self.reader.octet.val();
        self.progress.next.reply_valid = self.reader.valid.val();
        self.progress.next.ready = self.unpacker.ready.val();
        self.progress.next.finished =
            self.storing.val() && (self.unpacker.done.val() || self.job_request.val().ended);
        match self.job.val() {
            Job::Sync => self.progress.next.finished = self.controller.idle.val(),
            Job::Timing => {
                self.progress.next.finished = self.controller.idle.val();
                if self.controller.idle.val() {
                    self.wr_half.d.next =
                        bit_cast::<12, 16>(self.word.val()) & self.half_bits.val();
                    self.rd_half.d.next =
                        bit_cast::<12, 16>(self.job_request.val().pair) & self.half_bits.val();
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
                self.controller.valid.next = self.job_request.val().valid;
                self.progress.next.ready = self.controller.ready.val();
                self.progress.next.finished = self.job_request.val().ended;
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
                self.controller.write.next.nibble = bit_cast::<4, 8>(self.job_request.val().last);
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
