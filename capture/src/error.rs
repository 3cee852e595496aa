//! What can be wrong with a waveform file, or with the selection that goes with it.

use std::{fmt, io};

use ht162x_spec::text::printable;

/// Why a waveform cannot be read.
///
/// Each message gives the cause and the next step. Text that came from the file has its control
/// characters escaped. The file's name is not in the message, and is left for the caller to add.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message shows what its fields mean")]
pub enum CaptureError {
    /// The file or stream could not be opened or read.
    #[error("cannot read the capture: {0}")]
    Io(io::Error),
    /// The file holds nothing but white space.
    #[error("the file is empty; export the capture again")]
    Empty,
    /// The file is of no format that is known.
    #[error("{cause}; give a VCD, FST, .sr, .sal or .dsl file, or an instrument's CSV export")]
    UnknownFormat { cause: &'static str },
    /// The file breaks the rules of its format.
    #[error("{place}: {cause}; correct the file or export it again")]
    Malformed { place: Place, cause: String },
    /// The file stops in the middle of something.
    #[error("{place}: the file is cut short {within}; copy or export it again")]
    Truncated { place: Place, within: &'static str },
    /// A time is earlier than the time before it.
    #[error("{place}: time runs backwards; give one capture, whole and in its original order")]
    TimeRunsBackwards { place: Place },
    /// A VCD does not say what unit its times are in.
    #[error("{place}: the header has no timescale; add a line such as `$timescale 1 ns $end`")]
    NoTimescale { place: Place },
    /// The file has neither times nor a sample rate, and the selection gives no sample period.
    #[error(
        "{place}: there are no times and no sample rate; give the rate, or add a line such as \
         `{example}`"
    )]
    NoSampleRate { place: Place, example: &'static str },
    /// The file is past one of the limits that keep memory bounded.
    #[error("{place}: over the limit of {limit} {unit}; export less, or only the bus's pins")]
    OverLimit { place: Place, limit: u64, unit: &'static str },
    /// The choice of pins cannot be parsed, or gives one channel to two pins.
    #[error("{cause}; write the pins like cs=D0,wr=D1,rd=D2,data=D3")]
    BadChoice { cause: String },
    /// The chosen lane is not in the file.
    #[error("there is no lane {lane}: the capture has {lanes}, and lanes count from 0")]
    NoSuchLane { lane: usize, lanes: usize },
    /// A chosen channel is not in the file.
    #[error("no channel is called `{name}`; choose one of: {}", list(channels))]
    NoSuchChannel { name: String, channels: Vec<String> },
    /// Neither the names nor the traffic settle which channels are the pins.
    #[error("{cause}; choose the pins among: {}", list(channels))]
    UnclearPins { cause: String, channels: Vec<String> },
    /// The file's format is recognised, but cannot be read.
    #[error("this is {what}; {next}")]
    Unsupported { what: String, next: &'static str },
    /// The traffic is an HT162x's only if some pins are inverted. `choice` parses as the
    /// [`PinChoices`](crate::PinChoices) that invert them.
    #[error(
        "the traffic fits only with {inverted} inverted, as behind an inverting level shifter; \
         choose the pins as {choice}"
    )]
    InvertedPins { inverted: &'static str, choice: String },
    /// The file cannot have been sampled at the period that the selection gives.
    #[error("the sample rate cannot be right: {cause}; give the instrument's real rate, or none")]
    WrongSampleRate { cause: String },
}

impl From<io::Error> for CaptureError {
    /// An `io::Error` that only wraps a `CaptureError` is unwrapped.
    fn from(error: io::Error) -> Self {
        error.downcast().unwrap_or_else(Self::Io)
    }
}

impl CaptureError {
    /// A sentence that says which flag of `ht162x check` takes the next step, if a flag does.
    #[doc(hidden)]
    pub fn flag_hint(&self) -> Option<String> {
        Some(match self {
            Self::NoSampleRate { .. } => "Give the rate with --sample-rate, such as 24MHz.".into(),
            Self::WrongSampleRate { .. } => "Correct --sample-rate, or leave it out.".into(),
            Self::NoSuchLane { .. } => "Choose the lane with --lane.".into(),
            Self::BadChoice { .. } | Self::NoSuchChannel { .. } | Self::UnclearPins { .. } => {
                "Name the channels with --pins cs=NAME,wr=NAME,data=NAME.".into()
            }
            Self::InvertedPins { choice, .. } => format!("Give --pins {choice}"),
            _ => return None,
        })
    }

    /// Wraps the error so that it can pass through `Read`. `CaptureError::from` unwraps it again.
    pub(crate) fn into_io(self) -> io::Error {
        io::Error::other(self)
    }
}

/// Where in a file an error is.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Place {
    /// A line of text, counted from 1.
    Line(u64),
    /// The member of a zip archive that has this name.
    Member(String),
    /// The list of members at the end of a zip archive.
    Directory,
    /// The gzip compression around a file.
    Gzip,
    /// A byte of a binary file, counted from 0.
    Byte(u64),
}

impl Place {
    pub(crate) fn malformed(self, cause: impl Into<String>) -> CaptureError {
        CaptureError::Malformed { place: self, cause: cause.into() }
    }

    pub(crate) fn truncated(self, within: &'static str) -> CaptureError {
        CaptureError::Truncated { place: self, within }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Line(line) => write!(f, "line {line}"),
            Self::Member(name) => write!(f, "zip member `{name}`"),
            Self::Directory => write!(f, "zip directory"),
            Self::Gzip => write!(f, "gzip"),
            Self::Byte(byte) => write!(f, "byte {byte}"),
        }
    }
}

fn list(channels: &[String]) -> String {
    if channels.is_empty() {
        "(the file has no logic channels)".into()
    } else {
        channels.join(", ")
    }
}

/// Bytes from a file, as text that is safe to print.
pub(crate) fn printable_bytes(bytes: &[u8]) -> String {
    printable(&String::from_utf8_lossy(bytes))
}

/// The start of a faulty word, in quotes, for a message.
pub(crate) fn quoted(bytes: &[u8]) -> String {
    match bytes.split_at_checked(40) {
        Some((start, [_, ..])) => format!("`{}...`", printable_bytes(start)),
        _ => format!("`{}`", printable_bytes(bytes)),
    }
}
