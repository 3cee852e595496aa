//! Shows frames through an Arduino that runs the bridge sketch, in place of an FPGA board.
//!
//! The sketch takes lines of text, and answers each with one line.
//!
//! | Line | Effect | Answer |
//! |---|---|---|
//! | `?` | None | `ht162x bridge 32`, with the number of RAM addresses |
//! | `!29` | Sends the command with this code | `ok` |
//! | HEX | Shows that RAM | `ok` |

use std::io;
use std::time::Duration;

use ht162x_spec::{Command, Family, Ram};

use crate::input::printable;
use crate::{Settings, Transport};

/// The sketch's baud rate.
pub const BAUD: u32 = 115_200;

const GREETING: &str = "ht162x bridge ";
/// An Uno resets when its port is opened, and its bootloader then takes the bytes that arrive in the
/// first second or two. So the greeting is asked for several times.
const GREETING_ATTEMPTS: u32 = 12;
const GREETING_TIMEOUT: Duration = Duration::from_millis(500);
const ANSWER_TIMEOUT: Duration = Duration::from_secs(2);
/// No answer is longer. Another sketch may print without end.
const LONGEST_ANSWER: usize = 100;

/// Why the sketch did not show a frame.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages describe each")]
pub enum SketchError {
    #[error("no bridge sketch answers on this port; upload it, and close any serial monitor")]
    NoSketch,
    #[error(
        "the sketch has {has} addresses, and a {family} has {}; choose the sketch's chip, or export \
         its header for this chip and upload it again", family.nibbles()
    )]
    OtherChip { has: u8, family: Family },
    #[error("the sketch has stopped answering; check its cable, and try again")]
    Silent,
    #[error("the sketch answered `{0}`; check its cable, and try again")]
    Refused(String),
    #[error("lost the Arduino ({0}); check its cable")]
    Lost(io::Error),
}

/// A connection to the bridge sketch.
pub struct Sketch<T> {
    port: T,
    /// A 1621's bias command. It goes before each frame, in case the Arduino was reset meanwhile.
    bias: Option<Command>,
    /// The part of a line that has arrived so far.
    received: Vec<u8>,
}

impl<T: Transport> Sketch<T> {
    /// Waits for the sketch's greeting. Of the settings, the chip, the bias and the COM count apply.
    ///
    /// # Errors
    ///
    /// If no sketch answers within six seconds, or if it was built for the other family.
    pub fn connect(port: T, settings: Settings) -> Result<Self, SketchError> {
        let family = settings.chip.family();
        let bias = Command::Bias(settings.bias, settings.coms);
        let bias = (family == Family::Ht1621).then_some(bias);
        let mut sketch = Self { port, bias, received: Vec::new() };
        for _ in 0..GREETING_ATTEMPTS {
            let addresses = |line: &str| line.split_once(GREETING)?.1.parse().ok();
            match sketch.ask("?", GREETING_TIMEOUT, addresses)? {
                Some(has) if has == family.nibbles() => return Ok(sketch),
                Some(has) => return Err(SketchError::OtherChip { has, family }),
                None => {}
            }
        }
        Err(SketchError::NoSketch)
    }

    /// Shows a frame, and returns once the sketch has written it to the chip.
    ///
    /// # Errors
    ///
    /// If the port fails, or if the sketch does not confirm the frame.
    pub fn show(&mut self, ram: &Ram) -> Result<(), SketchError> {
        if let Some(bias) = self.bias {
            self.send(&format!("!{:02x}", bias.code()))?;
        }
        self.send(&ram.to_string())
    }

    fn send(&mut self, line: &str) -> Result<(), SketchError> {
        // A greeting may still answer an earlier `?`.
        let answer = |line: &str| (!line.contains(GREETING)).then(|| printable(line));
        let answer = self.ask(line, ANSWER_TIMEOUT, answer)?.ok_or(SketchError::Silent)?;
        if answer == "ok" { Ok(()) } else { Err(SketchError::Refused(answer)) }
    }

    /// Sends a line, and returns the first answer that `parse` accepts within the timeout.
    fn ask<A>(
        &mut self,
        line: &str,
        timeout: Duration,
        parse: impl Fn(&str) -> Option<A>,
    ) -> Result<Option<A>, SketchError> {
        self.port.write(format!("{line}\n").as_bytes()).map_err(SketchError::Lost)?;
        let deadline = self.port.now() + timeout;
        while let Some(line) = self.read_line(deadline).map_err(SketchError::Lost)? {
            if let Some(answer) = parse(line.trim()) {
                return Ok(Some(answer));
            }
        }
        Ok(None)
    }

    fn read_line(&mut self, deadline: Duration) -> io::Result<Option<String>> {
        while !self.received.ends_with(b"\n") && self.received.len() < LONGEST_ANSWER {
            let left = deadline.saturating_sub(self.port.now());
            if left.is_zero() {
                return Ok(None);
            }
            let mut byte = [0];
            let count = self.port.read(&mut byte, left)?;
            self.received.extend(&byte[..count]);
        }
        let line = std::mem::take(&mut self.received);
        Ok(Some(String::from_utf8_lossy(&line).into()))
    }
}
