//! What can be wrong with a waveform file, or with the choice of its pins.

use std::{fmt, io};

/// Why a waveform cannot be read. Text that came from the file has its control characters
/// escaped. The file's own name is left for the caller to add.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message shows what its fields mean")]
pub enum CaptureError {
    /// The operating system refused.
    #[error("cannot read the capture: {0}")]
    Io(io::Error),
    /// There is nothing but white space.
    #[error("the file is empty; export the capture again")]
    Empty,
    /// It is some other kind of file.
    #[error("{cause}; give a VCD, FST, .sr, .sal or .dsl file, or an instrument's CSV export")]
    UnknownFormat { cause: &'static str },
    /// It breaks the rules of its format.
    #[error("{place}: {cause}; correct the file or export it again")]
    Malformed { place: Place, cause: String },
    /// It stops in the middle of something.
    #[error("{place}: the file is cut short {within}; copy or export it again")]
    Truncated { place: Place, within: &'static str },
    /// A time is earlier than the one before it.
    #[error("{place}: time runs backwards; give one capture, whole and in its original order")]
    TimeRunsBackwards { place: Place },
    /// A VCD does not say what its times mean.
    #[error("{place}: the header has no timescale; add a line such as `$timescale 1 ns $end`")]
    NoTimescale { place: Place },
    /// There are neither times nor a sample rate.
    #[error("{place}: there are no times and no sample rate; add a line such as `{example}`")]
    NoSampleRate { place: Place, example: &'static str },
    /// It is past one of the readers' limits.
    #[error("{place}: over the limit of {limit} {unit}; export less, or only the bus's pins")]
    OverLimit { place: Place, limit: u64, unit: &'static str },
    /// The choice of pins makes no sense.
    #[error("{cause}; write --pins like cs=D0,wr=D1,rd=D2,data=D3")]
    BadChoice { cause: String },
    /// The chosen lane was not recorded.
    #[error("there is no lane {lane}: the capture has {lanes}, and --lane counts from 0")]
    NoSuchLane { lane: usize, lanes: usize },
    /// A chosen channel was not recorded.
    #[error("no channel is called `{name}`; give --pins one of: {}", list(channels))]
    NoSuchChannel { name: String, channels: Vec<String> },
    /// Neither the names nor the traffic settle which channels are the pins.
    #[error("{cause}; choose with --pins cs=NAME,wr=NAME,data=NAME among: {}", list(channels))]
    UnclearPins { cause: String, channels: Vec<String> },
    /// Its kind is known, and is not one that can be read.
    #[error("this is {what}; {next}")]
    Unsupported { what: String, next: &'static str },
}

impl From<io::Error> for CaptureError {
    fn from(error: io::Error) -> Self {
        error.downcast().unwrap_or_else(Self::Io)
    }
}

impl CaptureError {
    /// In the form that passes through a reader, and that `from` undoes.
    pub(super) fn carried(self) -> io::Error {
        io::Error::other(self)
    }
}

/// Where in a file something is.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Place {
    /// A line of text, counted from 1.
    Line(u64),
    /// A member of a session's zip archive.
    Member(String),
    /// The list of members at the end of that archive.
    Directory,
    /// The gzip packing round a file.
    Gzip,
    /// A byte of a binary file, counted from 0.
    Byte(u64),
}

impl Place {
    pub(super) fn malformed(self, cause: impl Into<String>) -> CaptureError {
        CaptureError::Malformed { place: self, cause: cause.into() }
    }

    pub(super) fn truncated(self, within: &'static str) -> CaptureError {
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

/// Text from a file, with everything that a terminal might act on written as an escape.
pub(super) fn printable(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for character in String::from_utf8_lossy(bytes).chars() {
        let reorders = matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
        if character.is_control() || reorders {
            text.extend(character.escape_default());
        } else {
            text.push(character);
        }
    }
    text
}

/// The start of an offending word, for a message.
pub(super) fn quoted(bytes: &[u8]) -> String {
    match bytes.split_at_checked(40) {
        Some((start, [_, ..])) => format!("`{}...`", printable(start)),
        _ => format!("`{}`", printable(bytes)),
    }
}
