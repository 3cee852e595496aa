use ht162x_spec::link::Features;

use super::{
    Job, JobProgress, JobRequest, Pulses, deframer::Deframer, framer::Framer, header::HeaderParser,
};
use super::{inbox::Inbox, outbox::Outbox, timebase::Timebase};
use super::{reporter::Reporter, sequencer::Sequencer};
use crate::config::LinkConfig;
use crate::kit::*;
use crate::uart::{BaudRange, Receiver, Transmitter};

/// The board's end of the link protocol. It receives packets from the UART, gives a server each
/// request once and in order, and sends the replies. It answers requests for a status report
/// itself.
#[apply(hardware!)]
pub struct Endpoint {
    pub clock: Signal<In, Clock>,
    /// Drops waiting requests, clears the counts, and forgets the hello.
    pub reset: Signal<In, Bit>,
    pub rx: Signal<In, Bit>,
    pub tx: Signal<Out, Bit>,
    pub job_request: Signal<Out, JobRequest>,
    pub progress: Signal<In, JobProgress>,
    /// Each lane's IRQ pin, whose falls the report counts.
    pub irq_n: Signal<In, Bits<16>>,
    pub pulses: Signal<Out, Pulses>,

    receiver: Receiver,
    deframer: Deframer,
    inbox: Inbox,
    header: HeaderParser,
    sequencer: Sequencer,
    reporter: Reporter,
    framer: Framer,
    outbox: Outbox,
    transmitter: Transmitter,
    timebase: Timebase,
    /// The host is trying out baud rates, so errors are expected and are not counted.
    on_trial: DFF<Bit>,
    crc_error: Signal<Local, Bit>,
    framing_error: Signal<Local, Bit>,
    at_end: Signal<Local, Bit>,
}

impl Endpoint {
    /// Builds an endpoint for a server that has these features.
    pub fn new(config: LinkConfig, features: Features) -> Self {
        let rate = BaudRange::new(config.clock, config.baud, config.any_rate);
        let own = Features::PEEK.and(Features::ANY_RATE.when(config.any_rate));
        Self {
            receiver: Receiver::new(rate),
            deframer: Deframer::new(),
            inbox: Inbox::new(config.inbox),
            header: HeaderParser::new(),
            sequencer: Sequencer::new(),
            reporter: Reporter::new(config, features.and(own)),
            framer: Framer::new(),
            outbox: Outbox::new(),
            transmitter: Transmitter::new(rate),
            timebase: Timebase::new(config.clock),
            ..Blank::blank()
        }
    }
}

impl Logic for Endpoint {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, on_trial);
        clock!(self, clock, receiver, deframer, inbox, header, sequencer);
        clock!(self, clock, reporter, framer, outbox, transmitter, timebase);
        self.pulses.next.tick = self.timebase.tick.val();
        self.pulses.next.half_second = self.timebase.half_second.val();

        // From the pin to the inbox.
        self.receiver.rx.next = self.rx.val();
        self.deframer.wire_octet.next = self.receiver.octet.val();
        self.deframer.wire_strobe.next = self.receiver.strobe.val();
        self.inbox.reset.next = self.reset.val();
        self.inbox.arriving.next = self.deframer.octet.val();
        self.inbox.strobe.next = self.deframer.strobe.val();
        self.inbox.good.next = self.deframer.good.val();
        self.inbox.bad.next = self.deframer.bad.val();
        self.pulses.next.traffic = self.deframer.good.val();

        // From the inbox to the server.
        self.at_end.next = self.inbox.valid.val() && self.inbox.ended.val();
        self.inbox.ready.next =
            self.header.ready.val() || self.sequencer.draining.val() || self.progress.val().ready;
        self.header.active.next = self.sequencer.heading.val();
        self.header.octet.next = self.inbox.octet.val();
        self.header.valid.next = self.inbox.valid.val();
        self.header.expected.next = self.sequencer.expected.val();
        self.sequencer.reset.next = self.reset.val();
        self.sequencer.has_room.next = self.outbox.has_room.val();
        self.sequencer.headed.next = self.header.done.val();
        self.sequencer.kind.next = self.header.kind.val();
        self.sequencer.asked.next = self.header.job.val();
        self.sequencer.in_order.next = self.header.in_order.val();
        self.sequencer.allowed.next = self.progress.val().allowed;
        self.sequencer.finished.next = self.progress.val().finished;
        self.sequencer.reported.next = self.reporter.done.val();
        self.sequencer.drained.next = self.at_end.val();
        self.sequencer.ready.next = self.framer.ready.val();
        self.job_request.next.asked = self.header.job.val();
        self.job_request.next.job = self.sequencer.job.val();
        self.job_request.next.word = self.header.word.val();
        self.job_request.next.last = self.header.last.val();
        self.job_request.next.pair = self.header.pair.val();
        self.job_request.next.octet = self.inbox.octet.val();
        self.job_request.next.valid = self.inbox.valid.val() && !self.inbox.ended.val();
        self.job_request.next.ended = self.at_end.val();
        self.job_request.next.has_room = self.outbox.has_room.val();
        self.job_request.next.reply_ready = self.framer.ready.val();

        // The report.
        if self.reset.val() || self.sequencer.job.val() == Job::Hello {
            self.on_trial.d.next = false;
        } else if self.sequencer.job.val() == Job::Peek && self.header.pair.val().get_bit(0) {
            self.on_trial.d.next = true;
        }
        self.crc_error.next = self.deframer.bad.val() && !self.on_trial.q.val();
        self.framing_error.next = self.receiver.framing_error.val() && !self.on_trial.q.val();
        self.pulses.next.error =
            self.crc_error.val() || self.framing_error.val() || self.inbox.overflow.val();
        self.reporter.reset.next = self.reset.val();
        self.reporter.crc_error.next = self.crc_error.val();
        self.reporter.framing_error.next = self.framing_error.val();
        self.reporter.overflow.next = self.inbox.overflow.val();
        self.reporter.irq_n.next = self.irq_n.val();
        self.reporter.nonce.next = self.header.word.val();
        self.reporter.greeting.next = self.sequencer.job.val() == Job::Hello;
        self.reporter.refreshing.next = self.progress.val().refreshing;
        self.reporter.active.next = self.sequencer.reporting.val();
        self.reporter.ready.next = self.framer.ready.val();

        // From the block that has the next byte of the reply, to the pin.
        self.framer.reset.next = self.reset.val();
        self.framer.ended.next = self.sequencer.ended.val();
        self.framer.valid.next = self.sequencer.valid.val()
            || self.reporter.valid.val()
            || self.progress.val().reply_valid;
        if self.sequencer.valid.val() {
            self.framer.octet.next = self.sequencer.octet.val();
        } else if self.sequencer.reporting.val() {
            self.framer.octet.next = self.reporter.octet.val();
        } else {
            self.framer.octet.next = self.progress.val().reply;
        }
        self.outbox.add.next = self.framer.add.val();
        self.outbox.adding.next = self.framer.adding.val();
        self.outbox.finish.next = self.framer.finish.val();
        self.outbox.ready.next = self.transmitter.ready.val();
        self.transmitter.ninths.next = self.receiver.ninths.val();
        self.transmitter.octet.next = self.outbox.octet.val();
        self.transmitter.valid.next = self.outbox.valid.val();
        self.tx.next = self.transmitter.tx.val();
    }
}
