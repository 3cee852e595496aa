//! Decides what the controller does next.

use ht162x_spec::link::REFRESH_PERIOD;
use ht162x_spec::{ClockSource, Command};

use crate::kit::*;
use crate::{DisplayConfig, Write};

/// Begins each start-up, because a reset may interrupt software that had the buzzer or a timer on.
const SILENCE: [Command; 4] =
    [Command::ToneOff, Command::IrqDis, Command::TimerDis, Command::WdtDis];

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Task {
    Choose,
    /// Send one command of the start-up.
    StartUp,
    /// Send the command from the bus.
    Command,
    // Copy the frame to the controller's store, in three steps for each word.
    Fetch,
    Load,
    Store,
}

/// Gives a controller one task at a time: the start-up, a committed frame, a command or a refresh.
/// A reset only takes effect between tasks, so it never cuts a transaction.
///
/// If a held write comes while a frame is being copied, the copy is a mix of two frames. The
/// controller is then kept from showing it until the next commit has been copied over it.
#[apply(hardware!)]
pub struct Sequencer {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,

    // From and to the Wishbone port.
    pub commit: Signal<In, Bit>,
    pub held_write: Signal<In, Bit>,
    pub command: Signal<In, Bit>,
    pub command_code: Signal<In, Bits<8>>,
    pub fetch_address: Signal<Out, Bits<10>>,
    pub fetching: Signal<In, Bit>,
    pub fetched: Signal<In, Bits<4>>,
    /// From bit 0: idle, frame busy, command busy and command lost.
    pub status: Signal<Out, Bits<4>>,

    // From and to the controller.
    pub write: Signal<Out, Write>,
    pub write_valid: Signal<Out, Bit>,
    pub write_ready: Signal<In, Bit>,
    pub hold: Signal<Out, Bit>,
    pub repaint: Signal<Out, Bit>,
    pub refresh: Signal<Out, Bit>,
    pub code: Signal<Out, Bits<8>>,
    pub valid: Signal<Out, Bit>,
    pub ready: Signal<In, Bit>,
    pub idle: Signal<In, Bit>,

    doing: DFF<Task>,
    /// How many commands of the start-up have been sent.
    sent: DFF<Bits<3>>,
    started: DFF<Bit>,
    reset_due: DFF<Bit>,
    frame_due: DFF<Bit>,
    /// The controller's store holds a mix of two frames, or will when the copy ends.
    mixed: DFF<Bit>,
    word: DFF<Bits<10>>,
    nibble: DFF<Bits<4>>,
    command_due: DFF<Bit>,
    command_lost: DFF<Bit>,
    waiting_code: DFF<Bits<8>>,
    /// The last task was a copy. A command goes next, so that no stream of writes can starve it.
    just_copied: DFF<Bit>,
    /// `doing` was `Choose` in the cycle before, so the controller's `idle` includes the last task.
    rested: DFF<Bit>,
    until_refresh: Timer<27>,
    copying: Signal<Local, Bit>,
    beginning_copy: Signal<Local, Bit>,
    start_up: Vec<Constant<Bits<8>>>,
    last_command: Constant<Bits<3>>,
    last_word: Constant<Bits<10>>,
    word_bits: Constant<Bits<10>>,
    half_second: Constant<Bits<27>>,
    refreshes: Constant<Bit>,
}

impl Sequencer {
    pub fn new(config: DisplayConfig) -> Self {
        let DisplayConfig { clock, chip, lanes, bias, coms, refresh } = config;
        let start_up = Command::start_up(chip.family(), ClockSource::Rc, bias, coms);
        let start_up = SILENCE.into_iter().chain(start_up);
        let start_up: Vec<_> = start_up.map(|command| constant(command.code())).collect();
        let last_word = 64 * lanes.last() + u64::from(chip.family().nibbles()) - 1;
        let half_second = clock.at_least(REFRESH_PERIOD);
        Self {
            until_refresh: Timer::up_to(half_second),
            last_command: constant(start_up.len() as u64 - 1),
            start_up,
            last_word: constant(last_word),
            word_bits: ones_up_to(last_word),
            half_second: constant(half_second.0),
            refreshes: Constant::new(refresh),
            ..Blank::blank()
        }
    }
}

impl Logic for Sequencer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, doing, sent, started, reset_due, frame_due, mixed, word, nibble);
        dff_setup!(self, clock, command_due, command_lost, waiting_code, just_copied, rested);
        clock!(self, clock, until_refresh);
        self.copying.next = self.doing.q.val() == Task::Fetch
            || self.doing.q.val() == Task::Load
            || self.doing.q.val() == Task::Store;
        self.fetch_address.next = self.word.q.val();
        self.write.next.lane = bit_cast::<4, 10>(self.word.q.val() >> BitsAlong(6));
        self.write.next.address = bit_cast::<6, 10>(self.word.q.val());
        self.write.next.nibble = self.nibble.q.val();
        self.write_valid.next = self.doing.q.val() == Task::Store;
        self.hold.next = self.copying.val() || self.mixed.q.val();
        self.valid.next =
            self.doing.q.val() == Task::StartUp || self.doing.q.val() == Task::Command;
        self.code.next = self.waiting_code.q.val();
        for i in 0..self.start_up.len() {
            if !self.started.q.val() && self.sent.q.val().index() == i {
                self.code.next = self.start_up[i].val();
            }
        }

        self.repaint.next = false;
        self.refresh.next = false;
        self.beginning_copy.next = false;
        self.rested.d.next = self.doing.q.val() == Task::Choose;
        match self.doing.q.val() {
            Task::Choose => {
                self.word.d.next = 0.into();
                if self.reset.val() || self.reset_due.q.val() {
                    self.reset_due.d.next = false;
                    self.started.d.next = false;
                    self.sent.d.next = 0.into();
                    self.mixed.d.next = false;
                    self.just_copied.d.next = false;
                    self.frame_due.d.next = true;
                } else if !self.started.q.val() {
                    // All of the RAM is written before the last command, which is LCD ON.
                    self.repaint.next = self.sent.q.val() == self.last_command.val();
                    self.doing.d.next = Task::StartUp;
                } else if self.refreshes.val() && self.until_refresh.done.val() {
                    self.refresh.next = true;
                } else if self.command_due.q.val()
                    && !self.mixed.q.val()
                    && (self.just_copied.q.val() || !self.frame_due.q.val())
                {
                    self.just_copied.d.next = false;
                    self.doing.d.next = Task::Command;
                } else if self.frame_due.q.val()
                    && ((self.rested.q.val() && self.idle.val()) || self.mixed.q.val())
                {
                    self.beginning_copy.next = true;
                    self.frame_due.d.next = false;
                    self.mixed.d.next = false;
                    self.doing.d.next = Task::Fetch;
                }
            }
            Task::StartUp => {
                if self.ready.val() {
                    self.sent.d.next = self.sent.q.val() + 1;
                    self.started.d.next = self.sent.q.val() == self.last_command.val();
                    self.doing.d.next = Task::Choose;
                }
            }
            Task::Command => {
                if self.ready.val() {
                    self.command_due.d.next = false;
                    self.doing.d.next = Task::Choose;
                }
            }
            Task::Fetch => {
                if self.fetching.val() {
                    self.doing.d.next = Task::Load;
                }
            }
            Task::Load => {
                self.nibble.d.next = self.fetched.val();
                self.doing.d.next = Task::Store;
            }
            _ => {
                if self.write_ready.val() {
                    self.word.d.next = (self.word.q.val() + 1) & self.word_bits.val();
                    self.doing.d.next = Task::Fetch;
                    if self.word.q.val() == self.last_word.val() {
                        self.just_copied.d.next = self.command_due.q.val();
                        self.doing.d.next = Task::Choose;
                    }
                }
            }
        }
        self.until_refresh.start.next = self.refresh.val() || !self.started.q.val();
        self.until_refresh.cycles.next = self.half_second.val();

        // What the bus asks for. A held write withdraws a commit that has not been copied yet.
        if self.commit.val() {
            self.frame_due.d.next = true;
        } else if self.held_write.val() {
            self.frame_due.d.next = false;
            if self.copying.val() || self.beginning_copy.val() {
                self.mixed.d.next = true;
            }
        }
        if self.command.val() {
            self.command_lost.d.next = self.command_due.q.val();
            if !self.command_due.q.val() {
                self.command_due.d.next = true;
                self.waiting_code.d.next = self.command_code.val();
            }
        }
        if self.reset.val() {
            self.reset_due.d.next = true;
            self.command_lost.d.next = false;
            if self.doing.q.val() != Task::Command {
                self.command_due.d.next = false;
            }
        }

        self.status.next = 0.into();
        if self.frame_due.q.val() || self.copying.val() {
            self.status.next = 2.into();
        }
        if self.command_due.q.val() {
            self.status.next = self.status.val() | 4;
        }
        if self.status.val() == 0
            && self.started.q.val()
            && self.rested.q.val()
            && !self.reset_due.q.val()
            && self.idle.val()
        {
            self.status.next = 1.into();
        }
        if self.command_lost.q.val() {
            self.status.next = self.status.val() | 8;
        }
    }
}
