//! The chip's settings, and how commands change them.

use std::fmt;

use ht162x_spec::{Bias, ClockSource, Command, Coms, Family, Pitch, Rate};

/// The settings of a chip, as the commands so far have left them. The default is the state at
/// power-up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Settings {
    /// Whether the system oscillator is on. SYS EN sets it, and SYS DIS clears it.
    pub system: bool,
    /// Whether the LCD outputs are on. LCD ON sets it, and LCD OFF clears it.
    pub lcd: bool,
    /// The source of the system clock.
    pub clock: ClockSource,
    /// A 1621's bias and COM count, once they are set. A 1622 has no such setting.
    pub bias: Option<(Bias, Coms)>,
    /// The buzzer is switched on.
    pub tone: bool,
    /// The buzzer's pitch, once it is set.
    pub pitch: Option<Pitch>,
    /// The time base is routed to IRQ.
    pub timer: bool,
    /// The watchdog is routed to IRQ.
    pub watchdog: bool,
    /// Whether the IRQ output is enabled. IRQ EN sets it, and IRQ DIS clears it.
    pub irq: bool,
    /// The rate of the time base.
    pub rate: Rate,
    /// Whether the chip is in test mode. TEST sets it, and NORMAL clears it.
    pub test: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            system: false,
            lcd: false,
            clock: ClockSource::Rc,
            bias: None,
            tone: false,
            pitch: None,
            timer: false,
            watchdog: false,
            irq: false,
            rate: Rate::F128,
            test: false,
        }
    }
}

impl Settings {
    pub(crate) fn apply(&mut self, command: Command, family: Family) {
        use Command::*;
        match (command, family) {
            (SysDis | SysEn, _) => self.system = command == SysEn,
            (LcdOff | LcdOn, _) => self.lcd = command == LcdOn,
            // A 1621 routes either the timer or the watchdog to IRQ, never both. Its WDT DIS stops
            // the time base, and so switches both off.
            (TimerEn | WdtEn | WdtDis, Family::Ht1621) => {
                self.timer = command == TimerEn;
                self.watchdog = command == WdtEn;
            }
            (TimerDis | TimerEn, _) => self.timer = command == TimerEn,
            (WdtDis | WdtEn, _) => self.watchdog = command == WdtEn,
            (ToneOff | ToneOn, _) => self.tone = command == ToneOn,
            (Tone(pitch), _) => {
                self.pitch = Some(pitch);
                self.tone |= family == Family::Ht1622;
            }
            (Clock(source), _) => self.clock = source,
            (Bias(bias, coms), _) => self.bias = Some((bias, coms)),
            (IrqDis | IrqEn, _) => self.irq = command == IrqEn,
            (Rate(rate), _) => self.rate = rate,
            (Test | Normal, _) => self.test = command == Test,
            _ => {}
        }
    }

    /// The command that gave a setting its value. `None` for a bias or a pitch that was never set.
    pub(crate) fn command(&self, setting: Setting) -> Option<Command> {
        use Command::*;
        let switch = |is_on, on, off| Some(if is_on { on } else { off });
        match setting {
            Setting::System => switch(self.system, SysEn, SysDis),
            Setting::Clock => Some(Clock(self.clock)),
            Setting::Bias => self.bias.map(|(bias, coms)| Bias(bias, coms)),
            Setting::Lcd => switch(self.lcd, LcdOn, LcdOff),
            Setting::Tone => switch(self.tone, ToneOn, ToneOff),
            Setting::Pitch => self.pitch.map(Tone),
            Setting::Timer => switch(self.timer, TimerEn, TimerDis),
            Setting::Watchdog => switch(self.watchdog, WdtEn, WdtDis),
            Setting::Irq => switch(self.irq, IrqEn, IrqDis),
            Setting::Rate => Some(Rate(self.rate)),
            Setting::Test => switch(self.test, Test, Normal),
        }
    }

    /// Whether the system clock is switched on. SYS DIS cannot stop an external one.
    pub(crate) fn clocked(&self) -> bool {
        self.system || self.clock == ClockSource::External
    }

    /// The bias's denominator, and the number of COM outputs that are scanned. Returns `None` for a
    /// 1621 that has had no BIAS command.
    pub(crate) fn bias_and_com_count(&self, family: Family) -> Option<(u8, u8)> {
        match family {
            Family::Ht1621 => self.bias.map(|(bias, coms)| (bias.denominator(), coms.count())),
            Family::Ht1622 => Some((4, family.coms())),
        }
    }
}

impl fmt::Display for Settings {
    /// Writes the names of the commands that are in force.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let commands = Setting::ALL.into_iter().filter_map(|setting| self.command(setting));
        f.write_str(&commands.map(Command::name).collect::<Vec<_>>().join(", "))
    }
}

/// Identifies one of the chip's settings, without its value. There is a variant for each field of
/// [`Settings`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Setting {
    System,
    Clock,
    Bias,
    Lcd,
    Tone,
    Pitch,
    Timer,
    Watchdog,
    Irq,
    Rate,
    Test,
}

impl Setting {
    pub const ALL: [Self; 11] = {
        use Setting::*;
        [System, Clock, Bias, Lcd, Tone, Pitch, Timer, Watchdog, Irq, Rate, Test]
    };

    /// The settings whose values are known after a command, whatever they were before it.
    pub fn set_by(command: Command, family: Family) -> &'static [Self] {
        use Command::*;
        match (command, family) {
            (SysDis | SysEn, _) => &[Self::System],
            (LcdOff | LcdOn, _) => &[Self::Lcd],
            (TimerEn | WdtEn | WdtDis, Family::Ht1621) => &[Self::Timer, Self::Watchdog],
            (TimerDis | TimerEn, _) => &[Self::Timer],
            (WdtDis | WdtEn, _) => &[Self::Watchdog],
            (ToneOff | ToneOn, _) => &[Self::Tone],
            (Tone(_), Family::Ht1621) => &[Self::Pitch],
            (Tone(_), Family::Ht1622) => &[Self::Pitch, Self::Tone],
            (Clock(_), _) => &[Self::Clock],
            (Bias(..), _) => &[Self::Bias],
            (IrqDis | IrqEn, _) => &[Self::Irq],
            (Rate(_), _) => &[Self::Rate],
            (Test | Normal, _) => &[Self::Test],
            _ => &[],
        }
    }
}
