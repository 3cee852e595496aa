//! A model of a measuring product, whose values drift. It shares no code with the crate.

use std::ops::RangeInclusive;

use fastrand::Rng;
use ht162x_panel::spec::{Family, Ram};

use crate::fonts::Font;
use crate::product::Minus;

/// One number on the glass. A bit is 4 x address + bit.
pub struct Field {
    /// The bits of each digit, in the font's order. A half digit has one bit, for its 1.
    digits: Vec<Vec<usize>>,
    decimals: usize,
    point: usize,
    blanks_zeros: bool,
    /// Where the minus goes, and its bit if it is a sign of its own.
    minus: Option<(Minus, usize)>,
}

pub struct Meter {
    pub fields: Vec<Field>,
    font: Font,
    /// The names of the units, which never go out, and their bits.
    units: Vec<(&'static str, usize)>,
    blinking: Vec<usize>,
    stuck: Vec<usize>,
}

impl Meter {
    pub fn new(font: Font, random: &mut Rng) -> Self {
        let segments = font.0.split(' ').count();
        let mut bits = Vec::from_iter(0..128);
        if random.bool() {
            random.shuffle(&mut bits);
        }
        let mut take = |count: usize| Vec::from_iter(bits.drain(..count));
        let fields = Vec::from_iter(
            (0..if segments == 7 { [1, 1, 2, 3][random.usize(..4)] } else { 1 }).map(|_| {
                let whole = random.usize(2..=4);
                let half = (random.u8(..4) == 0 && segments == 7).then(|| take(1));
                let minuses = [Minus::Own, Minus::BeforeFigures, Minus::OnFirstDigit];
                let minus = minuses[if half.is_some() { 0 } else { random.usize(..3) }];
                Field {
                    digits: half.into_iter().chain((0..whole).map(|_| take(segments))).collect(),
                    decimals: random.usize(..whole.min(3)),
                    point: take(1)[0],
                    blanks_zeros: random.u8(..3) > 0,
                    minus: random.bool().then(|| (minus, take(1)[0])),
                }
            }),
        );
        Self {
            fields,
            font,
            units: ["celsius", "kg"].into_iter().zip(take(random.usize(..3))).collect(),
            blinking: take(random.usize(..4)),
            stuck: take(random.usize(..3)),
        }
    }

    /// So many readings of a value that wanders or creeps, for each field.
    pub fn drift(&self, count: usize, random: &mut Rng) -> Vec<Vec<i32>> {
        let series = Vec::from_iter(self.fields.iter().map(|field| {
            let (lowest, highest) = field.range().into_inner();
            let stride = [3, 9, 30][random.usize(..3)];
            let backwards = if random.bool() { stride } else { 0 };
            let near_zero = lowest.max(-60)..=highest.min(60);
            let start = if random.bool() { near_zero } else { field.range() };
            let mut value = random.i32(start);
            Vec::from_iter((0..count).map(|_| {
                value += random.i32(-backwards..=stride);
                value = if value > highest { 2 * highest - value } else { value };
                value = value.clamp(lowest, highest);
                value
            }))
        }));
        Vec::from_iter((0..count).map(|at| series.iter().map(|values| values[at]).collect()))
    }

    /// What a user types for these values.
    pub fn text(&self, values: &[i32]) -> String {
        let rows = self.fields.iter().zip(values).map(|(field, &value)| field.text(value));
        let units: String = self.units.iter().map(|(name, _)| format!(" {{{name}}}")).collect();
        Vec::from_iter(rows).join("|") + &units
    }

    pub fn ram(&self, values: &[i32], random: &mut Rng) -> Ram {
        let mut lit = Vec::from_iter(self.blinking.iter().copied().filter(|_| random.bool()));
        lit.extend(self.units.iter().map(|unit| unit.1).chain(self.stuck.iter().copied()));
        lit.extend(
            self.fields.iter().zip(values).flat_map(|(it, &value)| it.lit(value, self.font)),
        );
        let nibble = |address: u8| lit.iter().filter(move |&bit| bit / 4 == usize::from(address));
        Ram::from_fn(Family::Ht1621, |at| nibble(at).fold(0, |all, bit| all | 1 << (bit % 4)))
    }

    pub fn lines(&self, readings: &[Vec<i32>], random: &mut Rng) -> String {
        readings.iter().map(|it| format!("{}\t{}\n", self.ram(it, random), self.text(it))).collect()
    }
}

impl Field {
    /// The values that it can show, without their point.
    pub fn range(&self) -> RangeInclusive<i32> {
        let largest = |digits: usize| 10_i32.pow(digits as u32) - 1;
        let count = self.digits.len();
        let highest = if self.has_half() { 2 * largest(count - 1) + 1 } else { largest(count) };
        match self.minus {
            None => 0..=highest,
            Some((Minus::Own, _)) => -highest..=highest,
            Some(_) if count > self.decimals + 1 => -largest(count - 1)..=highest,
            Some(_) => 0..=highest,
        }
    }

    pub fn number(&self, value: i32) -> f64 {
        self.text(value).parse().unwrap()
    }

    fn has_half(&self) -> bool {
        self.digits[0].len() == 1
    }

    fn figures(&self, value: i32) -> String {
        let on_digit = value < 0 && self.minus.is_some_and(|it| it.0 != Minus::Own);
        let all = self.digits.len() - usize::from(self.has_half() || on_digit);
        let width = if self.blanks_zeros { self.decimals + 1 } else { all };
        format!("{:0width$}", value.abs())
    }

    fn text(&self, value: i32) -> String {
        let mut text = self.figures(value);
        if self.decimals > 0 {
            text.insert(text.len() - self.decimals, '.');
        }
        format!("{}{text}", if value < 0 { "-" } else { "" })
    }

    fn lit(&self, value: i32, font: Font) -> Vec<usize> {
        let figures = self.figures(value);
        let mut lit = Vec::from_iter((self.decimals > 0).then_some(self.point));
        for (figure, bits) in figures.bytes().rev().zip(self.digits.iter().rev()) {
            let glyph = if bits.len() == 1 { 1 } else { font.1[usize::from(figure - b'0')] };
            lit.extend((0..).zip(bits).filter(|(at, _)| glyph >> at & 1 == 1).map(|it| it.1));
        }
        let dash = |digit: usize| {
            let segments = font.0.split(' ').zip(&self.digits[digit]);
            segments.filter(|(name, _)| name.starts_with('g')).map(|(_, &bit)| bit)
        };
        match self.minus.filter(|_| value < 0) {
            None => {}
            Some((Minus::Own, bit)) => lit.push(bit),
            Some((Minus::BeforeFigures, _)) => {
                lit.extend(dash(self.digits.len() - figures.len() - 1))
            }
            Some((Minus::OnFirstDigit, _)) => lit.extend(dash(0)),
        }
        lit
    }
}
