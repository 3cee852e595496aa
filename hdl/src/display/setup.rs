//! Remembers the commands that set the chips up, and sends them again on request.

use ht162x_spec::{Command, Family};

use crate::Lanes;
use crate::kit::*;

/// Tracks the lanes on which one set-up command, such as LCD ON, is in force.
#[apply(hardware!)]
struct SetupCommand {
    pub clock: Signal<In, Clock>,
    pub heard_code: Signal<In, Bits<8>>,
    pub heard_lanes: Signal<In, Bits<16>>,
    pub is_1622: Signal<In, Bit>,
    pub code: Signal<Out, Bits<8>>,
    pub lanes: Signal<Out, Bits<16>>,
    /// The connected family has this command.
    pub suits: Signal<Out, Bit>,
    in_force: DFFWithInit<Bits<16>>,
    own: Constant<Bits<8>>,
    /// A code that equals `own` in these bits is this command.
    decoded_bits: Constant<Bits<8>>,
    /// Any other code that equals `own` in these bits undoes this command.
    group_bits: Constant<Bits<8>>,
    in_1622: Constant<Bit>,
}

impl Logic for SetupCommand {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, in_force);
        self.code.next = self.own.val();
        self.lanes.next = self.in_force.q.val();
        self.suits.next = self.in_1622.val() || !self.is_1622.val();
        if ((self.heard_code.val() ^ self.own.val()) & self.decoded_bits.val()) == 0 {
            self.in_force.d.next = self.in_force.q.val() | self.heard_lanes.val();
        } else if ((self.heard_code.val() ^ self.own.val()) & self.group_bits.val()) == 0 {
            self.in_force.d.next = self.in_force.q.val() & !self.heard_lanes.val();
        }
    }
}

/// The steps of a replay. Checking whether a command is in force on any lane takes two cycles.
#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum ReplayState {
    Idle,
    Select,
    Check,
    Offer,
}

/// Remembers each lane's clock source, bias, oscillator and LCD switch, and replays those commands
/// on request. Timers and tones are left out, so a replay can never feed the watchdog.
#[apply(hardware!)]
pub struct SetupReplayer {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    /// A command that has just been sent, and its lanes. If `heard_lanes` is 0, there was none.
    pub heard_code: Signal<In, Bits<8>>,
    pub heard_lanes: Signal<In, Bits<16>>,
    /// The chips are 1622s, so a replay leaves out what an earlier host sent to a 1621.
    pub is_1622: Signal<In, Bit>,
    /// Begins a replay, unless one is under way.
    pub start: Signal<In, Bit>,
    /// With `start`: send only the last command, LCD ON, which a split replay leaves out.
    pub only_last: Signal<In, Bit>,
    pub busy: Signal<Out, Bit>,
    pub code: Signal<Out, Bits<8>>,
    pub lanes: Signal<Out, Bits<16>>,
    pub valid: Signal<Out, Bit>,
    pub ready: Signal<In, Bit>,

    settings: Vec<SetupCommand>,
    replay: DFF<ReplayState>,
    index: DFF<Bits<4>>,
    // Whether the setting at `index` is to be sent takes two cycles to find.
    found_lanes: DFF<Bits<16>>,
    found_suits: DFF<Bit>,
    in_use: DFF<Bit>,
    /// There is at least one command. If not, this lets synthesis drop the whole block.
    exists: Constant<Bit>,
    last_index: Constant<Bits<4>>,
    /// The last command that is sent when `only_last` is low.
    stop_index: Constant<Bits<4>>,
    index_bits: Constant<Bits<4>>,
}

impl SetupReplayer {
    /// If `fixed` is given, the set-up is those commands, on every lane. Otherwise it starts empty,
    /// and any set-up command can join it.
    ///
    /// If `split` is set, a replay stops before its last command.
    pub fn new(lanes: Lanes, fixed: Option<&[Command]>, split: bool) -> Self {
        let commands = Command::all().filter(|c| fixed.is_none_or(|fixed| fixed.contains(c)));
        let mut places: Vec<_> = commands.filter_map(|c| Some((c.place_in_setup()?, c))).collect();
        places.sort_by_key(|&(place, _)| place);
        let setting = |&((_, group_bits), command): &((u8, u8), Command)| SetupCommand {
            in_force: DFFWithInit::new(bits(fixed.map_or(0, |_| lanes.mask()))),
            own: constant(command.code()),
            decoded_bits: constant(!command.ignored_bits()),
            group_bits: constant(group_bits),
            in_1622: Constant::new(command.pattern(Family::Ht1622).is_some()),
            ..Blank::blank()
        };
        let last_index = places.len().saturating_sub(1) as u64;
        Self {
            exists: Constant::new(!places.is_empty()),
            settings: places.iter().map(setting).collect(),
            last_index: constant(last_index),
            stop_index: constant(last_index - u64::from(split)),
            index_bits: ones_up_to(last_index),
            ..Blank::blank()
        }
    }
}

impl Logic for SetupReplayer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, replay, index, found_lanes, found_suits, in_use);
        self.code.next = 0.into();
        self.found_lanes.d.next = 0.into();
        self.found_suits.d.next = true;
        for i in 0..self.settings.len() {
            self.settings[i].clock.next = self.clock.val();
            self.settings[i].heard_code.next = self.heard_code.val();
            self.settings[i].heard_lanes.next = self.heard_lanes.val();
            self.settings[i].is_1622.next = self.is_1622.val();
            if self.index.q.val().index() == i {
                self.found_suits.d.next = self.settings[i].suits.val();
                self.code.next = self.settings[i].code.val();
                self.found_lanes.d.next = self.settings[i].lanes.val();
            }
        }
        self.lanes.next = self.found_lanes.q.val();
        self.busy.next = self.exists.val() && self.replay.q.val() != ReplayState::Idle;
        self.in_use.d.next = self.found_lanes.q.val().any() && self.found_suits.q.val();
        self.valid.next = self.replay.q.val() == ReplayState::Offer && self.in_use.q.val();

        match self.replay.q.val() {
            ReplayState::Idle => {
                self.index.d.next = 0.into();
                if self.only_last.val() {
                    self.index.d.next = self.last_index.val();
                }
                if self.start.val() {
                    self.replay.d.next = ReplayState::Select;
                }
            }
            ReplayState::Select => self.replay.d.next = ReplayState::Check,
            ReplayState::Check => self.replay.d.next = ReplayState::Offer,
            _ => {
                if self.ready.val() || !self.in_use.q.val() {
                    self.index.d.next = (self.index.q.val() + 1) & self.index_bits.val();
                    self.replay.d.next = ReplayState::Select;
                    if self.index.q.val() == self.last_index.val()
                        || self.index.q.val() == self.stop_index.val()
                    {
                        self.index.d.next = 0.into();
                        self.replay.d.next = ReplayState::Idle;
                    }
                }
            }
        }
        if self.reset.val() {
            self.replay.d.next = ReplayState::Idle;
        }
    }
}
