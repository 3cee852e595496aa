//! The settings above a CSV's rows that say when its samples were taken.
//!
//! | A setting is written | For example |
//! |---|---|
//! | Within one cell | `tInc = 2e-07` or `#Sample rate: 5e+06Hz` |
//! | In two cells, side by side | `Sample Interval,4e-08` or `Time interval :,2.00us` |
//! | In two cells, one above the other | `Increment` over `5e-10` |

use super::headings::split_unit;
use crate::number::{SECOND, is_number, parse_scaled, split_quantity, time_unit};
use crate::sample_rate::SampleRate;

/// The time base, as far as the settings give it. Times are in femtoseconds.
#[derive(Default)]
pub struct TimeSettings {
    /// The time of the sample whose index is 0.
    pub start_fs: Option<i128>,
    /// The time from one sample to the next.
    pub interval_fs: Option<i128>,
    /// Whether the interval is Tektronix's `Sample Interval`. It is more exact than the times in
    /// that maker's rows, which have only five figures.
    pub interval_is_exact: bool,
    rate: Option<SampleRate>,
}

impl TimeSettings {
    /// The rate that the interval gives, or else the rate that is stated. An oscilloscope may state
    /// the rate of its converter and save fewer samples, so the interval is preferred.
    pub fn sample_rate(&self) -> Option<SampleRate> {
        self.interval_fs.map_or(self.rate, |interval| {
            SampleRate::from_hertz(Some(1e15 / interval as f64).filter(|&hertz| hertz >= 1.0)?)
        })
    }

    /// Looks for settings that a row holds by itself. Returns whether its first cell names one.
    pub fn read_row(&mut self, cells: &[String]) -> bool {
        let cells: Vec<&str> =
            cells.iter().map(String::as_str).filter(|it| !it.is_empty()).collect();
        let mut starts_with_setting = false;
        for (at, cell) in cells.iter().enumerate() {
            let within =
                cell.split_once(['=', ':']).is_some_and(|(key, value)| self.read(key, value));
            // A unit may have a cell of its own, after the number.
            let beside = || cells[at + 1..].iter().take(2).copied().collect::<Vec<_>>().join(" ");
            let is_setting = within || self.read(cell, &beside());
            starts_with_setting |= is_setting && at == 0;
        }
        starts_with_setting
    }

    /// Looks for settings whose names are in one row, and whose values are in the next. Returns
    /// whether there were any.
    pub fn read_columns(&mut self, names: &[String], values: &[String]) -> bool {
        // A row that has numbers of its own holds whole settings, and not just their names.
        let has_value = |name: &String| is_number(name.as_bytes()) || name.contains(['=', ':']);
        !names.iter().any(has_value)
            && names.iter().zip(values).filter(|(name, value)| self.read(name, value)).count() > 0
    }

    /// Takes one setting, and returns whether it is about the time base. The first value counts.
    fn read(&mut self, name: &str, value: &str) -> bool {
        let (name, unit) = split_unit(name.trim_end_matches([':', ' '])).unwrap_or((name, ""));
        let name = name.to_lowercase().replace(|it: char| !it.is_alphanumeric(), "");
        // Siglent writes `CH1:0.000002`.
        let bare_value = value.split_once(':').filter(|it| it.0.starts_with("CH")).map(|it| it.1);
        let value = bare_value.unwrap_or(value).trim_start_matches([' ', ':', ',']);

        if is_interval(&name)
            && let Some(interval) = femtoseconds(value, unit)
        {
            self.interval_fs.get_or_insert(interval);
            self.interval_is_exact |= name == "sampleinterval" && bare_value.is_none();
        } else if ["start", "t0", "xorigin", "xorg"].contains(&name.as_str())
            && let Some(start) = femtoseconds(value, unit)
        {
            self.start_fs.get_or_insert(start);
        } else if (is_rate(&name) || is_in_samples_a_second(value))
            && let Some(rate) = rate(value, unit)
        {
            self.rate.get_or_insert(rate);
        } else {
            return false;
        }
        true
    }
}

/// Takes a name in lower case, without spaces or punctuation.
fn is_interval(name: &str) -> bool {
    let whole_names =
        ["dt", "tinc", "xinc", "deltat", "deltax", "xdelta", "hresolution", "timestep"];
    let parts = ["increment", "inkrement", "interval", "\u{95f4}\u{9694}", "\u{9593}\u{9694}"];
    let is_vertical = name.starts_with('y') || name.starts_with("vert");
    whole_names.contains(&name)
        || parts.iter().any(|part| name.contains(part)) && !is_vertical
        || name.contains("sampl") && name.contains("period")
}

/// Takes a name in lower case, without spaces or punctuation.
fn is_rate(name: &str) -> bool {
    let is_about_samples =
        ["sampl", "abtast", "\u{91c7}\u{6837}"].iter().any(|it| name.contains(it));
    is_about_samples && ["rate", "freq", "\u{7387}"].iter().any(|it| name.contains(it))
}

/// Whether a value is a sample rate by its unit alone, as `50 MSa/s` is in any language.
fn is_in_samples_a_second(value: &str) -> bool {
    let unit = value[split_quantity(value).0.len()..].trim_start_matches([' ', 'k', 'K', 'M', 'G']);
    ["Sa/s", "S/s", "SPS"].iter().any(|it| unit.starts_with(it))
}

/// A time whose unit is in the value, or else in the setting's name, or else is the second.
fn femtoseconds(value: &str, unit_in_name: &str) -> Option<i128> {
    let (number, unit) = split_quantity(value);
    let power = time_unit(unit).or(time_unit(unit_in_name)).unwrap_or(SECOND);
    parse_scaled(number.as_bytes(), power + 3)
}

/// A rate whose unit is in the value, or else in the setting's name, or else is the hertz.
fn rate(value: &str, unit_in_name: &str) -> Option<SampleRate> {
    let (number, unit) = split_quantity(value);
    let with = |unit: &str| SampleRate::parse(&format!("{number} {unit}"));
    let is_word = unit.starts_with(char::is_alphabetic);
    is_word.then(|| with(unit)).flatten().or_else(|| with(unit_in_name))
}
