//! The command tables of both families.

use alloc::string::String;
use core::{fmt, str::FromStr};

use crate::{Bias, ClockSource, Coms, Family, Part, Pitch, Rate};

/// A command, under its datasheet name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Command {
    /// Stops the oscillator, and with it the glass, the time base and the tone.
    SysDis,
    /// Starts the oscillator.
    SysEn,
    /// Stops driving the glass.
    LcdOff,
    /// Drives the glass.
    LcdOn,
    /// Takes the time base off IRQ.
    TimerDis,
    /// Takes the watchdog off IRQ.
    WdtDis,
    /// Puts the time base on IRQ.
    TimerEn,
    /// Puts the watchdog on IRQ.
    WdtEn,
    /// Silences the buzzer.
    ToneOff,
    /// Sounds a 1621's buzzer.
    ToneOn,
    /// Clears the time base.
    ClrTimer,
    /// Feeds the watchdog.
    ClrWdt,
    /// Selects the system clock.
    Clock(ClockSource),
    /// Sets a 1621's bias and COM count.
    Bias(Bias, Coms),
    /// Selects the buzzer's pitch, and on a 1622 also sounds it.
    Tone(Pitch),
    /// Releases the IRQ pin.
    IrqDis,
    /// Lets the time base or the watchdog pull the IRQ pin low.
    IrqEn,
    /// Sets the rate of the time base.
    Rate(Rate),
    /// Enters the maker's test mode.
    Test,
    /// Leaves the test mode.
    Normal,
}

/// A row of the command table: the command, its name, its code on a 1621 and its code on a 1622.
/// The chip ignores each X. An empty code means that the family lacks the command.
type CommandRow = (Command, &'static str, &'static str, &'static str);

/// The first row that matches a code is the one that it means: the 1621's two clears overlap.
#[rustfmt::skip]
const TABLE: [CommandRow; 35] = {
    use {Bias::*, ClockSource::*, Command as C, Coms::*, Rate::*};
    [
        (C::SysDis,             "sys-dis",       "0000-0000", "0000-0000"),
        (C::SysEn,              "sys-en",        "0000-0001", "0000-0001"),
        (C::LcdOff,             "lcd-off",       "0000-0010", "0000-0010"),
        (C::LcdOn,              "lcd-on",        "0000-0011", "0000-0011"),
        (C::TimerDis,           "timer-dis",     "0000-0100", "0000-0100"),
        (C::WdtDis,             "wdt-dis",       "0000-0101", "0000-0101"),
        (C::TimerEn,            "timer-en",      "0000-0110", "0000-0110"),
        (C::WdtEn,              "wdt-en",        "0000-0111", "0000-0111"),
        (C::ToneOff,            "tone-off",      "0000-1000", "0000-1000"),
        (C::ToneOn,             "tone-on",       "0000-1001", ""),
        (C::ClrWdt,             "clr-wdt",       "0000-111X", "0000-1111"),
        (C::ClrTimer,           "clr-timer",     "0000-11XX", "0000-1101"),
        (C::Clock(Crystal),     "xtal-32k",      "0001-01XX", ""),
        (C::Clock(Rc),          "rc",            "0001-10XX", "0001-10XX"),
        (C::Clock(External),    "ext",           "0001-11XX", "0001-11XX"),
        (C::Bias(Half, Two),    "bias-1/2-2com", "0010-00X0", ""),
        (C::Bias(Half, Three),  "bias-1/2-3com", "0010-01X0", ""),
        (C::Bias(Half, Four),   "bias-1/2-4com", "0010-10X0", ""),
        (C::Bias(Third, Two),   "bias-1/3-2com", "0010-00X1", ""),
        (C::Bias(Third, Three), "bias-1/3-3com", "0010-01X1", ""),
        (C::Bias(Third, Four),  "bias-1/3-4com", "0010-10X1", ""),
        (C::Tone(Pitch::High),  "tone-4k",       "010X-XXXX", "010X-XXXX"),
        (C::Tone(Pitch::Low),   "tone-2k",       "011X-XXXX", "0110-XXXX"),
        (C::IrqDis,             "irq-dis",       "100X-0XXX", "100X-0XXX"),
        (C::IrqEn,              "irq-en",        "100X-1XXX", "100X-1XXX"),
        (C::Rate(F1),           "f1",            "101X-X000", "101X-0000"),
        (C::Rate(F2),           "f2",            "101X-X001", "101X-0001"),
        (C::Rate(F4),           "f4",            "101X-X010", "101X-0010"),
        (C::Rate(F8),           "f8",            "101X-X011", "101X-0011"),
        (C::Rate(F16),          "f16",           "101X-X100", "101X-0100"),
        (C::Rate(F32),          "f32",           "101X-X101", "101X-0101"),
        (C::Rate(F64),          "f64",           "101X-X110", "101X-0110"),
        (C::Rate(F128),         "f128",          "101X-X111", "101X-0111"),
        (C::Test,               "test",          "1110-0000", "1110-0000"),
        (C::Normal,             "normal",        "1110-0011", "1110-0011"),
    ]
};

/// Names that the sheets also use.
const ALIASES: [(&str, ClockSource); 5] = [
    ("xtal", ClockSource::Crystal),
    ("rc-256k", ClockSource::Rc),
    ("rc-32k", ClockSource::Rc),
    ("ext-256k", ClockSource::External),
    ("ext-32k", ClockSource::External),
];

/// The byte that has a 1 wherever the pattern has `symbol`.
fn places(pattern: &str, symbol: u8) -> u8 {
    pattern.bytes().filter(|&c| c != b'-').fold(0, |byte, c| byte << 1 | u8::from(c == symbol))
}

impl Command {
    /// Every command of either family, in the order of the sheets' tables.
    pub fn all() -> impl Iterator<Item = Self> {
        TABLE.iter().map(|row| row.0)
    }

    /// The commands that take a chip from power-up to a driven glass, in order. A 1622 has no bias
    /// command.
    pub fn start_up(
        family: Family,
        clock: ClockSource,
        bias: Bias,
        coms: Coms,
    ) -> impl Iterator<Item = Self> {
        let bias = (family == Family::Ht1621).then_some(Self::Bias(bias, coms));
        [Some(Self::Clock(clock)), bias, Some(Self::SysEn), Some(Self::LcdOn)].into_iter().flatten()
    }

    /// Whether the command sets the display up: the clock source, the bias, SYS EN or DIS, or LCD
    /// ON or OFF. Sending one of these again is harmless.
    pub fn is_setup(self) -> bool {
        self.place_in_setup().is_some()
    }

    /// For a set-up command, returns its position in the start-up sequence, and a mask of the code
    /// bits that it shares with the commands that undo it.
    #[doc(hidden)]
    pub fn place_in_setup(self) -> Option<(u8, u8)> {
        match self {
            Self::Clock(_) => Some((0, 0xf0)),
            Self::Bias(..) => Some((1, 0xf0)),
            Self::SysDis | Self::SysEn => Some((2, 0xfe)),
            Self::LcdOff | Self::LcdOn => Some((3, 0xfe)),
            _ => None,
        }
    }

    fn row(self) -> &'static CommandRow {
        TABLE.iter().find(|row| row.0 == self).expect("every command has a row")
    }

    /// The name that the command line takes.
    pub fn name(self) -> &'static str {
        self.row().1
    }

    /// The code as the family's table prints it, such as `0001-10XX`, if the family has it.
    pub fn pattern(self, family: Family) -> Option<&'static str> {
        let pattern = match family {
            Family::Ht1621 => self.row().2,
            Family::Ht1622 => self.row().3,
        };
        (!pattern.is_empty()).then_some(pattern)
    }

    /// The code to send. It suits both families, and has 0 for each bit that both ignore.
    pub fn code(self) -> u8 {
        places(self.row().2, b'1') | places(self.row().3, b'1')
    }

    /// The bits of the code that a 1621 ignores.
    pub fn ignored_bits(self) -> u8 {
        places(self.row().2, b'X')
    }

    /// The command that an 8-bit code stands for in this family, if any.
    pub fn decode(code: u8, family: Family) -> Option<Self> {
        let fits = |pattern: &str| code & !places(pattern, b'X') == places(pattern, b'1');
        Self::all().find(|command| command.pattern(family).is_some_and(fits))
    }

    /// The command that an 8-bit code stands for on this part.
    ///
    /// # Errors
    ///
    /// If the code is in neither family's table, or only the other family has it.
    pub fn from_code(code: u8, part: Part) -> Result<Self, CommandError> {
        let meant = Self::decode(code, part.family()).map(Ok);
        let lacking = || Self::decode(code, Family::Ht1621)?.require(part).err().map(Err);
        meant.or_else(lacking).unwrap_or(Err(CommandError::UnknownCode { code, part }))
    }

    /// Checks that the part has this command, and returns the command.
    ///
    /// # Errors
    ///
    /// If the part lacks it. The error says what to do instead.
    pub fn require(self, part: Part) -> Result<Self, CommandError> {
        if self.pattern(part.family()).is_some() {
            return Ok(self);
        }
        let instead = match self {
            Self::ToneOn => "send tone-2k or tone-4k, which switch its buzzer on",
            Self::Clock(_) => "it has no crystal oscillator, so send rc or ext",
            _ => "it is fixed at 1/4 bias and 8 COM, so leave the command out",
        };
        Err(CommandError::Lacking { command: self, part, instead })
    }
}

impl fmt::Display for Command {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Command {
    type Err = CommandError;

    /// Takes a name in any letter case, with spaces or underscores for its hyphens.
    fn from_str(name: &str) -> Result<Self, CommandError> {
        let plain = name.trim().to_ascii_lowercase().replace(['_', ' '], "-");
        let aliases = ALIASES.into_iter().map(|(alias, source)| (alias, Self::Clock(source)));
        let mut names = TABLE.iter().map(|row| (row.1, row.0)).chain(aliases);
        let found = names.find(|(known, _)| *known == plain);
        found.map(|(_, command)| command).ok_or_else(|| CommandError::UnknownName(name.into()))
    }
}

/// Why a name or a code cannot be sent.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum CommandError {
    /// No command has this name.
    #[error("unknown command {0:?}; give a code such as 0x29, or one of {names}", names = names())]
    UnknownName(String),
    /// The code is in neither table.
    #[error("0x{code:02x} is no command of the {part}; give its 8-bit code, or a command's name")]
    UnknownCode {
        /// The code.
        code: u8,
        /// The part that it was meant for.
        part: Part,
    },
    /// Only the other family has the command.
    #[error("the {part} has no {command}: {instead}")]
    Lacking {
        /// The command.
        command: Command,
        /// The part that it was meant for.
        part: Part,
        /// What to do instead.
        instead: &'static str,
    },
}

fn names() -> String {
    TABLE.map(|row| row.1).join(", ")
}
