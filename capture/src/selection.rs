//! What the user says about a capture.

use std::str::FromStr;

use ht162x_spec::text::printable;

use crate::error::{CaptureError, quoted};
use crate::pins::BusPin;
use crate::time::Time;

/// What the user knows about a capture: which channels to read, and how fast they were sampled.
/// With the default, everything is worked out from the file.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Selection {
    /// The channels that the user named.
    pub pins: PinChoices,
    /// Which of the scopes `lane0`, `lane1`, ... to read. `None` reads the first.
    pub lane: Option<usize>,
    /// The time from one of the instrument's samples to the next.
    pub sample_period: Option<Time>,
}

impl Selection {
    /// A selection of these pins and this lane.
    pub fn new(pins: Option<PinChoices>, lane: Option<usize>) -> Self {
        Self { pins: pins.unwrap_or_default(), lane, sample_period: None }
    }

    /// Gives the instrument's sample period, in place of any that the file states.
    ///
    /// A file that has no times and no rate of its own takes its times from this period. A file
    /// whose edges could not have been sampled at this period gives
    /// [`CaptureError::WrongSampleRate`].
    #[must_use]
    pub fn with_sample_period(mut self, period: impl Into<Option<Time>>) -> Self {
        self.sample_period = period.into();
        self
    }
}

/// Channels for some or all of the pins, parsed from text such as `cs=D0,wr=D1,rd=D2,data=D3`.
///
/// A channel is given by its name, with as many of its scopes as it needs (`top.lcd.cs`), or by its
/// position in the file (`@1` is the first). `rd=none` leaves RD out.
///
/// A `!` or `~` before the channel inverts it, as in `cs=~D0`. The exception is a file that has a
/// channel called `~D0`: that channel is then read as it is.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct PinChoices([Option<String>; 4]);

impl PinChoices {
    /// The text that was given for a pin, safe to print.
    pub(crate) fn get(&self, pin: BusPin) -> Option<&str> {
        self.0[pin as usize].as_deref().filter(|_| pin != BusPin::Rd || !self.leaves_out_rd())
    }

    pub(crate) fn leaves_out_rd(&self) -> bool {
        self.0[BusPin::Rd as usize].as_ref().is_some_and(|name| name.eq_ignore_ascii_case("none"))
    }
}

impl FromStr for PinChoices {
    type Err = CaptureError;

    /// Fails if a choice is not `PIN=CHANNEL`, or if a pin is chosen twice.
    fn from_str(text: &str) -> Result<Self, CaptureError> {
        let mut choices = Self::default();
        for choice in text.split(',') {
            let bad = |fault| CaptureError::BadChoice {
                cause: format!("{} {fault}", quoted(choice.as_bytes())),
            };
            let halves = choice.split_once('=').filter(|(_, name)| !name.trim().is_empty());
            let (key, name) = halves.ok_or_else(|| bad("is not PIN=CHANNEL"))?;
            let pin =
                BusPin::ALL.into_iter().find(|pin| pin.name().eq_ignore_ascii_case(key.trim()));
            let pin = pin.ok_or_else(|| bad("is for none of the four pins"))?;
            if choices.0[pin as usize].replace(printable(name.trim())).is_some() {
                return Err(bad("is the second choice for that pin"));
            }
        }
        Ok(choices)
    }
}
