use rust_hdl::prelude::*;

use super::{Blank, Edge, Step};

/// An iCE40's block RAM: words of `W` bits, with one port to read and one to write.
///
/// Two reads are undefined, as on the FPGA: a word in the cycle in which it is written, and a word
/// that was never given a value. The simulation returns wrong data for both, so a block that relies
/// on either differs from its Verilog.
#[derive(LogicBlock)]
pub struct Memory<const W: usize, const N: usize> {
    /// The clock.
    pub clock: Signal<In, Clock>,
    /// The word that `read_data` shows in the next cycle.
    pub read_address: Signal<In, Bits<N>>,
    /// The word that was addressed in the cycle before.
    pub read_data: Signal<Out, Bits<W>>,
    /// Writes `write_data` to `write_address`.
    pub write_enable: Signal<In, Bit>,
    /// Where to write.
    pub write_address: Signal<In, Bits<N>>,
    /// What to write.
    pub write_data: Signal<In, Bits<W>>,
    _initial: Vec<(usize, u16)>,
    _words: Vec<u16>,
}

impl<const W: usize, const N: usize> Memory<W, N> {
    const ONES: u16 = u16::MAX >> (16 - W);

    /// Builds a RAM of `depth` words, a power of two; higher address bits are ignored. `initial`
    /// lists addresses with their words at power-up.
    pub fn new(depth: usize, initial: impl IntoIterator<Item = (usize, u16)>) -> Self {
        let initial: Vec<(usize, u16)> = initial.into_iter().collect();
        let mut words = vec![Self::ONES; depth];
        initial.iter().for_each(|&(address, word)| words[address] = word);
        Self {
            clock: Signal::default(),
            read_address: Signal::default(),
            read_data: Signal::default(),
            write_enable: Signal::default(),
            write_address: Signal::default(),
            write_data: Signal::default(),
            _initial: initial,
            _words: words,
        }
    }

    #[inline]
    fn place(&self, address: Bits<N>) -> usize {
        address.index() & (self._words.len() - 1)
    }

    /// One rising edge.
    #[inline]
    fn access(&mut self, read_address: Bits<N>, write: Option<(Bits<N>, u16)>) {
        let read_at = self.place(read_address);
        let mut read = self._words[read_at];
        if let Some((write_address, word)) = write {
            let write_at = self.place(write_address);
            self._words[write_at] = word;
            read ^= if write_at == read_at { Self::ONES } else { 0 };
        }
        self.read_data.next = bits(read.into());
    }
}

impl<const W: usize, const N: usize> Logic for Memory<W, N> {
    fn update(&mut self) {
        if self.clock.pos_edge() {
            let write = (self.write_address.val(), self.write_data.val().to_u16());
            self.access(self.read_address.val(), self.write_enable.val().then_some(write));
        }
    }

    fn connect(&mut self) {
        self.read_data.connect();
    }

    fn hdl(&self) -> Verilog {
        let initial = self._initial.iter().map(|(at, word)| format!("   mem[{at}] = {word};\n"));
        let top = self._words.len().ilog2() - 1;
        // Without the attribute, yosys adds logic to define a read during a write.
        Verilog::Custom(format!(
            "(* no_rw_check *) reg [{}:0] mem[0:{}];\n\
             initial begin\n{}end\n\
             always @(posedge clock) begin\n   \
                read_data <= mem[read_address[{top}:0]];\n   \
                if (write_enable) mem[write_address[{top}:0]] <= write_data;\n\
             end\n",
            W - 1,
            self._words.len() - 1,
            initial.collect::<String>(),
        ))
    }
}

impl<const W: usize, const N: usize> Blank for Memory<W, N> {
    const NEEDS_NEW: bool = true;

    fn blank() -> Self {
        Self::new(1, [])
    }
}

impl<const W: usize, const N: usize> Step for Memory<W, N> {
    #[inline]
    fn due(&self) -> Edge {
        let is_shown =
            self._words[self.place(self.read_address.next)] == self.read_data.next.to_u16();
        if is_shown && !self.write_enable.next { Edge::MAX } else { 0 }
    }

    #[inline]
    fn edge(&mut self, _now: Edge) -> bool {
        let before = self.read_data.next;
        let write = (self.write_address.next, self.write_data.next.to_u16());
        self.access(self.read_address.next, self.write_enable.next.then_some(write));
        self.read_data.next != before
    }
}
