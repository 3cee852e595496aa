use ht162x_spec::link::kind;

use super::Job;
use crate::kit::*;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Turn {
    AwaitRoom,
    Header,
    Judge,
    Kind,
    Number,
    Run,
    Drain,
    Close,
}

/// Takes each request through the same turns: header, the start of the reply, the job, the rest
/// of the packet, the end of the reply. Only the next request in number has its job run, but for
/// a hello and a peek, which have no number.
#[apply(hardware!)]
pub struct Sequencer {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    /// The outbox has room to begin a reply.
    pub roomy: Signal<In, Bit>,
    /// The header is to be taken, until `headed`.
    pub heading: Signal<Out, Bit>,
    pub headed: Signal<In, Bit>,
    pub kind: Signal<In, Bits<4>>,
    pub asked: Signal<In, Job>,
    /// The number of the next request to run.
    pub expected: Signal<Out, Bits<8>>,
    pub in_order: Signal<In, Bit>,
    /// The server can do what is asked.
    pub allowed: Signal<In, Bit>,
    /// The job to run: until `reported` if `reporting` is high, and else until `finished`.
    pub job: Signal<Out, Job>,
    pub finished: Signal<In, Bit>,
    pub reporting: Signal<Out, Bit>,
    pub reported: Signal<In, Bit>,
    /// High until `drained`, when the request's end is taken from the inbox.
    pub draining: Signal<Out, Bit>,
    pub drained: Signal<In, Bit>,
    // To the framer.
    pub octet: Signal<Out, Bits<8>>,
    pub ended: Signal<Out, Bit>,
    pub valid: Signal<Out, Bit>,
    pub ready: Signal<In, Bit>,

    turn: DFF<Turn>,
    in_hand: DFF<Job>,
    in_report: DFF<Bit>,
    greeted: DFF<Bit>,
    next_number: DFF<Bits<8>>,
    accepted: DFF<Bit>,
    saying: DFF<Bits<8>>,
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
        dff_setup!(self, clock, turn, in_hand, in_report, greeted, next_number, accepted, saying);
        self.heading.next = self.turn.q.val() == Turn::Header;
        self.expected.next = self.next_number.q.val();
        self.job.next = self.in_hand.q.val();
        self.reporting.next = self.in_report.q.val();
        self.draining.next = self.turn.q.val() == Turn::Drain;
        self.octet.next = self.saying.q.val();
        self.ended.next = self.turn.q.val() == Turn::Close;
        self.valid.next = self.turn.q.val() == Turn::Kind
            || self.turn.q.val() == Turn::Number
            || self.ended.val();
        self.wants_report.next = self.asked.val() == Job::Hello
            || self.asked.val() == Job::Status
            || self.asked.val() == Job::Peek;

        match self.turn.q.val() {
            Turn::AwaitRoom => {
                if self.roomy.val() {
                    self.turn.d.next = Turn::Header;
                }
            }
            Turn::Header => {
                if self.headed.val() {
                    self.turn.d.next = Turn::Judge;
                }
            }
            Turn::Judge => {
                self.turn.d.next = Turn::Kind;
                self.saying.d.next = bit_cast::<8, 4>(self.kind.val());
                if self.asked.val() == Job::Hello {
                    self.greeted.d.next = true;
                } else if !self.greeted.q.val() {
                    self.saying.d.next = self.was_reset.val();
                } else if self.asked.val() != Job::Peek {
                    if self.in_order.val() {
                        self.next_number.d.next = self.next_number.q.val() + 1;
                        if !self.wants_report.val() && !self.allowed.val() {
                            self.saying.d.next = self.refused.val();
                        }
                    } else {
                        self.saying.d.next = self.skipped.val();
                    }
                }
            }
            Turn::Kind => {
                // The kinds that turn a request down all have their high bit set.
                self.accepted.d.next = !self.saying.q.val().get_bit(7);
                if self.ready.val() {
                    self.saying.d.next = self.next_number.q.val();
                    self.turn.d.next = Turn::Number;
                }
            }
            Turn::Number => {
                if self.ready.val() {
                    self.turn.d.next = Turn::Drain;
                    if self.accepted.q.val() {
                        self.in_hand.d.next = self.asked.val();
                        self.in_report.d.next = self.wants_report.val();
                        self.turn.d.next = Turn::Run;
                    }
                }
            }
            Turn::Run => {
                if self.finished.val() || self.reported.val() {
                    self.in_hand.d.next = Job::Nothing;
                    self.in_report.d.next = false;
                    self.turn.d.next = Turn::Drain;
                }
            }
            Turn::Drain => {
                if self.drained.val() {
                    self.turn.d.next = Turn::Close;
                }
            }
            _ => {
                if self.ready.val() {
                    self.turn.d.next = Turn::AwaitRoom;
                }
            }
        }
        if self.reset.val() {
            self.turn.d.next = Turn::AwaitRoom;
            self.in_hand.d.next = Job::Nothing;
            self.in_report.d.next = false;
            self.greeted.d.next = false;
        }
    }
}
