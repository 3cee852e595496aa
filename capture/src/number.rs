//! Numbers and units as files write them. No floating point is used for times, because a timing
//! limit is either met to the picosecond or not met.

/// Parses a decimal number, multiplies it by ten to the `power`, and rounds it to a whole number.
/// The text may have a sign, an exponent, and a point or a comma before its fraction.
pub fn parse_scaled(text: &[u8], mut power: i32) -> Option<i128> {
    let negative = text.strip_prefix(b"-").or(text.strip_prefix("\u{2212}".as_bytes()));
    let text = negative.or(text.strip_prefix(b"+")).unwrap_or(text);
    let mut digits = 0_u64;
    let mut has_digit = false;
    let mut in_fraction = false;
    for (at, &byte) in text.iter().enumerate() {
        match byte {
            b'0'..=b'9' if digits < u64::MAX / 10 => {
                digits = digits * 10 + u64::from(byte - b'0');
                has_digit = true;
                power -= i32::from(in_fraction);
            }
            // Digits past the nineteenth only change the size.
            b'0'..=b'9' => power += i32::from(!in_fraction),
            b'.' | b',' if !in_fraction => in_fraction = true,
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
    has_digit.then_some(if negative.is_some() { -size } else { size })
}

pub fn is_number(text: &[u8]) -> bool {
    parse_scaled(text, 0).is_some()
}

/// A second is ten to this power picoseconds.
pub const SECOND: i32 = 12;

/// The power of ten that turns a unit of time into picoseconds: 3 for `ns`.
pub fn time_unit(unit: &str) -> Option<i32> {
    Some(match unit.to_lowercase().as_str() {
        "s" | "sec" | "secs" | "second" | "seconds" | "\u{79d2}" | "\u{441}" => SECOND,
        "ms" | "msec" | "milliseconds" | "\u{43c}\u{441}" => 9,
        "us" | "\u{b5}s" | "\u{3bc}s" | "usec" | "microseconds" | "\u{43c}\u{43a}\u{441}" => 6,
        // A micro sign that is not in UTF-8.
        "\u{fffd}s" => 6,
        "ns" | "nsec" | "nanoseconds" | "\u{43d}\u{441}" => 3,
        "ps" | "picoseconds" => 0,
        "fs" => -3,
        _ => return None,
    })
}

/// Splits the start of a text into a number and its unit: `2.5e3 kHz, ...` gives `2.5e3` and `kHz`.
pub fn split_quantity(text: &str) -> (&str, &str) {
    let text = text.trim_start();
    let is_numeric = |character: char| character.is_ascii_digit() || ".,+-eE".contains(character);
    let numeric = &text[..text.len() - text.trim_start_matches(is_numeric).len()];
    let number = numeric.trim_end_matches([',', '+', '-', 'e', 'E']);
    let is_in_unit = |character: char| character.is_alphanumeric() || character == '\u{fffd}';
    let unit = text[number.len()..].trim_start().split(|it| !is_in_unit(it)).next();
    (number, unit.unwrap_or_default())
}
