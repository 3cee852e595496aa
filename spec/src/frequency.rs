//! Frequencies as people write them.

/// Parses a frequency such as `12MHz`, `4 MS/s`, `500k` or `1e6`, in any letter case, into hertz.
/// Returns None unless it is finite and positive. Each caller checks its own range.
pub fn parse_hertz(text: &str) -> Option<f64> {
    let text = text.trim().to_ascii_lowercase();
    let text = ["hz", "s/s"].iter().find_map(|unit| text.strip_suffix(unit)).unwrap_or(&text);
    let prefixes = [('k', 1e3), ('m', 1e6), ('g', 1e9)];
    let scaled =
        prefixes.iter().find_map(|&(prefix, size)| Some((text.strip_suffix(prefix)?, size)));
    let (number, size) = scaled.unwrap_or((text, 1.0));
    let hertz = number.trim().parse::<f64>().ok()? * size;
    (hertz.is_finite() && hertz > 0.0).then_some(hertz)
}

#[test]
fn a_frequency_may_have_a_prefix_a_unit_or_an_exponent() {
    for text in ["2500000", "2.5MHz", " 2.5 mhz ", "2500k", "2.5e6 Hz", "2.5 MS/s", "0.0025GHz"] {
        assert_eq!(parse_hertz(text), Some(2.5e6), "{text}");
    }
    for text in ["", "MHz", "0", "-1k", "inf", "nan", "1e999", "12 MB", "1 2", "12 \u{b5}Hz"] {
        assert_eq!(parse_hertz(text), None, "{text}");
    }
}
