use crate::kit::*;

/// A ring buffer in block RAM. The writer may go back and change entries until it releases them to
/// the reader.
///
/// An entry is a byte, and a ninth bit that can mark the end of a packet.
#[apply(hardware!)]
pub struct RingBuffer<const N: usize> {
    pub clock: Signal<In, Clock>,
    pub put: Signal<In, Bit>,
    pub put_at: Signal<In, Bits<N>>,
    pub put_entry: Signal<In, Bits<9>>,
    /// The first entry that is not yet released. It may move past an entry in the cycle after that
    /// entry is written.
    pub limit: Signal<In, Bits<N>>,
    /// Drops what is released.
    pub flush: Signal<In, Bit>,
    /// The first entry that is still needed.
    pub tail: Signal<Out, Bits<N>>,
    pub entry: Signal<Out, Bits<9>>,
    pub valid: Signal<Out, Bit>,
    pub ready: Signal<In, Bit>,

    ram: Memory<9, N>,
    at: DFF<Bits<N>>,
    /// The RAM is showing a released entry at `at`.
    showing: DFF<Bit>,
    used_bits: Constant<Bits<N>>,
}

impl<const N: usize> RingBuffer<N> {
    /// Builds a ring of `places` entries, a power of two.
    pub fn new(places: u16) -> Self {
        let used_bits = ones_up_to(u64::from(places) - 1);
        Self { ram: Memory::new(places.into(), []), used_bits, ..Blank::blank() }
    }
}

impl<const N: usize> Logic for RingBuffer<N> {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, at, showing);
        clock!(self, clock, ram);
        self.ram.write_enable.next = self.put.val();
        self.ram.write_address.next = self.put_at.val();
        self.ram.write_data.next = self.put_entry.val();
        self.ram.read_address.next = self.at.q.val();
        self.tail.next = self.at.q.val();
        self.entry.next = self.ram.read_data.val();
        self.valid.next = self.showing.q.val();

        self.showing.d.next = self.at.q.val() != self.limit.val();
        if self.showing.q.val() && self.ready.val() {
            self.at.d.next = (self.at.q.val() + 1) & self.used_bits.val();
            self.showing.d.next = false;
        }
        if self.flush.val() {
            self.at.d.next = self.limit.val();
            self.showing.d.next = false;
        }
    }
}
