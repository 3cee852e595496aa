//! What an oscilloscope writes above its rows of volts.
//!
//! | Maker | Headings | Units |
//! |---|---|---|
//! | Rigol | `X,CH1,Start,Increment` | `Sequence,Volt,-3e-07,5e-10`, and the rows count samples |
//! | Rigol, Keysight, Siglent | `X,CH1`, `x-axis,1` or `Source,CH1` | `Second,Volt` |
//! | Rigol | `X,CH 1 (V)` | |
//! | Pico | `Time,Channel A` | `(ms),(mV)` |
//! | Tektronix | `TIME,CH1` | Among settings such as `Sample Interval,4e-08` and `Label,CS` |

use super::clock::Clock;
use super::header::Header;
use super::row::{Row, cell_level};
use super::volts::millivolts;
use crate::error::printable;
use crate::number::{Rate, scaled, time_unit};
use crate::source::{Channel, Wire};
use crate::text::Text;
use crate::{CaptureError, limit};

/// A second, as a power of ten femtoseconds.
const FEMTO: i32 = 15;

#[derive(Default)]
pub struct Settings {
    /// The row under the headings, in lower case and without brackets.
    units: Vec<String>,
    labels: Vec<String>,
    all_in_volts: bool,
    /// In femtoseconds.
    interval: Option<i128>,
}

impl Settings {
    /// Takes in a row, if it is one of an oscilloscope's own.
    pub fn note(&mut self, row: &Row) -> Result<bool, CaptureError> {
        let words: Vec<String> = row.cells().map(printable).collect();
        let cells: Vec<String> = words
            .iter()
            .map(|word| word.trim_matches(['(', ')', '[', ']']).to_lowercase())
            .collect();
        let cells: Vec<&str> = cells.iter().map(String::as_str).collect();
        let first = cells.iter().take_while(|cell| cell.is_empty()).count();
        let is_number = |cell: &str| scaled(cell.as_bytes(), 0).is_some();
        match cells[first..] {
            ["record length", _, "", time, volts, ..] if is_number(time) && is_number(volts) => {
                return Err(CaptureError::Unsupported {
                    what: "a Tektronix file of one channel, which cannot hold a bus".into(),
                    next: "put CS, WR and DATA in one CSV, under `Time (s),CS (V),WR (V),DATA (V)`",
                });
            }
            ["sample interval", seconds, ..] => self.interval = scaled(seconds.as_bytes(), FEMTO),
            ["vertical units", "v", ..] => self.all_in_volts = true,
            ["label", ..] if self.all_in_volts => self.labels = words,
            _ if cells.iter().any(|&unit| unit == "sequence" || time_unit(unit).is_some())
                && cells.iter().any(|unit| volt_unit(unit).is_some()) =>
            {
                self.units = cells.iter().map(|&cell| cell.into()).collect();
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// The header, if this is a first row of volts. `axis` is the column that the headings show to
    /// hold times, and its unit as a power of ten picoseconds.
    pub fn header(
        &self,
        headings: &[String],
        axis: Option<(usize, i32)>,
        first: &Row,
        text: &Text,
    ) -> Result<Option<Header>, CaptureError> {
        let is_axis = |it: &String| ["x", "x-axis", "source"].contains(&it.to_lowercase().as_str());
        let axis = axis.or_else(|| Some((headings.iter().position(is_axis)?, time_unit("s")?)));
        let Some((time, power)) = axis else { return Ok(None) };
        let cell = |column| first.get(column).unwrap_or_default();
        let unit = |column: usize| self.units.get(column).map_or("", String::as_str);
        let stated = |column: usize| {
            let bracketed = headings[column].trim_end_matches([')', ']']).rsplit_once(['(', '[']);
            volt_unit(unit(column)).or_else(|| volt_unit(&bracketed?.1.to_lowercase()))
        };
        let is_used = |&column: &usize| {
            self.all_in_volts || !cell(column).is_empty() || stated(column).is_some()
        };
        let columns = (0..headings.len()).filter(|&it| it != time && !headings[it].is_empty());
        let columns: Vec<usize> = columns.filter(is_used).collect();

        // With no unit anywhere, numbers that are not levels tell volts from logic.
        let any_stated = columns.iter().any(|&column| stated(column).is_some());
        let is_level =
            |&&column: &&usize| stated(column).is_none() && cell_level(cell(column)).is_some();
        let levels = columns.iter().filter(is_level).count();
        let looks_analogue = levels < columns.len() && columns.iter().all(|&it| cell(it) != b"1");
        let is_data = scaled(cell(time), 0).is_some()
            && columns.iter().any(|&column| millivolts(cell(column), 0).is_some());
        if !is_data || !(self.all_in_volts || levels < 3 && (any_stated || looks_analogue)) {
            return Ok(None);
        }
        limit::SESSION_CHANNELS.check(columns.len(), || text.place())?;

        let power = time_unit(unit(time)).unwrap_or(power);
        let setting = |name: &str| {
            let column = headings.iter().position(|heading| heading.eq_ignore_ascii_case(name))?;
            scaled(unit(column).as_bytes(), FEMTO)
        };
        let (clock, interval) = match (unit(time), setting("start").zip(setting("increment"))) {
            ("sequence", Some((start, step))) => {
                (Clock::Index { column: time, start, step }, Some(step))
            }
            ("sequence", None) => {
                return Err(text.place().malformed("the headings have no `Start` and `Increment`"));
            }
            _ => match self.interval.zip(scaled(cell(time), power + 3)) {
                Some((step, start)) => {
                    (Clock::Steps { column: time, power, start, step }, Some(step))
                }
                None => (Clock::Times { column: time, power }, None),
            },
        };
        let rate = interval.map(|step| {
            let bad = || text.place().malformed("the sample interval is not between 1 ps and 1 s");
            Rate::from_hertz(1e15 / step as f64).ok_or_else(bad)
        });

        let (mut channels, mut volts) = (Vec::new(), Vec::new());
        for column in columns {
            let label = self.labels.get(column).filter(|label| !label.is_empty());
            let name = label.unwrap_or(&headings[column]);
            limit::NAME.check(name.len(), || text.place())?;
            let bare = name.rsplit_once(['(', '[']).filter(|(_, unit)| {
                volt_unit(&unit.trim_end_matches([')', ']']).to_lowercase()).is_some()
            });
            let name = bare.map_or(name.as_str(), |(name, _)| name.trim_end());
            channels.push(Channel::plain(name, Wire { signal: column as u32, bit: 0 }));
            let power = if any_stated { stated(column) } else { volt_unit("v") };
            volts.extend(power.map(|power| (column, power)));
        }
        Ok(Some(Header { rate: rate.transpose()?, clock, channels, volts }))
    }
}

/// A unit in lower case, as a power of ten millivolts.
fn volt_unit(unit: &str) -> Option<i32> {
    match unit {
        "v" | "volt" | "volts" | "value" => Some(3),
        "mv" => Some(0),
        _ => None,
    }
}
