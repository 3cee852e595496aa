//! Checks each lane's bus against the datasheet while the simulation runs.

use ht162x_spec::Chip;

use crate::check::{Checker, Report};
use crate::{Bench, Sample};

/// Runs the checker on one lane's pins, and collects the names of the rules that were broken.
pub struct LaneChecker {
    checker: Checker,
    broken: Vec<&'static str>,
}

impl LaneChecker {
    pub fn sample(&mut self, sample: Sample) {
        let Some(transaction) = self.checker.push(sample) else { return };
        for rule in transaction.broken_rules() {
            if !self.broken.contains(&rule) {
                self.broken.push(rule);
            }
        }
    }
}

impl Bench {
    /// Checks every lane's bus against this chip's rules from now on. No recording is needed.
    pub fn start_checking(&mut self, chip: Chip) {
        for lane in &mut self.lanes {
            lane.lane_checker =
                Some(LaneChecker { checker: Checker::new(chip, None), broken: Vec::new() });
        }
        self.disturb(|_, _| {});
    }

    /// For each lane, the rules that were broken since [`start_checking`](Self::start_checking).
    pub fn broken_rules(&self) -> impl Iterator<Item = &[&'static str]> {
        self.lanes.iter().map(|lane| lane.lane_checker.as_ref().map_or(&[][..], |it| &it.broken))
    }

    /// Ends the checking, with a report for each lane that had a whole transaction.
    pub fn finish_checking(&mut self) -> Vec<Option<Report>> {
        self.lanes.iter_mut().map(|lane| lane.lane_checker.take()?.checker.finish().ok()).collect()
    }
}
