//! Reports the other chips on the bus, whose traffic is not checked.

use super::code::Code;
use super::finding::Finding;
use crate::Time;
use crate::capture::Capture;

pub fn finding(capture: &Capture) -> Option<Finding> {
    let others = capture.other_chip_selects();
    let first = others.first()?;
    let own = &capture.pins().cs.channel;
    let observed = format!(
        "only the chip on {own} is checked, and another shares WR and DATA on {}",
        others.join(", ")
    );
    let fix = format!("check each chip in turn, with --pins cs={own} and then --pins cs={first}");
    Some(Finding::new(Code::SecondChip, Time::ZERO, observed, fix))
}
