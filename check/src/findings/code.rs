//! The kinds of finding.

use ht162x_spec::Rule;

use crate::bus::transaction::CONTENTION;

/// How much a finding matters, from least to most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    /// Harmless, or not recorded.
    Note,
    /// Legal, yet probably a mistake.
    Warning,
    /// Something could not be judged.
    Unsure,
    /// A rule is broken.
    Violation,
}

macro_rules! codes {
    ($($severity:ident { $($(#[$doc:meta])* $code:ident = $name:expr,)* })*) => {
        /// The kind of a finding. Scripts match its [`name`](Self::name).
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum Code {
            /// A time is shorter than this rule allows.
            Timing(Rule),
            $($($(#[$doc])* $code,)*)*
        }

        impl Code {
            /// The name that reports print, such as `no_sys_en`.
            pub fn name(self) -> &'static str {
                match self {
                    Self::Timing(rule) => rule.name(),
                    $($(Self::$code => $name,)*)*
                }
            }

            pub(crate) fn severity(self) -> Severity {
                match self {
                    Self::Timing(_) => Severity::Violation,
                    $($(Self::$code => Severity::$severity,)*)*
                }
            }
        }
    };
}

codes! {
    Violation {
        /// DATA is `x` while CS is low.
        Contention = CONTENTION,
        /// CS falls while the chip resets. Only a test rig knows when power came on.
        PowerUp = "power_up",
    }
    Unsure {
        /// A time is within one sample of its limit.
        NearLimit = "near_limit",
        /// CS, WR or RD is `x` where its level matters.
        UnknownLevel = "unknown_level",
        /// The traffic makes sense only with two pins exchanged.
        SwappedPins = "swapped_pins",
        /// The traffic makes sense only with a pin inverted.
        InvertedPin = "inverted_pin",
        /// A pin never changes.
        StuckPin = "stuck_pin",
        /// Most transactions mean nothing to the chip.
        NotUnderstood = "not_understood",
        /// The traffic is for a chip whose limits are not known.
        UnsupportedChip = "unsupported_chip",
        /// The capture has another chip, whose traffic was not checked.
        SecondChip = "second_chip",
    }
    Warning {
        /// An oscilloscope saw a high that is under the chip's input level.
        InputLevel = "input_level",
        /// LCD ON arrives while the oscillator is off.
        NoSysEn = "no_sys_en",
        /// A 1621's LCD is on, and its bias is never set.
        NoBias = "no_bias",
        /// The start-up leaves the glass dark in some other way.
        DarkGlass = "dark_glass",
        /// No address of the RAM is ever written.
        NothingWritten = "nothing_written",
        /// Commands lack their ninth bit.
        EightBitCommands = "eight_bit_commands",
        /// A command's code is shifted left by one bit.
        ShiftedCommand = "shifted_command",
        /// Most writes have one bit too many, as for an HT1623 or HT1625.
        SevenAddressBits = "seven_address_bits",
        /// A transaction has a bit too few or too many, while most others are whole.
        BitCount = "bit_count",
        /// The part has no command with this code.
        UnknownCommand = "unknown_command",
        /// TEST was sent.
        TestMode = "test_mode",
        /// A transaction begins with none of the three IDs.
        UnknownId = "unknown_id",
        /// CS was never high before the first transaction.
        NoCsPulse = "no_cs_pulse",
        /// A write goes past address 31 of a 1621.
        PastRam = "past_ram",
        /// A read is clocked on WR.
        ReadOnWr = "read_on_wr",
        /// RD is low while WR clocks.
        RdHeldLow = "rd_held_low",
        /// A phase of WR lasts over 125 us.
        WrStall = "wr_stall",
        /// A clock phase is far shorter than those around it.
        Glitch = "glitch",
        /// Many edges of WR or CS are followed by short pulses.
        Ringing = "ringing",
        /// A read differs from what was written.
        ReadMismatch = "read_mismatch",
    }
    Note {
        /// Bits that complete nothing, as from byte-wide SPI.
        Padding = "padding",
        /// The recording begins with CS low.
        CutStart = "cut_start",
        /// The recording ends with CS low.
        CutEnd = "cut_end",
        /// The chip's start-up is not in the recording.
        NoStartUp = "no_start_up",
        /// The clock is taken from OSCI, which many modules leave open.
        ClockSource = "clock_source",
        /// A transaction is too long to list in full.
        LongTransaction = "long_transaction",
    }
}
