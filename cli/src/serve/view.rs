//! The text that `serve` draws.

use ht162x_panel::panel::Panel;
use ht162x_sim::Bench;
use ht162x_spec::{Chip, Pitch};

use crate::simulation::{self, Glasses};

/// What the virtual board shows at one moment: each lane's glass and buzzer, and the rules broken
/// so far.
#[derive(Clone, Default, PartialEq)]
pub struct BoardView {
    glasses: Glasses,
    tones: Vec<Option<Pitch>>,
    /// The rules that any lane has broken so far.
    pub broken: Vec<&'static str>,
}

impl BoardView {
    pub fn of(bench: &Bench) -> Self {
        let mut broken: Vec<&str> = bench.broken_rules().flatten().copied().collect();
        broken.sort_unstable();
        broken.dedup();
        let tones = bench.chips().map(|chip| chip.state().tone()).collect();
        Self { glasses: simulation::glasses(bench), tones, broken }
    }

    /// Draws the view for a pipe, where each picture follows the previous one.
    pub fn plain(&self, panel: Option<&Panel>) -> String {
        simulation::draw(&self.glasses, panel) + &self.buzzer().unwrap_or_default()
    }

    /// Draws the view for a terminal. The text comes first, so that a small terminal cuts off only
    /// the glass.
    pub fn live(&self, panel: Option<&Panel>, port: &str, chip: Chip) -> String {
        let mut words = format!("give --port {port} to another command; Ctrl-C stops\n");
        words += &self.buzzer().unwrap_or("buzzer: silent\n".into());
        words.extend(self.violation_line(chip).map(|violation_line| violation_line + "\n"));
        // The path was also printed on a line of its own.
        let taken = words.lines().count() + 1;
        words + &simulation::draw_live(&self.glasses, panel, taken)
    }

    pub fn violation_line(&self, chip: Chip) -> Option<String> {
        let rules = self.broken.join(", ");
        (!rules.is_empty()).then(|| format!("VIOLATION: {rules}, for the {chip}"))
    }

    fn buzzer(&self) -> Option<String> {
        let sounding = [Pitch::Low, Pitch::High].into_iter().filter_map(|pitch| {
            let lanes = self.tones.iter().enumerate().filter(|(_, tone)| **tone == Some(pitch));
            let lanes: Vec<usize> = lanes.map(|(lane, _)| lane).collect();
            (!lanes.is_empty()).then(|| format!("{} Hz on {}", pitch as u32, self.name(&lanes)))
        });
        let sounding: Vec<String> = sounding.collect();
        (!sounding.is_empty()).then(|| format!("buzzer: {}\n", sounding.join("; ")))
    }

    /// Names a set of lanes, as in "lane 2" or "every lane".
    pub fn name(&self, lanes: &[usize]) -> String {
        let numbers: Vec<String> = lanes.iter().map(usize::to_string).collect();
        match lanes {
            [lane] => format!("lane {lane}"),
            _ if lanes.len() == self.glasses.len() => "every lane".into(),
            _ => format!("lanes {}", numbers.join(", ")),
        }
    }
}
