//! Describes a glass: which RAM bit lights which segment. A [`Panel`] converts text to display RAM,
//! and display RAM back to text.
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
#[doc(hidden)]
pub mod identifiers;
mod layout;
mod learnt;
mod learnt_file;
mod light;
mod load;
mod reading;
mod role;
mod round;
mod row;
mod state;
mod symbol;
#[doc(hidden)]
pub mod tables;
mod text;
mod text_error;
mod toml_value;
mod wiring;

use ht162x_spec::{Bias, Coms, Family, Part};

pub use doubt::{Reason, Uncertainty};
pub(crate) use figures::Meanings;
pub(crate) use font::{DigitKind, Font, Strokes, font, segment_names, stroke};
pub use layout::Align;
pub(crate) use layout::{BLANK, DigitContent, SPELLINGS, after_sign, places};
pub(crate) use learnt::{Candidate, GlassPart, LearningRecord};
pub(crate) use light::Light;
pub use load::{BUILT_IN, PanelError};
pub use reading::{Field, Reading};
pub(crate) use role::{BitRole, DigitId, parse_digit};
pub(crate) use row::{Digit, Mark, Row};
pub(crate) use state::{DigitState, RowState, SymbolState};
pub(crate) use symbol::{Symbol, check_name, is_same_name, steps};
pub use text_error::TextError;
pub use toml_value::FormatError;
pub(crate) use {text::tags, wiring::MOST_DIGITS};

/// The description of one kind of LCD glass: its digits, icons and bars, and the RAM bit that
/// lights each segment.
///
/// Get one from [`Panel::load`], or parse the text of a panel file. [`render`](Self::render) then
/// converts text to display RAM, and [`read`](Self::read) converts display RAM to text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Panel {
    description: String,
    part: Part,
    bias: Bias,
    coms: Coms,
    pub(crate) rows: Vec<Row>,
    pub(crate) symbols: Vec<Symbol>,
    /// What `learn` left undecided, if `learn` wrote the panel. Any other panel is taken as
    /// complete.
    pub(crate) learnt: Option<Box<LearningRecord>>,
}

impl Panel {
    /// A glass of which nothing is known.
    pub(crate) fn empty(part: Part) -> Self {
        Self {
            description: String::new(),
            part,
            bias: Bias::default(),
            coms: Coms::default(),
            rows: Vec::new(),
            symbols: Vec::new(),
            learnt: None,
        }
    }

    /// The `description` in the panel's file. It is empty if the file has none.
    pub fn description(&self) -> &str {
        &self.description
    }

    /// The controller chip that drives the glass.
    pub fn part(&self) -> Part {
        self.part
    }

    /// The bias that the glass needs. It applies only to a 1621, because a 1622's bias is fixed.
    pub fn bias(&self) -> Bias {
        self.bias
    }

    /// How many COM outputs drive the glass. It applies only to a 1621, because a 1622 always has
    /// eight.
    pub fn coms(&self) -> Coms {
        self.coms
    }

    /// Returns the same panel with another COM count. Rendering then fails for text that needs a
    /// COM output beyond that count.
    #[must_use]
    pub fn with_coms(self, coms: Coms) -> Self {
        Self { coms, ..self }
    }

    fn family(&self) -> Family {
        self.part.family()
    }
}
