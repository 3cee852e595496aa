//! The glass: which RAM bit lights which segment, and the text that it can show.
//!
//! ```
//! use ht162x_panel::panel::Panel;
//!
//! let panel = Panel::load("pdc6x1")?;
//! let ram = panel.render("-12.5 {battery=2}")?;
//! assert_eq!(panel.read(&ram).to_string(), "-12.5 {battery=2}");
//! assert!(panel.render("1234567").is_err());
//! # anyhow::Ok(())
//! ```

mod doubt;
mod figures;
mod file;
mod font;
mod layout;
mod learnt;
mod learnt_file;
mod light;
mod node;
mod reading;
mod role;
mod round;
mod row;
mod state;
mod symbol;
mod text;
mod wiring;

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use ht162x_spec::{Bias, Coms, Family, Part};

use crate::input::{InputError, Lines};
pub use doubt::{Doubt, Reason};
pub(crate) use font::{Font, Shape, Strokes, font, stroke};
pub use layout::Align;
pub(crate) use layout::{BLANK, Place, after_sign, places};
pub(crate) use learnt::{Candidate, Learnt};
pub(crate) use light::Light;
pub use node::FormatError;
pub use reading::{Field, Reading};
pub(crate) use role::{Role, parse_digit};
pub(crate) use row::{Digit, Mark, Row};
pub(crate) use state::{DigitState, RowState, SymbolState};
pub(crate) use symbol::{Symbol, check_name, is_same_name, steps};
pub use text::TextError;
pub(crate) use {text::tags, wiring::MOST};

/// The largest panel file, in bytes.
const LARGEST_FILE: u64 = 1 << 20;

/// The name and the file of each built-in panel.
pub const BUILT_IN: &[(&str, &str)] = &[
    ("pdc6x1", include_str!("../../panels/pdc6x1.toml")),
    ("dm8ba10", include_str!("../../panels/dm8ba10.toml")),
    ("clock4", include_str!("../../panels/clock4.toml")),
    ("sonoff", include_str!("../../panels/sonoff.toml")),
];

/// Why a panel could not be loaded.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages describe each")]
pub enum PanelError {
    #[error(
        "{name:?} is no built-in panel, and no file that can be read ({cause}); use a panel file, or one of {}",
        names()
    )]
    Unknown { name: String, cause: io::Error },
    #[error("{0:?} is larger than 1 MB; check that it is a panel file")]
    TooLarge(String),
    #[error("{path:?}, line {line}: {cause}")]
    Input { path: String, line: usize, cause: InputError },
    #[error("{path:?}, {cause}")]
    Format { path: String, cause: FormatError },
}

fn names() -> String {
    BUILT_IN.iter().map(|panel| panel.0).collect::<Vec<_>>().join(", ")
}

/// One kind of glass. It parses from the text of a panel file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Panel {
    description: String,
    part: Part,
    bias: Bias,
    coms: Coms,
    pub(crate) rows: Vec<Row>,
    pub(crate) symbols: Vec<Symbol>,
    /// Present if `learn` wrote the panel. Any other panel is taken as complete.
    learnt: Option<Box<Learnt>>,
}

impl Panel {
    /// The built-in panel of this name, in any letter case, or else the panel file at this path.
    pub fn load(name: &str) -> Result<Self, PanelError> {
        let text = match BUILT_IN.iter().find(|panel| panel.0.eq_ignore_ascii_case(name)) {
            Some((_, text)) => text.to_string(),
            None => read(name)?,
        };
        text.parse().map_err(|cause| PanelError::Format { path: name.into(), cause })
    }

    /// What its file says of it.
    pub fn description(&self) -> &str {
        &self.description
    }

    /// The chip behind it.
    pub fn part(&self) -> Part {
        self.part
    }

    /// Its bias, if the chip is a 1621.
    pub fn bias(&self) -> Bias {
        self.bias
    }

    /// Its COM count, if the chip is a 1621.
    pub fn coms(&self) -> Coms {
        self.coms
    }

    /// The same glass, driven with this COM count. It refuses text that needs a further COM.
    #[must_use]
    pub fn with_coms(self, coms: Coms) -> Self {
        Self { coms, ..self }
    }

    fn family(&self) -> Family {
        self.part.family()
    }
}

fn read(name: &str) -> Result<String, PanelError> {
    let mut bytes = Vec::new();
    let read = File::open(Path::new(name))
        .and_then(|file| file.take(LARGEST_FILE + 1).read_to_end(&mut bytes));
    if read.map_err(|cause| PanelError::Unknown { name: name.into(), cause })? as u64 > LARGEST_FILE
    {
        return Err(PanelError::TooLarge(name.into()));
    }
    let lines = Lines::new(io::Cursor::new(bytes)).zip(1..).map(|(text, line)| {
        text.map(|text| text + "\n").map_err(|cause| PanelError::Input {
            path: name.into(),
            line,
            cause,
        })
    });
    lines.collect()
}
