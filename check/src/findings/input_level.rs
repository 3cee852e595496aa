//! Compares the high levels that an oscilloscope saw with what the chip's inputs need.

use ht162x_spec::Chip;

use super::code::Code;
use super::finding::Finding;
use crate::Time;
use crate::capture::HighLevel;

/// One warning for all the pins whose high level is too low.
pub fn finding(highs: &[HighLevel], chip: Chip) -> Option<Finding> {
    let needed = i32::from(chip.input_high_millivolts());
    let volts = |millivolts: i32| format!("{:.2} V", f64::from(millivolts) / 1e3);
    let weak = highs.iter().filter(|high| high.millivolts < needed);
    let weak = Vec::from_iter(weak.map(|it| format!("{} on {}", volts(it.millivolts), it.pin)));
    let observed =
        format!("a high is only {}, and the {chip} needs {}", weak.join(", "), volts(needed));
    let fix = "add a level shifter, or run the chip from the driver's supply";
    (!weak.is_empty()).then(|| Finding::new(Code::InputLevel, Time::ZERO, observed, fix))
}
