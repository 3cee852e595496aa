//! Remembers what the host has set on a board and its chips, to restore it after a reset.

use std::mem::discriminant;
use std::ops::RangeInclusive;

use ht162x_spec::bus::ADDRESSES;
use ht162x_spec::link::{Features, Report, Request};
use ht162x_spec::{Chip, Command, Cycles, Family};

/// The host's copy of a board's state: the RAM size, the refresh, each chip's settings and the frame.
pub struct BoardState {
    pub chip: Chip,
    lanes: usize,
    glass: Option<Request>,
    /// The commands that are in force, oldest first.
    commands: Vec<SentCommand>,
    /// The latest frame: every lane of address 0, then of the next. Empty until the first frame.
    nibbles: Vec<u8>,
    /// The frames were for this lane alone, so the other lanes' nibbles are not known.
    only: Option<u8>,
}

/// A command that changed a setting, and the lanes on which nothing has replaced it yet.
struct SentCommand {
    command: Command,
    /// The code as it was sent, with its don't-care bits.
    code: u8,
    lanes: u16,
}

impl BoardState {
    pub fn new(chip: Chip, lanes: usize) -> Self {
        Self { chip, lanes, glass: None, commands: Vec::new(), nibbles: Vec::new(), only: None }
    }

    /// Takes note of a request that the board has carried out.
    pub fn record(&mut self, request: Request) {
        match request {
            Request::Glass { .. } => self.glass = Some(request),
            Request::Commands { lanes, codes } => {
                codes.into_iter().for_each(|code| self.record_command(code, lanes));
            }
            Request::Frame { nibbles, repaint: true, .. } => self.nibbles = nibbles,
            Request::Frame { first, nibbles, .. } => self.store(first, 0, &nibbles),
            Request::LaneFrame { lane, first, nibbles, repaint, .. } => {
                if repaint {
                    self.nibbles = vec![0; nibbles.len() * self.lanes];
                    self.only = Some(lane);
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

    fn record_command(&mut self, code: u8, lanes: u16) {
        let family = self.chip.family();
        // The two clears are no settings. Repeating one would hide a watchdog that has run out.
        let is_setting =
            |command: &Command| !matches!(command, Command::ClrTimer | Command::ClrWdt);
        let Some(command) = Command::decode(code, family).filter(is_setting) else { return };
        for earlier in &mut self.commands {
            if replaces(command, earlier.command, family) {
                earlier.lanes &= !lanes;
            }
        }
        self.commands.push(SentCommand { command, code, lanes });
        self.commands.retain(|sent| sent.lanes != 0);
    }

    /// The commands in force, in their order. Each set-up command starts a transaction, and the
    /// others join the previous transaction if it is for the same lanes.
    fn command_requests(&self) -> impl Iterator<Item = Request> {
        let joins = |previous: &SentCommand, next: &SentCommand| {
            previous.lanes == next.lanes && !next.command.is_setup()
        };
        self.commands.chunk_by(joins).map(|chain| Request::Commands {
            lanes: chain[0].lanes,
            codes: chain.iter().map(|sent| sent.code).collect(),
        })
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
        let commands = self.command_requests();
        let last = (self.nibbles.len() / self.lanes).min(ADDRESSES).checked_sub(1);
        let frame =
            last.map(|last| frame(self.only, self.lanes, 0..=last as u8, &self.nibbles, true));
        timing.into_iter().chain(commands).chain(self.glass.clone()).chain(frame).collect()
    }
}

/// Whether `later` undoes all that `earlier` did, so that restoring need not send `earlier`. That
/// keeps an old tone or timer from running for a moment.
fn replaces(later: Command, earlier: Command, family: Family) -> bool {
    use Command::*;
    let is_1621 = family == Family::Ht1621;
    match (later, earlier) {
        // A 1621 puts one source on IRQ at a time, so each of these three sets both.
        (TimerEn | WdtEn | WdtDis, TimerEn | TimerDis | WdtEn | WdtDis) if is_1621 => true,
        (TimerDis, TimerEn) => !is_1621,
        // A 1622's pitch commands also sound the buzzer.
        (Tone(_), ToneOff) | (ToneOff, Tone(_)) => !is_1621,
        (TimerEn, TimerDis) | (WdtEn, WdtDis) | (WdtDis, WdtEn) => true,
        (ToneOn, ToneOff) | (ToneOff, ToneOn) | (IrqEn, IrqDis) | (IrqDis, IrqEn) => true,
        (Test, Normal) | (Normal, Test) => true,
        _ => discriminant(&later) == discriminant(&earlier),
    }
}

/// The request that stores `addresses`. `nibbles` has every lane of the first address, then of the
/// next. If `only` names a lane, the request is for that lane alone.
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

/// The half-periods of WR and RD, in cycles of this board's clock.
pub fn half_periods(chip: Chip, board: &Report) -> (Cycles, Cycles) {
    // The board takes this long to put an address's nibbles in its reply. Only a slow clock with
    // many lanes is held back by it.
    let packing = Cycles(board.lanes as u64);
    (chip.wr_half(board.clock), chip.rd_half(board.clock).max(packing))
}
