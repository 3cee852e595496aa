//! Why a waveform has no report.

use crate::capture::CaptureError;
use crate::findings::finding::Finding;

/// Why a waveform has no report.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum CheckError {
    /// No clock rises between a fall and a rise of CS.
    #[error(
        "the waveform holds no whole transaction; record from before CS falls until after it \
         rises, and check that each pin is on the right channel"
    )]
    NoTransactions,
    /// The file cannot be read as a waveform.
    #[error(transparent)]
    Capture(#[from] CaptureError),
    /// The report could not be written.
    #[error(transparent)]
    Output(std::io::Error),
    /// There is no whole transaction, and a swapped, inverted or stuck pin explains that.
    #[error("the waveform holds no whole transaction: {}", .0.message)]
    Miswired(Box<Finding>),
}
