use ht162x_spec::{Cycles, Family, Hertz};

use super::{decoder::Decoder, switches::GlassSwitches, synchronizer::PinFilter};
use crate::kit::*;

/// The chip's side of the bus: it decodes transactions, keeps the RAM, and answers reads. It has
/// no timer, buzzer or LCD drive.
///
/// The four bus inputs are synchronized inside. Each phase of WR, RD and CS, and the time from a
/// rise of WR to a fall of RD, must be longer than [`Slave::SHORTEST_PHASE`]. DATA must stay for more
/// than a cycle after WR rises. A transaction that is under way at power-up is ignored.
#[apply(hardware!)]
pub struct Slave {
    /// The clock.
    pub clock: Signal<In, Clock>,
    /// CS.
    pub cs_n: Signal<In, Bit>,
    /// WR.
    pub wr_n: Signal<In, Bit>,
    /// RD. Tie it high if nothing reads.
    pub rd_n: Signal<In, Bit>,
    /// The level of DATA.
    pub data_in: Signal<In, Bit>,
    /// The bit that answers a read, within four cycles of RD's fall. An address that was never
    /// written reads as 0.
    pub data_out: Signal<Out, Bit>,
    /// Enables the DATA pad. It is high from the first answer until WR falls or CS rises.
    pub data_enable: Signal<Out, Bit>,

    /// The RAM address to show on `nibble`.
    pub address: Signal<In, Bits<6>>,
    /// The nibble at `address`, with D0 in bit 0. It is valid within six cycles of a steady
    /// address.
    pub nibble: Signal<Out, Bits<4>>,
    /// The address has been written since power-up. This is valid together with `nibble`.
    pub written: Signal<Out, Bit>,
    /// The commands so far have started the oscillator and the LCD, and set a 1621's bias.
    pub glass_on: Signal<Out, Bit>,
    /// SYS DIS was seen, and is in force. At power-up, this and `glass_on` are both low.
    pub stopped: Signal<Out, Bit>,
    /// LCD OFF was seen, and is in force.
    pub blanked: Signal<Out, Bit>,
    /// Pulses when the RAM, `stopped` or `blanked` changes.
    pub changed: Signal<Out, Bit>,
    /// Pulses when the RAM changes.
    pub ram_changed: Signal<Out, Bit>,
    /// Valid together with `changed`: the change was at an address above 31, which a 1621 lacks.
    pub changed_above_31: Signal<Out, Bit>,
    /// Pulses at the end of each CS pulse in which a clock rose.
    pub ended: Signal<Out, Bit>,
    /// CS is low, as synchronized.
    pub selected: Signal<Out, Bit>,
    /// WR, as synchronized.
    pub wr_high: Signal<Out, Bit>,
    /// Pulses when ringing on CS or WR was ignored. Only a listening board's slave does that.
    #[doc(hidden)]
    pub glitch: Signal<Out, Bit>,

    decoder: Decoder,
    switches: GlassSwitches,
    /// Each word is a nibble in bits 3 to 0, and in bit 4 whether it was written.
    ram: Memory<5, 6>,
    // When the address counter moves, the RAM is read there at once, so that RD need not wait.
    fetched: DFF<Bit>,
    current: DFF<Bits<5>>,
    // In all other cycles it is read at `address`.
    showing: DFF<Bit>,
    shown: DFF<Bits<5>>,
    differed: DFF<Bit>,
    wrote_above_31: DFF<Bit>,
    word: Signal<Local, Bits<5>>,
    writing: Signal<Local, Bit>,
    /// The address bit that is past a 1621's RAM.
    beyond: Constant<Bits<6>>,
}

impl Slave {
    /// Each phase of CS, WR and RD must be longer than this many cycles: 40 ns at 100 MHz.
    pub const SHORTEST_PHASE: Cycles = Cycles(4);

    /// Builds a slave that acts as a chip of this family just after power-up.
    pub fn new(family: Family) -> Self {
        Self::with_filter(family, PinFilter::default())
    }

    /// A slave that ignores ringing. It reacts up to three cycles later than a plain one.
    pub(crate) fn ignoring_ringing(family: Family, clock: Hertz) -> Self {
        Self::with_filter(family, PinFilter::against_ringing(clock))
    }

    fn with_filter(family: Family, filter: PinFilter) -> Self {
        Self {
            ram: Memory::new(64, (0..64).map(|address| (address, 0))),
            switches: GlassSwitches::new(family),
            decoder: Decoder::new(filter),
            beyond: constant(family.nibbles() % 64),
            ..Blank::blank()
        }
    }
}

impl Logic for Slave {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, fetched, current, showing, shown, differed, wrote_above_31);
        clock!(self, clock, decoder, switches, ram);
        self.decoder.cs_n.next = self.cs_n.val();
        self.decoder.wr_n.next = self.wr_n.val();
        self.decoder.rd_n.next = self.rd_n.val();
        self.decoder.data_in.next = self.data_in.val();
        self.decoder.stored.next = bit_cast::<4, 5>(self.current.q.val());
        self.data_out.next = self.decoder.data_out.val();
        self.data_enable.next = self.decoder.data_enable.val();
        self.ended.next = self.decoder.ended.val();
        self.selected.next = self.decoder.selected.val();
        self.wr_high.next = self.decoder.wr_high.val();
        self.glitch.next = self.decoder.glitch.val();

        self.switches.command.next = self.decoder.command.val();
        self.switches.code.next = self.decoder.code.val();
        self.glass_on.next = self.switches.glass_on.val();
        self.stopped.next = self.switches.stopped.val();
        self.blanked.next = self.switches.blanked.val();

        self.word.next = bit_cast::<5, 4>(self.decoder.nibble.val()) | 0x10;
        self.writing.next =
            self.decoder.write.val() && (self.decoder.address.val() & self.beyond.val()) == 0;
        self.ram.write_enable.next = self.writing.val();
        self.ram.write_address.next = self.decoder.address.val();
        self.ram.write_data.next = self.word.val();
        self.differed.d.next = self.writing.val() && self.word.val() != self.current.q.val();
        self.wrote_above_31.d.next = self.writing.val() && self.decoder.address.val().get_bit(5);
        self.changed_above_31.next = self.wrote_above_31.q.val();
        self.ram_changed.next = self.differed.q.val();
        self.changed.next = self.differed.q.val() || self.switches.changed.val();

        self.ram.read_address.next = self.address.val();
        if self.decoder.moved.val() {
            self.ram.read_address.next = self.decoder.address.val();
        }
        self.fetched.d.next = self.decoder.moved.val();
        self.showing.d.next = !self.decoder.moved.val() && !self.writing.val();
        if self.fetched.q.val() {
            self.current.d.next = self.ram.read_data.val();
        }
        if self.showing.q.val() {
            self.shown.d.next = self.ram.read_data.val();
        }
        self.nibble.next = bit_cast::<4, 5>(self.shown.q.val());
        self.written.next = self.shown.q.val().get_bit(4);
    }
}
