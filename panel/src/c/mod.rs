//! Writes a C header with which a microcontroller drives a glass, or taps its bus.
//!
//! ```
//! use ht162x_panel::c::{self, Options};
//! use ht162x_panel::panel::Panel;
//!
//! let panel = Panel::load("pdc6x1")?;
//! let header = c::header(Some(&panel), &Options::for_panel(&panel))?;
//! assert!(header.contains("bool lcd_print(") && header.contains("LCD_BAR_BATTERY"));
//! # anyhow::Ok(())
//! ```
//!
//! The logic is the ordinary C file `logic.h`. Only its tables are generated.

mod characters;
mod constants;
mod digits;
mod source;
mod symbols;
mod undecided;

use ht162x_spec::{Bias, Chip, Coms, Supply};

use crate::panel::{Panel, PanelError, TextError};
use source::Source;

const LOGIC: &str = include_str!("logic.h");
/// The line of the logic that the tables replace.
const TABLES_LINE: &str = "#include \"tables.h\"";
/// The name in the logic that a checksum of the tables replaces.
const CHECKSUM: &str = "LCD_CHECKSUM";

/// The words with which every header begins.
#[doc(hidden)]
pub const MARK: &str = "/* Written by ht162x";

/// What a header is for, apart from its glass.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The start of every name in the header. Default: `lcd`, which gives `lcd_print` and `LCD_CS`.
    pub name: String,
    /// The chip whose RAM size and timing apply.
    pub chip: Chip,
    /// A 1621's bias. Default: 1/3.
    pub bias: Bias,
    /// A 1621's COM count. Default: four.
    pub coms: Coms,
}

impl Options {
    /// The defaults for this chip.
    pub fn new(chip: Chip) -> Self {
        Self { name: "lcd".into(), chip, bias: Bias::default(), coms: Coms::default() }
    }

    /// The panel's own chip at 3 V, bias and COM count.
    pub fn for_panel(panel: &Panel) -> Self {
        let chip = Chip::new(panel.part(), Supply::V3);
        Self { bias: panel.bias(), coms: panel.coms(), ..Self::new(chip) }
    }
}

/// Why no header can be written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages describe each")]
pub enum HeaderError {
    #[error(
        "{0:?} cannot begin a name in C; use up to 32 letters, figures and single underscores, \
         starting with a letter and not ending with an underscore"
    )]
    Name(String),
    #[error("the panel has glyphs for too many characters outside ASCII; keep about 60 of them")]
    TooManyCharacters,
    #[error("the panel is too large for a header's tables; learn it from more readings")]
    TooLarge,
    #[error(transparent)]
    SmallChip(#[from] PanelError),
    #[error(transparent)]
    Coms(#[from] TextError),
}

/// Returns the header. With no panel, it can still drive the chip and tap a bus.
///
/// # Errors
///
/// If the name is no C identifier, or if the chip with these options cannot light all of the panel.
pub fn header(panel: Option<&Panel>, options: &Options) -> Result<String, HeaderError> {
    check_name(&options.name)?;
    let Options { chip, coms, .. } = *options;
    let panel = panel.cloned().unwrap_or_else(|| Panel::empty(chip.part)).with_coms(coms);
    panel.require_room_in(chip.part)?;
    panel.require_driven_glass()?;

    let mut tables = Source::new(&options.name);
    constants::write(&mut tables, &panel, options);
    symbols::write(&mut tables, &panel);
    digits::write(&mut tables, &panel)?;
    undecided::write(&mut tables, &panel, chip.family());

    let version = env!("CARGO_PKG_VERSION");
    let mut header = format!("{MARK} {version} for the {chip}. Export it again to change it. */\n");
    if !panel.description().is_empty() {
        header += &format!("{}\n", source::comment(panel.description()));
    }
    let logic = tables.with_prefix(&LOGIC.replace(CHECKSUM, &format!("0x{}", tables.checksum())));
    Ok(header + &logic.replacen(TABLES_LINE, tables.finish()?.trim_end(), 1))
}

/// C and C++ reserve names that begin with an underscore, or that have two in a row.
fn check_name(name: &str) -> Result<(), HeaderError> {
    let is_word = |word: &str| !word.is_empty() && word.chars().all(|c| c.is_ascii_alphanumeric());
    let is_plain = name.len() <= 32
        && name.starts_with(|c: char| c.is_ascii_alphabetic())
        && name.split('_').all(is_word);
    if is_plain { Ok(()) } else { Err(HeaderError::Name(name.into())) }
}
