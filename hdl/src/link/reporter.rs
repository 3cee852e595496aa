use ht162x_spec::link::{Features, VERSION};

use crate::config::LinkConfig;
use crate::kit::*;

/// The number of error counters: CRC, framing and overflow.
const ERRORS: usize = 3;

/// The reporter is idle, or is in one of the three steps that a scan takes for each byte.
#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum ReporterState {
    Resting,
    Reading,
    Updating,
    Writing,
}

/// Counts link errors and IRQ edges, and sends the status [`Report`](ht162x_spec::link::Report).
///
/// The report is kept in a RAM, byte for byte as it is sent. Each event sets a flag. A scan of the
/// RAM then adds the flags to the counters, at three cycles a byte. If the host has asked for the
/// report, the scan also sends each byte. Two events of one kind within a scan may count as one.
///
/// An iCE40's block RAM reads as zero for about 3 us after configuration, and writing those zeros
/// back would erase the report. So a scan goes on only if its first byte, the link version, reads
/// as odd. The link's other RAMs are first read after a whole packet, which takes longer than that.
#[apply(hardware!)]
pub struct Reporter {
    pub clock: Signal<In, Clock>,
    /// Clears the counts.
    pub reset: Signal<In, Bit>,
    pub crc_error: Signal<In, Bit>,
    pub framing_error: Signal<In, Bit>,
    pub overflow: Signal<In, Bit>,
    /// Each lane's IRQ pin. It is synchronized inside.
    pub irq_n: Signal<In, Bits<16>>,
    pub nonce: Signal<In, Bits<16>>,
    /// The request is a hello, so its nonce also becomes the report's `owner` word.
    pub greeting: Signal<In, Bit>,
    pub refreshing: Signal<In, Bit>,
    /// Asks for a report, until `done` pulses.
    pub active: Signal<In, Bit>,
    pub done: Signal<Out, Bit>,
    pub octet: Signal<Out, Bits<8>>,
    pub valid: Signal<Out, Bit>,
    pub ready: Signal<In, Bit>,

    arriving: DFF<Bits<16>>,
    low: DFF<Bits<16>>,
    was_low: DFF<Bits<16>>,
    /// One flag for each counter, which is set until that counter has been incremented.
    flags: Vec<DFF<Bit>>,
    ram: Memory<8, 6>,
    stage: DFF<ReporterState>,
    at: DFF<Bits<6>>,
    // What this scan does besides counting.
    sending: DFF<Bit>,
    clearing: DFF<Bit>,
    // How the current byte is changed.
    zeroed: DFF<Bit>,
    replaced: DFF<Bit>,
    carry: DFF<Bit>,
    value: DFF<Bits<8>>,
    finished: DFF<Bit>,
    events: Signal<Local, Bits<19>>,
    /// A word's low byte is being read, and its flag is taken.
    entering: Signal<Local, Bit>,
    /// Any flag is up.
    flagged: Signal<Local, Bit>,
    is_here: Signal<Local, Bit>,
    is_count: Signal<Local, Bit>,
    goes_up: Signal<Local, Bit>,
    /// The address of the word's low byte.
    word_at: Signal<Local, Bits<6>>,
    sum: Signal<Local, Bits<9>>,
    nonce_at: Constant<Bits<6>>,
    counts_at: Vec<Constant<Bits<6>>>,
    owner_at: Constant<Bits<6>>,
    state_at: Constant<Bits<6>>,
    last_at: Constant<Bits<6>>,
}

impl Reporter {
    pub fn new(config: LinkConfig, features: Features) -> Self {
        const { assert!(VERSION % 2 == 1, "a scan looks for the version's lowest bit") };
        let clock = config.clock.0;
        let lanes = config.lanes.count();
        let mut words: Vec<u16> = Vec::new();
        let mut add = |word: u16| {
            words.push(word);
            constant(2 * (words.len() as u64 - 1))
        };
        let [_, nonce_at, ..] =
            [VERSION, 0, lanes as u16, config.inbox - 1, clock as u16, (clock >> 16) as u16]
                .map(&mut add);
        let counts_at = (0..ERRORS + lanes).map(|_| add(0)).collect();
        let [_, owner_at, state_at] = [features.word(), 0, u16::from(config.board) << 8].map(add);
        let bytes = words.iter().flat_map(|word| word.to_le_bytes()).map(u16::from);
        Self {
            flags: blanks(ERRORS + lanes),
            ram: Memory::new(64, bytes.enumerate()),
            nonce_at,
            counts_at,
            owner_at,
            state_at,
            last_at: constant(2 * words.len() as u64 - 1),
            ..Blank::blank()
        }
    }
}

impl Logic for Reporter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, arriving, low, was_low, stage, at, sending, clearing);
        dff_setup!(self, clock, zeroed, replaced, carry, value, finished);
        clock!(self, clock, ram);
        self.arriving.d.next = !self.irq_n.val();
        self.low.d.next = self.arriving.q.val();
        self.was_low.d.next = self.low.q.val();
        self.events.next =
            bit_cast::<19, 16>(self.low.q.val() & !self.was_low.q.val()) << BitsAlong(3);
        self.events.next = self.events.val().replace_bit(0, self.crc_error.val());
        self.events.next = self.events.val().replace_bit(1, self.framing_error.val());
        self.events.next = self.events.val().replace_bit(2, self.overflow.val());

        self.ram.read_address.next = self.at.q.val();
        self.ram.write_address.next = self.at.q.val();
        self.ram.write_data.next = self.value.q.val();
        self.ram.write_enable.next = self.stage.q.val() == ReporterState::Writing;
        self.octet.next = self.value.q.val();
        if self.at.q.val() == self.state_at.val() {
            self.octet.next = self.value.q.val().replace_bit(0, self.refreshing.val());
        }
        self.valid.next = self.stage.q.val() == ReporterState::Writing && self.sending.q.val();
        self.done.next = self.finished.q.val();

        // While a byte is being read, its address decides how it will be changed.
        self.word_at.next = self.at.q.val() & 0x3e;
        self.replaced.d.next = self.sending.q.val()
            && (self.word_at.val() == self.nonce_at.val()
                || (self.word_at.val() == self.owner_at.val() && self.greeting.val()));
        self.entering.next =
            self.stage.q.val() == ReporterState::Reading && !self.at.q.val().get_bit(0);
        self.flagged.next = false;
        self.is_count.next = false;
        self.goes_up.next = false;
        for i in 0..self.flags.len() {
            self.is_here.next = self.word_at.val() == self.counts_at[i].val();
            self.flagged.next = self.flagged.val() || self.flags[i].q.val();
            self.is_count.next = self.is_count.val() || self.is_here.val();
            self.goes_up.next = self.goes_up.val() || (self.is_here.val() && self.flags[i].q.val());
            self.flags[i].clock.next = self.clock.val();
            self.flags[i].d.next = self.events.val().get_bit(i)
                || (self.flags[i].q.val() && !(self.is_here.val() && self.entering.val()));
        }
        self.zeroed.d.next = self.is_count.val() && self.clearing.q.val();
        if self.entering.val() {
            self.carry.d.next = self.goes_up.val();
        }

        self.sum.next = bit_cast::<9, 8>(self.ram.read_data.val())
            + bit_cast::<9, 1>(self.carry.q.val().into());
        self.finished.d.next = false;
        match self.stage.q.val() {
            ReporterState::Resting => {
                self.at.d.next = 0.into();
                self.sending.d.next = self.active.val() && !self.finished.q.val();
                if (self.active.val() && !self.finished.q.val())
                    || self.flagged.val()
                    || self.clearing.q.val()
                {
                    self.stage.d.next = ReporterState::Reading;
                }
            }
            ReporterState::Reading => self.stage.d.next = ReporterState::Updating,
            ReporterState::Updating => {
                self.carry.d.next = self.sum.val().get_bit(8);
                if self.zeroed.q.val() {
                    self.value.d.next = 0.into();
                } else if !self.replaced.q.val() {
                    self.value.d.next = bit_cast::<8, 9>(self.sum.val());
                } else if self.at.q.val().get_bit(0) {
                    self.value.d.next = bit_cast::<8, 16>(self.nonce.val() >> BitsAlong(8));
                } else {
                    self.value.d.next = bit_cast::<8, 16>(self.nonce.val());
                }
                self.stage.d.next = ReporterState::Writing;
                if self.at.q.val() == 0 && !self.sum.val().get_bit(0) {
                    // The version reads as 0, so the RAM is not yet working. Try again.
                    self.stage.d.next = ReporterState::Resting;
                }
            }
            _ => {
                if self.ready.val() || !self.sending.q.val() {
                    self.at.d.next = self.at.q.val() + 1;
                    self.stage.d.next = ReporterState::Reading;
                    if self.at.q.val() == self.last_at.val() {
                        self.finished.d.next = self.sending.q.val();
                        self.clearing.d.next = false;
                        self.stage.d.next = ReporterState::Resting;
                    }
                }
            }
        }
        if self.reset.val() {
            self.clearing.d.next = true;
            self.stage.d.next = ReporterState::Resting;
        }
    }
}
