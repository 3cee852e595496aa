//! What a board has been told, kept so that it can be told again after a reset.

use std::ops::RangeInclusive;

use ht162x_spec::bus::ADDRESSES;
use ht162x_spec::link::{Features, Report, Request};
use ht162x_spec::{Chip, Command, Cycles, Family};

pub struct BoardState {
    pub chip: Chip,
    lanes: usize,
    glass: Option<Request>,
    /// Lanes and codes of the set-up commands, oldest first.
    setup: Vec<(u16, u8)>,
    /// In a frame's order. Empty until the first frame.
    nibbles: Vec<u8>,
    /// The frames were for this lane alone, so the other lanes' nibbles are not known.
    only: Option<u8>,
}

impl BoardState {
    pub fn new(chip: Chip, lanes: usize) -> Self {
        Self { chip, lanes, glass: None, setup: Vec::new(), nibbles: Vec::new(), only: None }
    }

    /// Takes note of a request that the board has carried out.
    pub fn record(&mut self, request: Request) {
        match request {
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
            Request::LaneFrame { lane, first, nibbles, repaint, .. } => {
                if repaint {
                    (self.nibbles, self.only) = (vec![0; nibbles.len() * self.lanes], Some(lane));
                }
                (first..).zip(nibbles).for_each(|(at, nibble)| self.store(at, lane, &[nibble]));
            }
            // A reset may come before its note.
            Request::Modify { lanes, address, mask, lit } => {
                let row = self.nibbles.iter_mut().skip(usize::from(address) * self.lanes);
                for (_, kept) in (0..self.lanes).zip(row).filter(|(n, _)| lanes >> n & 1 == 1) {
                    *kept = if lit { *kept | mask } else { *kept & !mask };
                }
            }
            Request::Note { lane, address, nibble } => self.store(address, lane, &[nibble]),
            _ => {}
        }
    }

    fn store(&mut self, address: u8, lane: u8, nibbles: &[u8]) {
        let start = usize::from(address) * self.lanes + usize::from(lane);
        self.nibbles.iter_mut().skip(start).zip(nibbles).for_each(|(kept, new)| *kept = *new);
    }

    /// The requests that bring a fresh board and fresh chips to the same state.
    pub fn replay(&self, board: &Report) -> Vec<Request> {
        let (wr_half, rd_half) = half_periods(self.chip, board);
        let timing =
            board.features.has(Features::DRIVE).then_some(Request::Timing { wr_half, rd_half });
        let setup =
            self.setup.iter().map(|&(lanes, code)| Request::Commands { lanes, codes: vec![code] });
        let last = (self.nibbles.len() / self.lanes).min(ADDRESSES).checked_sub(1);
        let frame =
            last.map(|last| frame(self.only, self.lanes, 0..=last as u8, &self.nibbles, true));
        timing.into_iter().chain(setup).chain(self.glass.clone()).chain(frame).collect()
    }
}

/// The request for some addresses, from their nibbles in a frame's order.
pub fn frame(
    only: Option<u8>,
    lanes: usize,
    addresses: RangeInclusive<u8>,
    nibbles: &[u8],
    repaint: bool,
) -> Request {
    let (first, last) = addresses.into_inner();
    let Some(lane) = only else {
        return Request::Frame { first, last, nibbles: nibbles.into(), repaint };
    };
    let nibbles = nibbles.iter().skip(lane.into()).step_by(lanes).copied().collect();
    Request::LaneFrame { lane, first, last, nibbles, repaint }
}

/// Those of WR and RD, in cycles of this board's clock.
pub fn half_periods(chip: Chip, board: &Report) -> (Cycles, Cycles) {
    // The board takes this long to put an address's nibbles in its reply. Only a slow clock with
    // many lanes is held back by it.
    let packing = Cycles(board.lanes as u64);
    (chip.wr_half(board.clock), chip.rd_half(board.clock).max(packing))
}
