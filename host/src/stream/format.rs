//! Frames as lines of text.

use std::io::Read;

use ht162x_spec::{Family, HexError, Ram};

use crate::input::{InputError, Lines};
use crate::panel::{Align, Panel, TextError};

/// The format of a frame as a line of text. The line has one field for each lane from 0, with tabs
/// between them.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Format {
    /// Text for a panel.
    Text(Panel, Align),
    /// HEX, for a chip of this family.
    Hex(Family),
}

/// Why a line of text could not be turned into a frame.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages describe each")]
pub enum FrameError {
    #[error(transparent)]
    Input(#[from] InputError),
    #[error(transparent)]
    Text(#[from] TextError),
    #[error(transparent)]
    Hex(#[from] HexError),
    #[error(transparent)]
    Board(#[from] crate::Error),
    #[error("lane {lane}: {cause}")]
    Lane { lane: usize, cause: Box<Self> },
    #[error("line {line}: {cause}")]
    Line { line: u64, cause: Box<Self> },
}

impl Format {
    /// Parses a line into a frame for a board with `lanes` lanes.
    ///
    /// # Errors
    ///
    /// If the line has more fields than `lanes`, or a field is not valid HEX or cannot be shown on
    /// the panel.
    pub fn parse(&self, line: &str, lanes: usize) -> Result<Vec<Ram>, FrameError> {
        let fields: Vec<&str> = line.trim_end().split('\t').collect();
        if fields.len() > lanes {
            return Err(crate::Error::Lanes { asked: fields.len(), has: lanes }.into());
        }
        let in_lane = |lane: usize, cause| {
            if fields.len() > 1 { FrameError::Lane { lane, cause: Box::new(cause) } } else { cause }
        };
        fields
            .iter()
            .enumerate()
            .map(|(lane, field)| self.ram(field).map_err(|cause| in_lane(lane, cause)))
            .collect()
    }

    /// Parses each line of `source` into a frame. An error names its line.
    pub fn frames(
        self,
        source: impl Read + Send + 'static,
        lanes: usize,
    ) -> impl Iterator<Item = Result<Vec<Ram>, FrameError>> + Send {
        Lines::new(source).zip(1..).map(move |(text, line)| {
            let frame = text.map_err(FrameError::from).and_then(|text| self.parse(&text, lanes));
            frame.map_err(|cause| FrameError::Line { line, cause: cause.into() })
        })
    }

    fn ram(&self, field: &str) -> Result<Ram, FrameError> {
        match self {
            Self::Hex(family) => Ok(Ram::from_hex(field, *family)?),
            Self::Text(panel, align) => Ok(panel.render_aligned(field, *align)?),
        }
    }
}

/// Returns the frames that scroll a line of text across the glass. Tabs separate the lanes. A lane
/// that has reached the end of its text stays there.
///
/// # Errors
///
/// If the panel cannot show a character or an icon of the text.
pub fn scroll(panel: &Panel, line: &str) -> Result<Vec<Vec<Ram>>, TextError> {
    let lanes = line.trim_end().split('\t').map(|text| panel.scroll(text));
    let lanes: Vec<Vec<Ram>> = lanes.collect::<Result<_, _>>()?;
    let frame = |step: usize| lanes.iter().map(|lane| lane[step.min(lane.len() - 1)]).collect();
    Ok((0..lanes.iter().map(Vec::len).max().unwrap_or(0)).map(frame).collect())
}
