use crate::kit::*;
use crate::link::{Job, JobProgress, JobRequest};

/// The steps of sending one entry of a snapshot.
#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum SnapshotState {
    Resting,
    /// Wait for the slave to show the nibble at the address.
    Waiting,
    FirstByte,
    LastByte,
    Done,
}

/// Answers requests for a snapshot, which the link calls a [`Picture`](ht162x_spec::link::Picture).
/// It sends a byte for each address, and then the words of the bus statistics.
///
/// The bus keeps running meanwhile. So the last word says whether the RAM changed during the
/// snapshot, and the host then drops it. Writing the same nibbles again is not a change, so a
/// product that never pauses still gives good snapshots.
#[apply(hardware!)]
pub struct SnapshotServer {
    pub clock: Signal<In, Clock>,
    pub job_request: Signal<In, JobRequest>,
    pub progress: Signal<Out, JobProgress>,
    // To the slave, and back.
    pub address: Signal<Out, Bits<6>>,
    pub nibble: Signal<In, Bits<4>>,
    pub written: Signal<In, Bit>,
    // To the bus statistics, and back.
    pub sending: Signal<Out, Bit>,
    /// Pulses as `statistic` is copied.
    pub copied: Signal<Out, Bit>,
    pub clear_statistics: Signal<Out, Bit>,
    /// The latest request said that only the addresses of a 1621 count.
    pub is_1621: Signal<Out, Bit>,
    pub statistic: Signal<In, Bits<16>>,
    /// The statistic that is being sent is the last.
    pub at_last: Signal<Out, Bit>,

    stage: DFF<SnapshotState>,
    delay: Timer<3>,
    /// The entry being sent: 0 to 63 are the addresses, and the statistics follow from 64.
    index: DFF<Bits<7>>,
    is_last: DFF<Bit>,
    /// A copy of the entry, so that a statistic cannot change between its two bytes.
    word: DFF<Bits<16>>,
    clearing: DFF<Bit>,
    for_1621: DFF<Bit>,
    options: Signal<Local, Bits<16>>,
    entry: Signal<Local, Bits<16>>,
    last_index: Constant<Bits<7>>,
}

impl SnapshotServer {
    /// Builds a server that sends so many words of statistics.
    pub fn new(words: u8) -> Self {
        Self { last_index: constant(63 + words), ..Blank::blank() }
    }
}

#[allow(clippy::collapsible_match, reason = "rust-hdl leaves a match guard out of the Verilog")]
impl Logic for SnapshotServer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, stage, index, is_last, word, clearing, for_1621);
        clock!(self, clock, delay);
        self.address.next = bit_cast::<6, 7>(self.index.q.val());
        self.is_last.d.next = self.index.q.val() == self.last_index.val();
        self.at_last.next = self.is_last.q.val();
        self.sending.next = self.stage.q.val() != SnapshotState::Resting;
        self.copied.next = self.stage.q.val() == SnapshotState::Waiting
            && self.delay.done.val()
            && self.index.q.val().get_bit(6);
        self.clear_statistics.next = self.clearing.q.val();
        self.clearing.d.next = false;
        self.is_1621.next = self.for_1621.q.val();
        self.options.next = self.job_request.val().word;
        if self.job_request.val().job == Job::Picture {
            self.for_1621.d.next = self.options.val().get_bit(1);
        }
        self.delay.start.next = self.stage.q.val() != SnapshotState::Waiting
            && self.job_request.val().job == Job::Picture;
        self.delay.cycles.next = 7.into();

        self.progress.next.allowed = self.job_request.val().asked == Job::Picture
            || self.job_request.val().asked == Job::Sync;
        self.progress.next.finished =
            self.stage.q.val() == SnapshotState::Done || self.job_request.val().job == Job::Sync;
        self.progress.next.ready = false;
        self.progress.next.refreshing = false;
        self.progress.next.reply = bit_cast::<8, 16>(self.word.q.val());
        self.progress.next.reply_valid = self.stage.q.val() == SnapshotState::FirstByte
            || self.stage.q.val() == SnapshotState::LastByte;

        self.entry.next = bit_cast::<16, 4>(self.nibble.val());
        match self.stage.q.val() {
            SnapshotState::Resting => {
                self.index.d.next = 0.into();
                self.clearing.d.next =
                    self.job_request.val().job == Job::Picture && self.options.val().get_bit(0);
                self.stage.d.next = SnapshotState::Waiting;
            }
            SnapshotState::Waiting => {
                if self.delay.done.val() {
                    self.word.d.next = self.statistic.val();
                    self.stage.d.next = SnapshotState::FirstByte;
                    if !self.index.q.val().get_bit(6) {
                        self.word.d.next = self.entry.val().replace_bit(4, self.written.val());
                        self.stage.d.next = SnapshotState::LastByte;
                    }
                }
            }
            SnapshotState::FirstByte => {
                if self.job_request.val().reply_ready {
                    self.word.d.next = self.word.q.val() >> BitsAlong(8);
                    self.stage.d.next = SnapshotState::LastByte;
                }
            }
            SnapshotState::LastByte => {
                if self.job_request.val().reply_ready {
                    self.index.d.next = self.index.q.val() + 1;
                    self.stage.d.next = SnapshotState::Waiting;
                    if self.is_last.q.val() {
                        self.stage.d.next = SnapshotState::Done;
                    }
                }
            }
            _ => {}
        }
        if self.job_request.val().job != Job::Picture {
            self.stage.d.next = SnapshotState::Resting;
        }
    }
}
