//! The chip's settings as far as a recording shows them. The rest are unknown.

use ht162x_spec::{Command, Family};

use crate::chip::{Setting, Settings};

/// The settings that recorded commands have set.
#[derive(Clone, Copy, Debug, Default)]
pub struct RecordedSettings {
    /// A setting that is not known has its value from power-up here.
    pub values: Settings,
    /// Whether each [`Setting`] is known.
    known: [bool; Setting::ALL.len()],
}

impl RecordedSettings {
    pub fn apply(&mut self, command: Command, family: Family) {
        self.values.apply(command, family);
        for &setting in Setting::set_by(command, family) {
            self.known[setting as usize] = true;
        }
    }

    /// Whether a recorded command has set this. A 1622's bias is fixed, and so always known.
    pub fn is_known(&self, setting: Setting, family: Family) -> bool {
        self.known[setting as usize] || (setting == Setting::Bias && family == Family::Ht1622)
    }
}
