use ht162x_spec::link::kind;

use super::Job;
use crate::kit::*;

/// The steps of handling one request, in order.
#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum SequencerState {
    AwaitRoom,
    Header,
    Check,
    Kind,
    Number,
    Run,
    Drain,
    Close,
}

/// The state machine that handles each request: it has the header read, starts the reply, runs the
/// job, discards the rest of the packet and ends the reply. A job runs only if its request has the
/// expected number. A hello and a peek have no number, and always run.
#[apply(hardware!)]
pub struct Sequencer {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    /// The outbox has room to begin a reply.
    pub has_room: Signal<In, Bit>,
    /// Tells the header parser to read a header, until `headed` rises.
    pub heading: Signal<Out, Bit>,
    pub headed: Signal<In, Bit>,
    pub kind: Signal<In, Bits<4>>,
    pub asked: Signal<In, Job>,
    /// The number of the next request to run.
    pub expected: Signal<Out, Bits<8>>,
    pub in_order: Signal<In, Bit>,
    /// The server can do what is asked.
    pub allowed: Signal<In, Bit>,
    /// The job to run. It ends with `reported` if `reporting` is high, and otherwise with
    /// `finished`.
    pub job: Signal<Out, Job>,
    pub finished: Signal<In, Bit>,
    pub reporting: Signal<Out, Bit>,
    pub reported: Signal<In, Bit>,
    /// Discards the rest of the request from the inbox, until `drained` rises.
    pub draining: Signal<Out, Bit>,
    pub drained: Signal<In, Bit>,
    // To the framer.
    pub octet: Signal<Out, Bits<8>>,
    pub ended: Signal<Out, Bit>,
    pub valid: Signal<Out, Bit>,
    pub ready: Signal<In, Bit>,

    state: DFF<SequencerState>,
    current_job: DFF<Job>,
    in_report: DFF<Bit>,
    greeted: DFF<Bit>,
    next_number: DFF<Bits<8>>,
    accepted: DFF<Bit>,
    reply_byte: DFF<Bits<8>>,
    wants_report: Signal<Local, Bit>,
    skipped: Constant<Bits<8>>,
    was_reset: Constant<Bits<8>>,
    refused: Constant<Bits<8>>,
}

impl Sequencer {
    pub fn new() -> Self {
        Self {
            skipped: constant(kind::SKIPPED),
            was_reset: constant(kind::RESET),
            refused: constant(kind::REFUSED),
            ..Blank::blank()
        }
    }
}

impl Logic for Sequencer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self,
            clock,
            state,
            current_job,
            in_report,
            greeted,
            next_number,
            accepted,
            reply_byte
        );
        self.heading.next = self.state.q.val() == SequencerState::Header;
        self.expected.next = self.next_number.q.val();
        self.job.next = self.current_job.q.val();
        self.reporting.next = self.in_report.q.val();
        self.draining.next = self.state.q.val() == SequencerState::Drain;
        self.octet.next = self.reply_byte.q.val();
        self.ended.next = self.state.q.val() == SequencerState::Close;
        self.valid.next = self.state.q.val() == SequencerState::Kind
            || self.state.q.val() == SequencerState::Number
            || self.ended.val();
        self.wants_report.next = self.asked.val() == Job::Hello
            || self.asked.val() == Job::Status
            || self.asked.val() == Job::Peek;

        match self.state.q.val() {
            SequencerState::AwaitRoom => {
                if self.has_room.val() {
                    self.state.d.next = SequencerState::Header;
                }
            }
            SequencerState::Header => {
                if self.headed.val() {
                    self.state.d.next = SequencerState::Check;
                }
            }
            SequencerState::Check => {
                self.state.d.next = SequencerState::Kind;
                self.reply_byte.d.next = bit_cast::<8, 4>(self.kind.val());
                if self.asked.val() == Job::Hello {
                    self.greeted.d.next = true;
                } else if !self.greeted.q.val() {
                    self.reply_byte.d.next = self.was_reset.val();
                } else if self.asked.val() != Job::Peek {
                    if self.in_order.val() {
                        self.next_number.d.next = self.next_number.q.val() + 1;
                        if !self.wants_report.val() && !self.allowed.val() {
                            self.reply_byte.d.next = self.refused.val();
                        }
                    } else {
                        self.reply_byte.d.next = self.skipped.val();
                    }
                }
            }
            SequencerState::Kind => {
                // Every reply kind that rejects a request has its high bit set.
                self.accepted.d.next = !self.reply_byte.q.val().get_bit(7);
                if self.ready.val() {
                    self.reply_byte.d.next = self.next_number.q.val();
                    self.state.d.next = SequencerState::Number;
                }
            }
            SequencerState::Number => {
                if self.ready.val() {
                    self.state.d.next = SequencerState::Drain;
                    if self.accepted.q.val() {
                        self.current_job.d.next = self.asked.val();
                        self.in_report.d.next = self.wants_report.val();
                        self.state.d.next = SequencerState::Run;
                    }
                }
            }
            SequencerState::Run => {
                if self.finished.val() || self.reported.val() {
                    self.current_job.d.next = Job::Nothing;
                    self.in_report.d.next = false;
                    self.state.d.next = SequencerState::Drain;
                }
            }
            SequencerState::Drain => {
                if self.drained.val() {
                    self.state.d.next = SequencerState::Close;
                }
            }
            _ => {
                if self.ready.val() {
                    self.state.d.next = SequencerState::AwaitRoom;
                }
            }
        }
        if self.reset.val() {
            self.state.d.next = SequencerState::AwaitRoom;
            self.current_job.d.next = Job::Nothing;
            self.in_report.d.next = false;
            self.greeted.d.next = false;
        }
    }
}
