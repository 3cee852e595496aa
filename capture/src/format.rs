//! The kinds of waveform file.

use std::fmt;

use serde::Serialize;

/// A kind of waveform file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Format {
    /// A value change dump, as simulators write it.
    Vcd,
    /// The `.sr` file of sigrok-cli and PulseView.
    SigrokSession,
    /// A logic analyser's table, with a column of 0s and 1s for each channel.
    Csv,
    /// The `.sal` file of Saleae Logic 2.
    SaleaeCapture,
    /// The `.dsl` file of DSView.
    DsviewSession,
    /// GTKWave's compressed form of a value change dump.
    Fst,
    /// An oscilloscope's table, with a column of voltages for each channel.
    ScopeCsv,
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Vcd => "VCD",
            Self::SigrokSession => "sigrok session",
            Self::Csv => "CSV",
            Self::SaleaeCapture => "Saleae capture",
            Self::DsviewSession => "DSView session",
            Self::Fst => "FST",
            Self::ScopeCsv => "oscilloscope CSV",
        })
    }
}
