use super::crc::Crc;
use crate::kit::*;

/// The part of the reply that is being passed on: its body, its CRC, or its end.
#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum ReplySection {
    Body,
    Check,
    Finish,
}

/// Passes a reply's bytes to the outbox, and appends its CRC. Each byte takes three cycles.
#[apply(hardware!)]
pub struct Framer {
    pub clock: Signal<In, Clock>,
    /// Ends the reply where it is, with no CRC, so that the host drops it.
    pub reset: Signal<In, Bit>,
    pub octet: Signal<In, Bits<8>>,
    /// In place of a byte: the reply is complete.
    pub ended: Signal<In, Bit>,
    pub valid: Signal<In, Bit>,
    pub ready: Signal<Out, Bit>,
    // To the outbox.
    pub add: Signal<Out, Bit>,
    pub adding: Signal<Out, Bits<8>>,
    pub finish: Signal<Out, Bit>,

    crc: Crc,
    section: DFF<ReplySection>,
    /// Counts four cycles to each byte of the CRC, and then keeps `finish` apart from any byte.
    step: DFF<Bits<4>>,
    /// The reply has a byte, so a reset must end it.
    begun: DFF<Bit>,
    passing: DFF<Bit>,
    passed: DFF<Bits<8>>,
    /// A byte was passed in the cycle before.
    resting: DFF<Bit>,
}

impl Framer {
    pub fn new() -> Self {
        Self { crc: Crc::new(), ..Blank::blank() }
    }
}

impl Logic for Framer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, section, step, begun, passing, passed, resting);
        clock!(self, clock, crc);
        self.add.next = self.passing.q.val();
        self.adding.next = self.passed.q.val();
        self.finish.next = self.section.q.val() == ReplySection::Finish && self.step.q.val() == 3;
        self.crc.octet.next = self.passed.q.val();
        self.crc.add.next = self.passing.q.val();
        self.crc.unload.next = self.section.q.val() != ReplySection::Body;
        self.crc.clear.next = self.section.q.val() == ReplySection::Finish;
        self.ready.next = self.section.q.val() == ReplySection::Body
            && !self.passing.q.val()
            && !self.resting.q.val();
        self.resting.d.next = self.passing.q.val();

        self.passing.d.next = false;
        self.step.d.next = self.step.q.val() + 1;
        match self.section.q.val() {
            ReplySection::Body => {
                self.step.d.next = 0.into();
                self.passed.d.next = self.octet.val();
                if self.reset.val() {
                    if self.begun.q.val() {
                        self.section.d.next = ReplySection::Finish;
                    }
                } else if self.valid.val() && self.ready.val() {
                    self.begun.d.next = true;
                    self.passing.d.next = !self.ended.val();
                    if self.ended.val() {
                        self.section.d.next = ReplySection::Check;
                    }
                }
            }
            ReplySection::Check => {
                self.passing.d.next = (self.step.q.val() & 3) == 0;
                self.passed.d.next = bit_cast::<8, 32>(self.crc.value.val());
                if self.step.q.val().all() {
                    self.section.d.next = ReplySection::Finish;
                }
            }
            _ => {
                self.begun.d.next = false;
                if self.step.q.val() == 5 {
                    self.section.d.next = ReplySection::Body;
                }
            }
        }
    }
}
