//! What the readers of all formats have in common.

use super::swing::Swing;
use crate::channels::{ChannelList, WireId};
use crate::error::CaptureError;
use crate::format::Format;
use crate::moment::Moment;
use crate::sample_rate::SampleRate;
use crate::time::Time;

/// How many moments a reader makes at a time, which is quicker than one by one.
pub const BATCH: usize = 256;

/// One pass over a file whose header has been read.
///
/// The caller takes the list of channels, says which wires to [`watch`](Self::watch), and then
/// reads batches of moments until the file ends.
pub trait FormatReader {
    fn format(&self) -> Format;

    /// The sample rate that the file states.
    fn stated_rate(&self) -> Option<SampleRate>;

    /// Whether a logic analyser wrote the times, so that its rate may be guessed from them.
    fn is_from_analyser(&self) -> bool {
        false
    }

    /// The low and high voltages of a wire, if it was recorded in volts.
    fn swing(&self, _wire: WireId) -> Option<Swing> {
        None
    }

    /// Anything that the reader had to assume about the file.
    fn remark(&self) -> Option<String> {
        None
    }

    /// The latest time that has been read, even if no watched wire changed then.
    fn latest_time(&self) -> Option<Time>;

    /// Hands over the channels that the header declared.
    fn take_channels(&mut self) -> ChannelList;

    /// Chooses the wire for each slot. It is called once, with at most 64 wires.
    fn watch(&mut self, wires: &[WireId]) -> Result<(), CaptureError>;

    /// Makes it an error for these slots to hold anything but logic levels, now or in what has
    /// already been read. In other slots, such a value reads as unknown: a CSV's column of notes
    /// may be watched while the pins are searched for.
    fn require_logic(&mut self, _slots: u64) -> Result<(), CaptureError> {
        Ok(())
    }

    /// Appends the next moments, which may be none. The very first moment has the initial levels.
    /// The moments before an error are appended too.
    fn read_batch(&mut self, moments: &mut Vec<Moment>) -> Result<Progress, CaptureError>;

    /// Whether the next batch may have to wait for the writer of a stream. Only the formats that
    /// can be followed as they are written ever wait.
    fn may_wait(&self) -> bool {
        false
    }
}

/// Whether a file goes on after a batch.
pub enum Progress {
    More,
    End,
}

/// Implements [`FormatReader::read_batch`] for a reader that makes one moment at a time.
#[inline]
pub fn fill_batch(
    moments: &mut Vec<Moment>,
    mut next_moment: impl FnMut() -> Result<Option<Moment>, CaptureError>,
) -> Result<Progress, CaptureError> {
    for _ in 0..BATCH {
        let Some(moment) = next_moment()? else { return Ok(Progress::End) };
        moments.push(moment);
    }
    Ok(Progress::More)
}
