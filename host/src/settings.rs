use ht162x_spec::{Bias, Chip, ClockSource, Coms};

use crate::panel::Panel;

/// The chips on a board's lanes, and how to start them.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Settings {
    /// The part and its supply. Default: an HT1621 at 3 V.
    pub chip: Chip,
    /// A 1621's bias. Default: 1/3.
    pub bias: Bias,
    /// A 1621's COM count. Default: four.
    pub coms: Coms,
    /// The chip's system clock. Default: its own oscillator.
    pub clock: ClockSource,
    /// Has the board send the set-up and the frame again every half second, even after this
    /// program ends. Default: off.
    pub refresh: bool,
    /// Sends frames to this lane only; each frame then holds one RAM. The other lanes keep what any
    /// program last sent them, and a refresh that is on stays on. Default: every lane.
    pub lane: Option<usize>,
}

impl From<Chip> for Settings {
    fn from(chip: Chip) -> Self {
        Self { chip, ..Self::default() }
    }
}

impl From<&Panel> for Settings {
    /// The panel's part at 3 V, with its bias and COM count.
    fn from(panel: &Panel) -> Self {
        let chip = Chip { part: panel.part(), ..Chip::default() };
        Self { chip, bias: panel.bias(), coms: panel.coms(), ..Self::default() }
    }
}
