//! Draws an excerpt of the waveform as SVG.

use super::excerpt::WaveformExcerpt;
use crate::{Level, Sample, Time};

const WIDTH: f64 = 1000.0;
/// The width of the column that holds the pins' names.
const NAMES_WIDTH: f64 = 48.0;
/// The vertical distance from one pin's trace to the next.
const TRACE_PITCH: f64 = 28.0;
/// The vertical distance from a trace's high level to its low level.
const TRACE_HEIGHT: f64 = 17.0;
/// The width of a character in a label.
const CHARACTER_WIDTH: f64 = 7.4;

/// An interval of the waveform that a picture highlights, such as a pulse that was too short.
#[derive(Clone, Copy)]
pub struct TimeSpan {
    pub from: Time,
    pub length: Time,
}

/// Maps times to x coordinates. It holds pairs of a time in picoseconds and its x, in rising order,
/// and interpolates linearly between them.
struct TimeAxis(Vec<(f64, f64)>);

impl TimeAxis {
    /// Spreads `times` over the width of the picture. An interval longer than `longest` is drawn as
    /// if it were that long.
    fn new(times: &[f64], longest: f64) -> Self {
        let steps = times.windows(2).map(|pair| (pair[1] - pair[0]).min(longest));
        let scale = (WIDTH - NAMES_WIDTH) / steps.clone().sum::<f64>().max(1.0);
        let places = [0.0].into_iter().chain(steps).scan(NAMES_WIDTH, |x, step| {
            *x += step * scale;
            Some(*x)
        });
        Self(times.iter().copied().zip(places).collect())
    }

    /// The x coordinate of a time. A time outside the axis is placed at the nearer end.
    fn x(&self, time: Time) -> f64 {
        let next = self.0.partition_point(|knot| knot.0 < ps(time)).clamp(1, self.0.len() - 1);
        let (early, left) = self.0[next - 1];
        let (late, right) = self.0[next];
        left + (right - left) * ((ps(time) - early) / (late - early).max(1.0)).clamp(0.0, 1.0)
    }
}

fn ps(time: Time) -> f64 {
    time.ps() as f64
}

/// Draws the whole excerpt with its fields, and highlights `mark`. Long idle periods are shortened.
pub fn overview(excerpt: &WaveformExcerpt, mark: TimeSpan) -> String {
    let mut times: Vec<f64> = excerpt.samples.iter().map(|sample| ps(sample.time)).collect();
    let mut steps: Vec<f64> = times.windows(2).map(|pair| pair[1] - pair[0]).collect();
    steps.sort_by(f64::total_cmp);
    let usual = steps.get(steps.len() * 3 / 4).copied().unwrap_or(1.0);
    times.push(times[times.len() - 1] + usual);
    let longest = 5.0 * usual;
    let axis = TimeAxis::new(&times, longest);

    let (traces, bottom) = traces(excerpt, &axis, mark, 30.0);
    let rests = axis.0.windows(2).filter(|pair| pair[1].0 - pair[0].0 > longest);
    let rests = rests.map(|pair| {
        let x = (pair[0].1 + pair[1].1) / 2.0 - 3.0;
        format!(
            "<rect class=\"rest\" x=\"{x:.1}\" y=\"26\" width=\"6\" height=\"{}\"/>",
            bottom - 40.0
        )
    });
    let [first, last] = [0, excerpt.samples.len() - 1].map(|at| excerpt.samples[at].time.stamp());
    let y = bottom + 18.0;
    let stamps = format!(
        "<text class=\"faint\" x=\"{NAMES_WIDTH}\" y=\"{y}\">{first}</text>\
         <text class=\"faint end\" x=\"{WIDTH}\" y=\"{y}\">{last}</text>"
    );
    svg(y + 4.0, fields(excerpt, &axis) + &traces + &rests.collect::<String>() + &stamps)
}

/// Draws the edges around a measured time. Two bars under them show that time and its limit, to
/// scale.
pub fn close_up(excerpt: &WaveformExcerpt, span: TimeSpan, limit: Time) -> String {
    let from = ps(span.from);
    let longer = ps(span.length.max(limit));
    let axis = TimeAxis::new(&[from - 0.4 * longer, from + 1.5 * longer], f64::INFINITY);
    let (traces, bottom) = traces(excerpt, &axis, span, 8.0);
    let bars = [("measured", span.length, bottom + 8.0), ("limit", limit, bottom + 28.0)];
    let bars = bars.map(|(name, length, y)| {
        let left = axis.x(span.from);
        let right = axis.x(span.from + length);
        format!(
            "<path class=\"edge {name}\" d=\"M{right:.1} 2V{y}\"/>\
             <rect class=\"{name}\" x=\"{left:.1}\" y=\"{y}\" width=\"{:.1}\" height=\"14\"/>\
             <text class=\"{name} end\" x=\"{:.1}\" y=\"{}\">{name} {} ns</text>",
            (right - left).max(1.5),
            left - 8.0,
            y + 11.0,
            length.ns()
        )
    });
    svg(bottom + 46.0, traces + &bars.concat())
}

fn svg(height: f64, shapes: String) -> String {
    format!("<svg class=\"wave\" role=\"img\" viewBox=\"0 0 {WIDTH} {height}\">{shapes}</svg>\n")
}

/// Draws a labelled box for each field of the excerpt.
fn fields(excerpt: &WaveformExcerpt, axis: &TimeAxis) -> String {
    let boxes = excerpt.fields.iter().map(|field| {
        // A field ends when its last clock rises. Its box is shifted a little to the right, so that
        // it covers that bit.
        let [left, right] = [field.from, field.to].map(|time| (axis.x(time) + 6.0).min(WIDTH));
        let width = (right - left - 2.0).max(0.0);
        let name = field.names.iter().find(|name| name.len() as f64 * CHARACTER_WIDTH < width);
        format!(
            "<rect class=\"field\" x=\"{left:.1}\" y=\"1\" width=\"{width:.1}\" height=\"20\" rx=\"4\"/>\
             <text class=\"mid\" x=\"{:.1}\" y=\"15\">{}</text>",
            left + width / 2.0,
            name.map_or("", String::as_str)
        )
    });
    boxes.collect()
}

/// Draws the pins' traces from `top` down, and the bit values under them. Returns the shapes and
/// the y coordinate of their bottom.
fn traces(excerpt: &WaveformExcerpt, axis: &TimeAxis, mark: TimeSpan, top: f64) -> (String, f64) {
    /// A pin's name, and the function that gets its level from a sample.
    type TracedPin = (&'static str, fn(&Sample) -> Level);
    let pins: [TracedPin; 4] =
        [("CS", |it| it.cs), ("WR", |it| it.wr), ("RD", |it| it.rd), ("DATA", |it| it.data)];
    let has_rd = excerpt.samples.iter().any(|sample| sample.rd != Level::High);
    // Draw the last sample at or before the left edge, and all later samples up to the right edge.
    let first =
        excerpt.samples.partition_point(|it| axis.x(it.time) <= NAMES_WIDTH).saturating_sub(1);
    let end = excerpt.samples.partition_point(|it| ps(it.time) < axis.0[axis.0.len() - 1].0);
    let samples = &excerpt.samples[first..end.max(first + 1)];
    let pins: Vec<TracedPin> = pins.into_iter().filter(|pin| has_rd || pin.0 != "RD").collect();
    let bottom = top + TRACE_PITCH * pins.len() as f64 + 8.0;

    let left = axis.x(mark.from);
    let right = axis.x(mark.from + mark.length);
    let mut shapes = format!(
        "<rect class=\"mark\" x=\"{:.1}\" y=\"{}\" width=\"{:.1}\" height=\"{}\"/>",
        left - 1.5,
        top - 6.0,
        right - left + 3.0,
        bottom - top - 8.0
    );
    shapes += &bits(samples, axis, top, bottom);
    for (row, (name, level)) in pins.into_iter().enumerate() {
        let high = top + TRACE_PITCH * row as f64;
        let y = |sample: &Sample| match level(sample) {
            Level::High => high,
            Level::Unknown => high + TRACE_HEIGHT / 2.0,
            Level::Low => high + TRACE_HEIGHT,
        };
        let runs = samples.chunk_by(|a, b| level(a) == level(b));
        let steps: String =
            runs.skip(1).map(|run| format!("H{:.1}V{}", axis.x(run[0].time), y(&run[0]))).collect();
        shapes += &format!(
            "<text class=\"pin\" x=\"0\" y=\"{}\">{name}</text>\
             <path class=\"trace\" d=\"M{NAMES_WIDTH} {}{steps}H{WIDTH}\"/>",
            high + 13.0,
            y(&samples[0])
        );
    }
    (shapes, bottom)
}

/// Labels each rise of WR or RD with the level of DATA, while CS is low.
fn bits(samples: &[Sample], axis: &TimeAxis, top: f64, bottom: f64) -> String {
    let rises = samples.windows(2).filter(|pair| {
        let old = pair[0];
        let new = pair[1];
        let clocks = [(old.wr, new.wr), (old.rd, new.rd)];
        new.cs == Level::Low && clocks.contains(&(Level::Low, Level::High))
    });
    let labels = rises.map(|pair| (axis.x(pair[1].time), pair[1].data)).map(|(x, data)| {
        let bit = match data {
            Level::Low => '0',
            Level::High => '1',
            Level::Unknown => 'x',
        };
        format!(
            "<path class=\"tick\" d=\"M{x:.1} {}V{}\"/>\
             <text class=\"bit mid\" x=\"{x:.1}\" y=\"{bottom}\">{bit}</text>",
            top + TRACE_PITCH,
            bottom - 12.0
        )
    });
    labels.collect()
}
