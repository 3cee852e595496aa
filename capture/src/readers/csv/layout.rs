//! What must be known about a CSV in order to read its rows.

use super::time_base::RowTimeBase;
use crate::channels::{ChannelList, WireId};
use crate::error::{CaptureError, Place};
use crate::limit;
use crate::readers::swing::Swing;
use crate::sample_rate::SampleRate;

/// Which columns of a CSV are channels, and what gives each row its time.
pub struct CsvLayout {
    pub time_base: RowTimeBase,
    pub stated_rate: Option<SampleRate>,
    /// The signal of each channel's wire is the number of its column.
    pub channels: ChannelList,
    /// The columns that hold voltages. All other channels hold logic levels.
    pub voltage_columns: Vec<VoltageColumn>,
    /// Anything that had to be assumed about the file.
    pub remark: Option<String>,
}

/// A column of voltages, and the levels between which they swing.
#[derive(Clone, Copy)]
pub struct VoltageColumn {
    pub column: usize,
    /// Its unit is ten to this power millivolts.
    pub power: i32,
    pub swing: Swing,
}

impl CsvLayout {
    /// A layout with no channels yet.
    pub fn new(time_base: RowTimeBase, stated_rate: Option<SampleRate>) -> Self {
        let channels = ChannelList::default();
        Self { time_base, stated_rate, channels, voltage_columns: Vec::new(), remark: None }
    }

    pub fn add_channel(
        &mut self,
        name: &str,
        column: usize,
        place: &Place,
    ) -> Result<(), CaptureError> {
        limit::NAME.check(name.len(), || place.clone())?;
        self.channels.add(name, WireId { signal: column as u32, bit: 0 });
        Ok(())
    }

    pub fn voltage_column(&self, column: usize) -> Option<VoltageColumn> {
        self.voltage_columns.iter().find(|it| it.column == column).copied()
    }
}

/// The error for a CSV that has neither times nor a sample rate.
pub fn no_sample_rate(place: Place) -> CaptureError {
    CaptureError::NoSampleRate { place, example: "; Samplerate: 4 MHz" }
}
