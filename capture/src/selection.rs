//! What the user says about where the bus is.

use std::str::FromStr;

use super::CaptureError;
use super::error::{printable, quoted};
use super::pins::Pin;

/// Which of a file's channels to read. The default finds them unaided.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Selection {
    /// The channels that the user named.
    pub pins: PinChoices,
    /// Which of the scopes `lane0`, `lane1`, ... to read. Without one, the first.
    pub lane: Option<usize>,
}

impl Selection {
    /// From the options `--pins` and `--lane`.
    pub fn new(pins: Option<PinChoices>, lane: Option<usize>) -> Self {
        Self { pins: pins.unwrap_or_default(), lane }
    }
}

/// Channels for some or all of the pins, parsed from text such as `cs=D0,wr=D1,rd=D2,data=D3`.
///
/// A channel is a name, with as many of its scopes as it takes (`top.lcd.cs`), or its position
/// in the file (`@1` is the first). `rd=none` leaves RD out.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct PinChoices([Option<String>; 4]);

impl PinChoices {
    pub(super) fn get(&self, pin: Pin) -> Option<&str> {
        self.0[pin as usize].as_deref().filter(|_| pin != Pin::Rd || !self.without_rd())
    }

    pub(super) fn without_rd(&self) -> bool {
        self.0[Pin::Rd as usize].as_ref().is_some_and(|name| name.eq_ignore_ascii_case("none"))
    }
}

impl FromStr for PinChoices {
    type Err = CaptureError;

    fn from_str(text: &str) -> Result<Self, CaptureError> {
        let mut choices = Self::default();
        for choice in text.split(',') {
            let bad = |fault| CaptureError::BadChoice {
                cause: format!("{} {fault}", quoted(choice.as_bytes())),
            };
            let halves = choice.split_once('=').filter(|(_, name)| !name.trim().is_empty());
            let (key, name) = halves.ok_or_else(|| bad("is not PIN=CHANNEL"))?;
            let pin = Pin::ALL.into_iter().find(|pin| pin.name().eq_ignore_ascii_case(key.trim()));
            let pin = pin.ok_or_else(|| bad("is for none of the four pins"))?;
            if choices.0[pin as usize].replace(printable(name.trim().as_bytes())).is_some() {
                return Err(bad("is the second choice for that pin"));
            }
        }
        Ok(choices)
    }
}
