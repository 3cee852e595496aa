//! The INI text with which sigrok and DSView describe their samples.

use ht162x_spec::text::printable;

use crate::error::{CaptureError, Place, quoted};
use crate::input::Input;
use crate::input::archive::ZipMember;
use crate::limit;
use crate::sample_rate::SampleRate;

/// The `key=value` lines of a session's metadata.
pub struct SessionSettings {
    pub place: Place,
    entries: Vec<(String, String)>,
}

impl SessionSettings {
    /// Reads the lines of all sections alike, and stops at a second device.
    pub fn read(member: &ZipMember, input: &Input) -> Result<Self, CaptureError> {
        let bytes = member.read_all(input, limit::METADATA)?;
        let text = String::from_utf8_lossy(&bytes);
        let first_device = text.lines().take_while(|line| line.trim() != "[device 2]");
        let entries = first_device.filter_map(|line| line.split_once('='));
        let entries = entries.map(|(key, value)| (key.trim().into(), value.trim().into()));
        Ok(Self { place: member.place(), entries: entries.collect() })
    }

    pub fn get(&self, wanted: &str) -> Option<&str> {
        self.entries.iter().find(|(key, _)| key == wanted).map(|entry| entry.1.as_str())
    }

    pub fn malformed(&self, cause: impl Into<String>) -> CaptureError {
        self.place.clone().malformed(cause)
    }

    /// The rate that the session states, or else the given one.
    pub fn rate(&self, given: Option<SampleRate>) -> Result<SampleRate, CaptureError> {
        let Some(rate) = self.get("samplerate") else {
            let place = self.place.clone();
            return given.ok_or(CaptureError::NoSampleRate { place, example: "samplerate=4 MHz" });
        };
        let bad = || self.malformed(format!("{} is not a sample rate", quoted(rate.as_bytes())));
        SampleRate::parse(rate).ok_or_else(bad)
    }

    /// The number and the printable name of each `probeN`.
    pub fn probes(&self) -> Result<Vec<(usize, String)>, CaptureError> {
        let mut probes = Vec::new();
        for (key, name) in &self.entries {
            if let Some(Ok(number)) = key.strip_prefix("probe").map(str::parse) {
                limit::NAME.check(name.len(), || self.place.clone())?;
                probes.push((number, printable(name)));
            }
        }
        Ok(probes)
    }
}
