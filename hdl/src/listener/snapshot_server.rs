use crate::kit::*;
use crate::link::{Job, Order, Progress};

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Stage {
    Resting,
    /// For the slave to show the address.
    Waiting,
    FirstByte,
    LastByte,
    Done,
}

/// Serves the requests for a [`Picture`](ht162x_spec::link::Picture): a byte for each address, and
/// then a word for each fact.
///
/// The bus does not wait for the server. So the last fact says whether the RAM changed meanwhile,
/// and the host then drops the snapshot. Writing the same nibbles again is no change, which is why
/// a product that never pauses still gives good snapshots.
#[apply(hardware!)]
pub struct SnapshotServer {
    pub clock: Signal<In, Clock>,
    pub order: Signal<In, Order>,
    pub progress: Signal<Out, Progress>,
    // To the slave, and back.
    pub address: Signal<Out, Bits<6>>,
    pub nibble: Signal<In, Bits<4>>,
    pub written: Signal<In, Bit>,
    // To the facts, and back.
    pub sending: Signal<Out, Bit>,
    /// Pulses as `fact` is copied.
    pub copied: Signal<Out, Bit>,
    pub afresh: Signal<Out, Bit>,
    /// The latest request said so.
    pub is_1621: Signal<Out, Bit>,
    pub fact: Signal<In, Bits<16>>,

    stage: DFF<Stage>,
    delay: Timer<3>,
    /// The addresses, and from 64 the ten facts.
    index: DFF<Bits<7>>,
    is_last: DFF<Bit>,
    /// A copy, so that a fact cannot change between its two bytes.
    word: DFF<Bits<16>>,
    clearing: DFF<Bit>,
    for_1621: DFF<Bit>,
    options: Signal<Local, Bits<16>>,
    entry: Signal<Local, Bits<16>>,
}

#[allow(clippy::collapsible_match, reason = "rust-hdl leaves a match guard out of the Verilog")]
impl Logic for SnapshotServer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, stage, index, is_last, word, clearing, for_1621);
        clock!(self, clock, delay);
        self.address.next = bit_cast::<6, 7>(self.index.q.val());
        self.is_last.d.next = self.index.q.val() == 73;
        self.sending.next = self.stage.q.val() != Stage::Resting;
        self.copied.next = self.stage.q.val() == Stage::Waiting
            && self.delay.done.val()
            && self.index.q.val().get_bit(6);
        self.afresh.next = self.clearing.q.val();
        self.clearing.d.next = false;
        self.is_1621.next = self.for_1621.q.val();
        self.options.next = self.order.val().word;
        if self.order.val().job == Job::Picture {
            self.for_1621.d.next = self.options.val().get_bit(1);
        }
        self.delay.start.next =
            self.stage.q.val() != Stage::Waiting && self.order.val().job == Job::Picture;
        self.delay.cycles.next = 7.into();

        self.progress.next.allowed =
            self.order.val().asked == Job::Picture || self.order.val().asked == Job::Sync;
        self.progress.next.finished =
            self.stage.q.val() == Stage::Done || self.order.val().job == Job::Sync;
        self.progress.next.ready = false;
        self.progress.next.refreshing = false;
        self.progress.next.reply = bit_cast::<8, 16>(self.word.q.val());
        self.progress.next.reply_valid =
            self.stage.q.val() == Stage::FirstByte || self.stage.q.val() == Stage::LastByte;

        self.entry.next = bit_cast::<16, 4>(self.nibble.val());
        match self.stage.q.val() {
            Stage::Resting => {
                self.index.d.next = 0.into();
                self.clearing.d.next =
                    self.order.val().job == Job::Picture && self.options.val().get_bit(0);
                self.stage.d.next = Stage::Waiting;
            }
            Stage::Waiting => {
                if self.delay.done.val() {
                    self.word.d.next = self.fact.val();
                    self.stage.d.next = Stage::FirstByte;
                    if !self.index.q.val().get_bit(6) {
                        self.word.d.next = self.entry.val().replace_bit(4, self.written.val());
                        self.stage.d.next = Stage::LastByte;
                    }
                }
            }
            Stage::FirstByte => {
                if self.order.val().reply_ready {
                    self.word.d.next = self.word.q.val() >> BitsAlong(8);
                    self.stage.d.next = Stage::LastByte;
                }
            }
            Stage::LastByte => {
                if self.order.val().reply_ready {
                    self.index.d.next = self.index.q.val() + 1;
                    self.stage.d.next = Stage::Waiting;
                    if self.is_last.q.val() {
                        self.stage.d.next = Stage::Done;
                    }
                }
            }
            _ => {}
        }
        if self.order.val().job != Job::Picture {
            self.stage.d.next = Stage::Resting;
        }
    }
}
