//! A scene as SVG.

use super::scene::Scene;
use crate::{Level, Sample, Time};

const WIDTH: f64 = 1000.0;
/// The room for the pins' names.
const LEFT: f64 = 48.0;
/// From one pin's trace to the next, and from its high to its low.
const PITCH: f64 = 28.0;
const SWING: f64 = 17.0;
/// The width of a character in a label.
const LETTER: f64 = 7.4;

/// A time that was measured, from when it began.
#[derive(Clone, Copy)]
pub struct Span {
    pub from: Time,
    pub length: Time,
}

/// The place of some times in picoseconds, in rising order. Between them it is linear.
struct Axis(Vec<(f64, f64)>);

impl Axis {
    /// No step is drawn longer than `longest`.
    fn new(times: &[f64], longest: f64) -> Self {
        let steps = times.windows(2).map(|pair| (pair[1] - pair[0]).min(longest));
        let scale = (WIDTH - LEFT) / steps.clone().sum::<f64>().max(1.0);
        let places = [0.0].into_iter().chain(steps).scan(LEFT, |x, step| {
            *x += step * scale;
            Some(*x)
        });
        Self(times.iter().copied().zip(places).collect())
    }

    /// Times beyond its ends are at those ends.
    fn x(&self, time: Time) -> f64 {
        let next = self.0.partition_point(|knot| knot.0 < ps(time)).clamp(1, self.0.len() - 1);
        let [(early, left), (late, right)] = [self.0[next - 1], self.0[next]];
        left + (right - left) * ((ps(time) - early) / (late - early).max(1.0)).clamp(0.0, 1.0)
    }
}

fn ps(time: Time) -> f64 {
    time.ps() as f64
}

/// The whole scene with its fields, and `mark` picked out. Long rests are cut short.
pub fn overview(scene: &Scene, mark: Span) -> String {
    let mut times: Vec<f64> = scene.samples.iter().map(|sample| ps(sample.time)).collect();
    let mut steps: Vec<f64> = times.windows(2).map(|pair| pair[1] - pair[0]).collect();
    steps.sort_by(f64::total_cmp);
    let usual = steps.get(steps.len() * 3 / 4).copied().unwrap_or(1.0);
    times.push(times[times.len() - 1] + usual);
    let longest = 5.0 * usual;
    let axis = Axis::new(&times, longest);

    let (traces, bottom) = traces(scene, &axis, mark, 30.0);
    let rests = axis.0.windows(2).filter(|pair| pair[1].0 - pair[0].0 > longest);
    let rests = rests.map(|pair| {
        let x = (pair[0].1 + pair[1].1) / 2.0 - 3.0;
        format!(
            "<rect class=\"rest\" x=\"{x:.1}\" y=\"26\" width=\"6\" height=\"{}\"/>",
            bottom - 40.0
        )
    });
    let [first, last] = [0, scene.samples.len() - 1].map(|at| scene.samples[at].time.stamp());
    let y = bottom + 18.0;
    let stamps = format!(
        "<text class=\"faint\" x=\"{LEFT}\" y=\"{y}\">{first}</text>\
         <text class=\"faint end\" x=\"{WIDTH}\" y=\"{y}\">{last}</text>"
    );
    svg(y + 4.0, fields(scene, &axis) + &traces + &rests.collect::<String>() + &stamps)
}

/// A measured time and its limit, to scale, under the edges that it lies between.
pub fn close_up(scene: &Scene, span: Span, limit: Time) -> String {
    let (from, longer) = (ps(span.from), ps(span.length.max(limit)));
    let axis = Axis::new(&[from - 0.4 * longer, from + 1.5 * longer], f64::INFINITY);
    let (traces, bottom) = traces(scene, &axis, span, 8.0);
    let bars = [("measured", span.length, bottom + 8.0), ("limit", limit, bottom + 28.0)];
    let bars = bars.map(|(name, length, y)| {
        let (left, right) = (axis.x(span.from), axis.x(span.from + length));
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

fn fields(scene: &Scene, axis: &Axis) -> String {
    let boxes = scene.fields.iter().map(|field| {
        // A field ends as its last clock rises. It is drawn a little past, to take that bit in.
        let [left, right] = [field.from, field.to].map(|time| (axis.x(time) + 6.0).min(WIDTH));
        let width = (right - left - 2.0).max(0.0);
        let name = field.names.iter().find(|name| name.len() as f64 * LETTER < width);
        format!(
            "<rect class=\"field\" x=\"{left:.1}\" y=\"1\" width=\"{width:.1}\" height=\"20\" rx=\"4\"/>\
             <text class=\"mid\" x=\"{:.1}\" y=\"15\">{}</text>",
            left + width / 2.0,
            name.map_or("", String::as_str)
        )
    });
    boxes.collect()
}

/// The pins from `top` down and the bits under them, and the height at which those end.
fn traces(scene: &Scene, axis: &Axis, mark: Span, top: f64) -> (String, f64) {
    type Pin = (&'static str, fn(&Sample) -> Level);
    let pins: [Pin; 4] =
        [("CS", |it| it.cs), ("WR", |it| it.wr), ("RD", |it| it.rd), ("DATA", |it| it.data)];
    let has_rd = scene.samples.iter().any(|sample| sample.rd != Level::High);
    // What is drawn: the last sample at or before the left edge, and those up to the right.
    let first = scene.samples.partition_point(|it| axis.x(it.time) <= LEFT).saturating_sub(1);
    let end = scene.samples.partition_point(|it| ps(it.time) < axis.0[axis.0.len() - 1].0);
    let samples = &scene.samples[first..end.max(first + 1)];
    let pins: Vec<Pin> = pins.into_iter().filter(|pin| has_rd || pin.0 != "RD").collect();
    let bottom = top + PITCH * pins.len() as f64 + 8.0;

    let (left, right) = (axis.x(mark.from), axis.x(mark.from + mark.length));
    let mut shapes = format!(
        "<rect class=\"mark\" x=\"{:.1}\" y=\"{}\" width=\"{:.1}\" height=\"{}\"/>",
        left - 1.5,
        top - 6.0,
        right - left + 3.0,
        bottom - top - 8.0
    );
    shapes += &bits(samples, axis, top, bottom);
    for (row, (name, level)) in pins.into_iter().enumerate() {
        let high = top + PITCH * row as f64;
        let y = |sample: &Sample| match level(sample) {
            Level::High => high,
            Level::Unknown => high + SWING / 2.0,
            Level::Low => high + SWING,
        };
        let runs = samples.chunk_by(|a, b| level(a) == level(b));
        let steps: String =
            runs.skip(1).map(|run| format!("H{:.1}V{}", axis.x(run[0].time), y(&run[0]))).collect();
        shapes += &format!(
            "<text class=\"pin\" x=\"0\" y=\"{}\">{name}</text>\
             <path class=\"trace\" d=\"M{LEFT} {}{steps}H{WIDTH}\"/>",
            high + 13.0,
            y(&samples[0])
        );
    }
    (shapes, bottom)
}

/// The level of DATA at each rise of a clock while CS is low.
fn bits(samples: &[Sample], axis: &Axis, top: f64, bottom: f64) -> String {
    let rises = samples.windows(2).filter(|pair| {
        let [old, new] = [pair[0], pair[1]];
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
            top + PITCH,
            bottom - 12.0
        )
    });
    labels.collect()
}
