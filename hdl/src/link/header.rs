use ht162x_spec::link::{HEADER_BYTES, kind};

use crate::kit::*;

/// The kind of a request, decoded. The variants are in the order of the kinds' numbers, so decoding
/// takes almost no logic.
#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
pub enum Job {
    Nothing,
    Hello,
    Status,
    Sync,
    Timing,
    Glass,
    Frame,
    Repaint,
    Commands,
    Read,
    Modify,
    Note,
    Peek,
    Picture,
}

/// Reads the six header bytes of a request from the inbox, and holds their fields. The inbox never
/// holds a shorter request.
#[apply(hardware!)]
pub struct HeaderParser {
    pub clock: Signal<In, Clock>,
    /// The sequencer holds this high until `done`. The fields then stay valid until it is high
    /// again.
    pub active: Signal<In, Bit>,
    pub done: Signal<Out, Bit>,
    pub octet: Signal<In, Bits<8>>,
    pub valid: Signal<In, Bit>,
    pub ready: Signal<Out, Bit>,
    /// The kind, or 0 for one that is too high to be known.
    pub kind: Signal<Out, Bits<4>>,
    /// `Nothing` for an unknown kind.
    pub job: Signal<Out, Job>,
    pub expected: Signal<In, Bits<8>>,
    /// The request's number was the `expected` one.
    pub in_order: Signal<Out, Bit>,
    pub word: Signal<Out, Bits<16>>,
    /// The `first` field in the low byte, and the `last` field in the high byte.
    pub pair: Signal<Out, Bits<16>>,
    pub last: Signal<Out, Bits<8>>,

    /// How many bytes have been taken.
    place: DFF<Bits<3>>,
    short_kind: DFF<Bits<4>>,
    decoded: DFF<Job>,
    matched: DFF<Bit>,
    // Bytes are shifted in from the top, so each of these keeps the last two that it is given. They
    // are apart so that synthesis can drop a field that the server never uses.
    word_bytes: DFF<Bits<16>>,
    pair_bytes: DFF<Bits<16>>,
    top_byte: Signal<Local, Bits<16>>,
    taking: Signal<Local, Bit>,
    length: Constant<Bits<3>>,
    kinds: Vec<Constant<Bits<4>>>,
    jobs: Vec<Constant<Job>>,
}

impl HeaderParser {
    pub fn new() -> Self {
        let table = [
            (kind::HELLO, Job::Hello),
            (kind::STATUS, Job::Status),
            (kind::SYNC, Job::Sync),
            (kind::TIMING, Job::Timing),
            (kind::GLASS, Job::Glass),
            (kind::FRAME, Job::Frame),
            (kind::REPAINT, Job::Repaint),
            (kind::COMMANDS, Job::Commands),
            (kind::READ, Job::Read),
            (kind::MODIFY, Job::Modify),
            (kind::NOTE, Job::Note),
            (kind::PEEK, Job::Peek),
            (kind::PICTURE, Job::Picture),
        ];
        Self {
            length: constant(HEADER_BYTES as u64),
            kinds: table.map(|(kind, _)| constant(kind)).into(),
            jobs: table.map(|(_, job)| Constant::new(job)).into(),
            ..Blank::blank()
        }
    }
}

impl Logic for HeaderParser {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, place, short_kind, decoded, matched, word_bytes, pair_bytes);
        self.kind.next = self.short_kind.q.val();
        self.job.next = self.decoded.q.val();
        self.in_order.next = self.matched.q.val();
        self.word.next = self.word_bytes.q.val();
        self.pair.next = self.pair_bytes.q.val();
        self.last.next = bit_cast::<8, 16>(self.pair_bytes.q.val() >> BitsAlong(8));
        self.done.next = self.place.q.val() == self.length.val();
        self.ready.next = self.active.val() && !self.done.val();
        self.taking.next = self.ready.val() && self.valid.val();

        if !self.active.val() {
            self.place.d.next = 0.into();
        } else if self.taking.val() {
            self.place.d.next = self.place.q.val() + 1;
        }
        if self.taking.val() && self.place.q.val() == 0 {
            self.short_kind.d.next = bit_cast::<4, 8>(self.octet.val());
            if (self.octet.val() & 0xf0).any() {
                self.short_kind.d.next = 0.into();
            }
        }
        if self.taking.val() && self.place.q.val() == 1 {
            self.matched.d.next = self.octet.val() == self.expected.val();
        }
        self.top_byte.next = bit_cast::<16, 8>(self.octet.val()) << BitsAlong(8);
        if self.taking.val() && !self.place.q.val().get_bit(2) {
            self.word_bytes.d.next =
                self.top_byte.val() | (self.word_bytes.q.val() >> BitsAlong(8));
        }
        if self.taking.val() {
            self.pair_bytes.d.next =
                self.top_byte.val() | (self.pair_bytes.q.val() >> BitsAlong(8));
        }

        self.decoded.d.next = Job::Nothing;
        for i in 0..self.kinds.len() {
            if self.kind.val() == self.kinds[i].val() {
                self.decoded.d.next = self.jobs[i].val();
            }
        }
    }
}
