//! A pass over an oscilloscope's file, to learn its channels' levels and its sample rate.

use super::Csv;
use super::volts::{Histogram, Swing, millivolts};
use crate::CaptureError;
use crate::number::{PS_PER_SECOND, Rate};
use crate::text::Supply;

/// A column of voltages, in units of ten to the `power` millivolts.
#[derive(Clone, Copy)]
pub struct Probe {
    pub column: usize,
    pub power: i32,
    pub swing: Swing,
}

impl Csv<'_> {
    pub fn is_in_volts(&self) -> bool {
        !self.header.volts.is_empty()
    }

    /// Learns from another reader of the same file, which is read to its end.
    pub fn survey(&mut self, mut other: Csv) -> Result<(), CaptureError> {
        let volts = &self.header.volts;
        let mut histograms: Vec<Histogram> = volts.iter().map(|_| Histogram::new()).collect();
        let (mut gaps, mut longest, mut span) = (0_u64, 0, None);
        loop {
            while std::mem::take(&mut other.fresh) || other.next_row()? {
                let ps = other.picoseconds()?;
                other.timeline.advance(ps, || other.text.place())?;
                if let Some((_, last)) = span {
                    (gaps, longest) = (gaps + 1, longest.max(ps - last));
                }
                span = Some((span.map_or(ps, |(first, _)| first), ps));
                for (&(column, power), histogram) in volts.iter().zip(&mut histograms) {
                    let voltage = other.row.get(column).and_then(|cell| millivolts(cell, power));
                    voltage.into_iter().for_each(|voltage| histogram.add(voltage));
                }
            }
            if other.text.refill()? == Supply::End {
                break;
            }
        }
        let probe = |(&(column, power), histogram): (_, &Histogram)| Probe {
            column,
            power,
            swing: histogram.swing(),
        };
        self.probes = volts.iter().zip(&histograms).map(probe).collect();

        // The rows are samples if they are evenly spaced, but for the rounding of their times.
        let mean = span.map_or(0.0, |(first, last)| (last - first) as f64) / gaps as f64;
        let even =
            Rate::from_hertz(PS_PER_SECOND as f64 / mean).filter(|_| longest as f64 <= 1.5 * mean);
        self.header.rate = self.header.rate.or(even);
        Ok(())
    }
}
