//! The INI text with which sigrok and DSView describe their samples.

use super::archive::Member;
use super::error::{printable, quoted};
use super::input::Input;
use super::number::Rate;
use super::{CaptureError, Place, limit};

pub struct Ini {
    pub place: Place,
    entries: Vec<(String, String)>,
}

impl Ini {
    /// The keys of all sections, up to a second device.
    pub fn read(member: &Member, input: &Input) -> Result<Self, CaptureError> {
        let bytes = member.whole(input, limit::METADATA)?;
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

    pub fn rate(&self) -> Result<Rate, CaptureError> {
        let (place, example) = (self.place.clone(), "samplerate=4 MHz");
        let rate = self.get("samplerate").ok_or(CaptureError::NoSampleRate { place, example })?;
        let bad = || self.malformed(format!("{} is not a sample rate", quoted(rate.as_bytes())));
        Rate::parse(rate).ok_or_else(bad)
    }

    /// The number and the printable name of each `probeN`.
    pub fn probes(&self) -> Result<Vec<(usize, String)>, CaptureError> {
        let mut probes = Vec::new();
        for (key, name) in &self.entries {
            if let Some(Ok(number)) = key.strip_prefix("probe").map(str::parse) {
                limit::NAME.check(name.len(), || self.place.clone())?;
                probes.push((number, printable(name.as_bytes())));
            }
        }
        Ok(probes)
    }
}
