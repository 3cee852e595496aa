//! What a board has been told, kept so that it can be told again after a reset.

use ht162x_spec::bus::ADDRESSES;
use ht162x_spec::link::Request;
use ht162x_spec::{Command, Family};

pub struct Memory {
    lanes: usize,
    timing: Option<Request>,
    glass: Option<Request>,
    /// Lanes and codes of the set-up commands, oldest first.
    setup: Vec<(u16, u8)>,
    /// In a frame's order. Empty until the first frame.
    nibbles: Vec<u8>,
}

impl Memory {
    pub fn new(lanes: usize) -> Self {
        Self { lanes, timing: None, glass: None, setup: Vec::new(), nibbles: Vec::new() }
    }

    /// Takes note of a request that the board has carried out.
    pub fn absorb(&mut self, request: Request) {
        match request {
            Request::Timing { .. } => self.timing = Some(request),
            Request::Glass { .. } => self.glass = Some(request),
            Request::Commands { lanes, codes } => {
                let is_setup = |code: &u8| {
                    Command::decode(*code, Family::Ht1621).is_some_and(Command::is_setup)
                };
                for code in codes.into_iter().filter(is_setup) {
                    let same = self.setup.iter_mut().filter(|earlier| earlier.1 == code);
                    same.for_each(|earlier| earlier.0 &= !lanes);
                    self.setup.retain(|earlier| earlier.0 != 0);
                    self.setup.push((lanes, code));
                }
            }
            Request::Frame { nibbles, repaint: true, .. } => self.nibbles = nibbles,
            Request::Frame { first, nibbles, .. } => self.store(first, 0, &nibbles),
            Request::Note { lane, address, nibble } => self.store(address, lane, &[nibble]),
            _ => {}
        }
    }

    fn store(&mut self, address: u8, lane: u8, nibbles: &[u8]) {
        let start = usize::from(address) * self.lanes + usize::from(lane);
        self.nibbles.iter_mut().skip(start).zip(nibbles).for_each(|(kept, new)| *kept = *new);
    }

    /// The requests that bring a fresh board and fresh chips to the same state.
    pub fn replay(&self) -> Vec<Request> {
        let setup =
            self.setup.iter().map(|&(lanes, code)| Request::Commands { lanes, codes: vec![code] });
        let last = (self.nibbles.len() / self.lanes).min(ADDRESSES).checked_sub(1);
        let frame = last.map(|last| Request::Frame {
            first: 0,
            last: last as u8,
            nibbles: self.nibbles.clone(),
            repaint: true,
        });
        self.timing.iter().cloned().chain(setup).chain(self.glass.clone()).chain(frame).collect()
    }
}
