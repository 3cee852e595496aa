//! Times and sample rates as files write them. Times use no floating point: a limit is met
//! to the picosecond or it is not.

use std::fmt;

use ht162x_spec::parse_hertz;

use crate::Time;

pub const PS_PER_SECOND: u64 = 1_000_000_000_000;

/// A decimal number times ten to the `power`, to the nearest whole number. It may have a sign,
/// an exponent, and a point or a comma before its fraction.
pub fn scaled(text: &[u8], mut power: i32) -> Option<i128> {
    let negative = text.strip_prefix(b"-").or(text.strip_prefix("\u{2212}".as_bytes()));
    let text = negative.or(text.strip_prefix(b"+")).unwrap_or(text);
    let (mut digits, mut any, mut fraction) = (0_u64, false, false);
    for (at, &byte) in text.iter().enumerate() {
        match byte {
            b'0'..=b'9' if digits < u64::MAX / 10 => {
                (digits, any) = (digits * 10 + u64::from(byte - b'0'), true);
                power -= i32::from(fraction);
            }
            b'0'..=b'9' => power += i32::from(!fraction),
            b'.' | b',' if !fraction => fraction = true,
            b'e' | b'E' => {
                power += i32::from(str::from_utf8(&text[at + 1..]).ok()?.parse::<i16>().ok()?);
                break;
            }
            _ => return None,
        }
    }
    let size = match 10_i128.checked_pow(power.unsigned_abs()) {
        Some(factor) if power >= 0 => i128::from(digits).saturating_mul(factor),
        Some(divisor) => (i128::from(digits) + divisor / 2) / divisor,
        None if power < 0 || digits == 0 => 0,
        None => i128::MAX,
    };
    any.then_some(if negative.is_some() { -size } else { size })
}

/// A unit of time, as a power of ten picoseconds.
pub fn time_unit(unit: &str) -> Option<i32> {
    Some(match unit.to_lowercase().as_str() {
        "s" | "sec" | "second" | "seconds" => 12,
        "ms" | "milliseconds" => 9,
        "us" | "\u{b5}s" | "\u{3bc}s" | "microseconds" => 6,
        "ns" | "nanoseconds" => 3,
        "ps" | "picoseconds" => 0,
        "fs" => -3,
        _ => return None,
    })
}

/// Splits `2.5 MHz, ...` into `2.5` and `MHz`.
pub fn quantity(text: &str) -> (&[u8], &str) {
    let text = text.trim_start();
    let rest = text.trim_start_matches(|c: char| c.is_ascii_digit() || ".,".contains(c));
    let number = text[..text.len() - rest.len()].trim_end_matches(',');
    let unit = rest.trim_start().split(|c: char| !c.is_alphanumeric()).next();
    (number.as_bytes(), unit.unwrap_or_default())
}

/// Samples a second: at least one, and at most one a picosecond.
#[derive(Clone, Copy)]
pub struct Rate(u64);

impl Rate {
    /// From `24 MHz` or `24000000`.
    pub fn parse(text: &str) -> Option<Self> {
        let (number, unit) = quantity(text);
        let number = str::from_utf8(number).ok()?.replace(',', ".");
        Self::from_hertz(parse_hertz(&format!("{number} {unit}"))?)
    }

    pub fn from_hertz(hertz: f64) -> Option<Self> {
        let hertz = hertz.round() as u64;
        (1..=PS_PER_SECOND).contains(&hertz).then_some(Self(hertz))
    }

    pub fn hertz(self) -> u64 {
        self.0
    }

    pub fn period(self) -> Time {
        Time::from_ps(self.time_of(1) as u64)
    }

    /// When a sample was taken, in picoseconds. Rounding each on its own keeps it from adding up.
    pub fn time_of(self, sample: u64) -> i128 {
        let hertz = i128::from(self.0);
        (i128::from(sample) * i128::from(PS_PER_SECOND) + hertz / 2) / hertz
    }
}

impl fmt::Display for Rate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} MHz", self.0 as f64 / 1e6)
    }
}
