//! The checker, on the three pins of a core.

use std::path::Path;

use ht162x_check::capture::{Level, Sample, Time};
use ht162x_check::check::{self, Checker, Report};
use ht162x_hdl::DisplayConfig;
use ht162x_spec::{Chip, Hertz, Ram};

pub struct Bus {
    checker: Checker,
    clock: Hertz,
    levels: Option<[bool; 3]>,
    pub cycle: u64,
}

impl Bus {
    pub fn new(config: DisplayConfig) -> Self {
        Self {
            checker: Checker::new(config.chip, None),
            clock: config.clock,
            levels: None,
            cycle: 0,
        }
    }

    pub fn at_cycle(self, cycle: u64) -> Self {
        Self { cycle, ..self }
    }

    /// Takes CS, WR and DATA for one cycle. Returns true if a transaction has ended.
    pub fn push(&mut self, levels: [bool; 3]) -> bool {
        let time = Time::from_ns(self.cycle * 1_000_000_000 / u64::from(self.clock.0));
        self.cycle += 1;
        let [cs, wr, data] = levels.map(Level::from);
        self.levels.replace(levels) != Some(levels)
            && self.checker.push(Sample { time, cs, wr, rd: Level::High, data }).is_some()
    }

    /// What the glass shows, if it is on and all of its RAM is written.
    pub fn glass(&self) -> Option<Ram> {
        self.checker.glass().ok().filter(|ram| ram.get(ram.family().nibbles() - 1).is_some())
    }

    pub fn clean_report(self) -> Report {
        clean(self.checker.finish().unwrap())
    }
}

pub fn clean_report_of(vcd: &Path, chip: Chip) -> Report {
    clean(check::file(vcd, chip, None).unwrap())
}

fn clean(report: Report) -> Report {
    assert!(
        report.is_clean(),
        "{}: {:?}",
        report.verdict(),
        (&report.violations, &report.warnings)
    );
    report
}
