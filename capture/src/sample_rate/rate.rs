//! A sample rate, and the times of its samples.

use std::fmt;

use ht162x_spec::parse_hertz;

use crate::error::CaptureError;
use crate::number::split_quantity;
use crate::time::Time;

pub const PS_PER_SECOND: u64 = 1_000_000_000_000;

/// A whole number of samples a second, from one a second to one a picosecond.
#[derive(Clone, Copy, PartialEq)]
pub struct SampleRate(u64);

impl SampleRate {
    /// Parses the start of a text such as `24 MHz`, `1.00GSa/s`, `5e+06Hz` or `24000000`.
    pub fn parse(text: &str) -> Option<Self> {
        let (number, unit) = split_quantity(text);
        let unit = unit.to_lowercase();
        let prefix = ["sps", "sa", "s"].iter().find_map(|samples| unit.strip_suffix(samples));
        let number = number.replace(',', ".");
        Self::from_hertz(parse_hertz(&format!("{number} {}", prefix.unwrap_or(&unit)))?)
    }

    pub fn from_hertz(hertz: f64) -> Option<Self> {
        let hertz = hertz.round() as u64;
        (1..=PS_PER_SECOND).contains(&hertz).then_some(Self(hertz))
    }

    /// The rate with the fewest significant figures that has this period. A period is rounded to
    /// the picosecond, so 41,667 ps means 24 MHz.
    pub fn from_period(period: Time) -> Result<Self, CaptureError> {
        let hertz = 1.0 / period.seconds();
        let rounded = |unit: f64| Self::from_hertz((hertz / unit).round() * unit);
        let mut rates = (0..=12).rev().filter_map(|power| rounded(10_f64.powi(power)));
        rates.find(|rate| rate.period() == period).or(Self::from_hertz(hertz)).ok_or_else(|| {
            CaptureError::WrongSampleRate { cause: "it is not between 1 Hz and 1000 GHz".into() }
        })
    }

    pub fn hertz(self) -> u64 {
        self.0
    }

    pub fn period(self) -> Time {
        Time::from_ps(self.time_of(1) as u64)
    }

    /// When a sample was taken, in picoseconds. Each time is rounded on its own, so that rounding
    /// errors do not add up.
    pub fn time_of(self, sample: u64) -> i128 {
        let hertz = i128::from(self.0);
        (i128::from(sample) * i128::from(PS_PER_SECOND) + hertz / 2) / hertz
    }
}

impl fmt::Display for SampleRate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} MHz", self.0 as f64 / 1e6)
    }
}
