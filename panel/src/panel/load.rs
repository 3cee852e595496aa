//! Loads a panel: a built-in one, a file, or a file's bytes.

use std::fs::File;
use std::io::{self, Cursor, Read};

use ht162x_spec::Part;

use super::Panel;
use super::toml_value::FormatError;
use crate::input::{InputError, Lines};

/// The largest panel file, in bytes.
const LARGEST_FILE: usize = 1 << 20;

/// The name and the file of each built-in panel.
pub const BUILT_IN: &[(&str, &str)] = &[
    ("pdc6x1", include_str!("../../panels/pdc6x1.toml")),
    ("dm8ba10", include_str!("../../panels/dm8ba10.toml")),
    ("clock4", include_str!("../../panels/clock4.toml")),
    ("sonoff", include_str!("../../panels/sonoff.toml")),
];

/// Why a panel could not be loaded, or does not suit a chip.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages describe each")]
pub enum PanelError {
    #[error(
        "{name:?} is no built-in panel, and no file that can be read ({cause}); use a panel file, or one of {}",
        built_in_names()
    )]
    Unknown { name: String, cause: io::Error },
    #[error("{0:?} is larger than 1 MB; check that it is a panel file")]
    TooLarge(String),
    #[error("{path:?}, line {line}: {cause}")]
    Input { path: String, line: usize, cause: InputError },
    #[error("{path:?}, {cause}")]
    Format { path: String, cause: FormatError },
    #[error(
        "the panel is for an {own}, whose RAM does not fit an {chip}; choose the panel's own chip"
    )]
    SmallChip { own: Part, chip: Part },
}

fn built_in_names() -> String {
    BUILT_IN.iter().map(|panel| panel.0).collect::<Vec<_>>().join(", ")
}

impl Panel {
    /// Loads the built-in panel of this name, in any letter case, or else the file at this path.
    ///
    /// # Errors
    ///
    /// If there is no such panel or file, or the file is no valid panel file.
    pub fn load(name: &str) -> Result<Self, PanelError> {
        if let Some((_, text)) = BUILT_IN.iter().find(|panel| panel.0.eq_ignore_ascii_case(name)) {
            return Self::from_bytes(name, text.as_bytes());
        }
        let mut bytes = Vec::new();
        File::open(name)
            .and_then(|file| file.take(LARGEST_FILE as u64 + 1).read_to_end(&mut bytes))
            .map_err(|cause| PanelError::Unknown { name: name.into(), cause })?;
        Self::from_bytes(name, &bytes)
    }

    /// Checks that a chip has at least as much RAM as the panel's own.
    ///
    /// # Errors
    ///
    /// If the panel is for a 1622, and the chip is a 1621.
    pub fn require_room_in(&self, chip: Part) -> Result<(), PanelError> {
        let own = self.part();
        let fits = own.family().nibbles() <= chip.family().nibbles();
        if fits { Ok(()) } else { Err(PanelError::SmallChip { own, chip }) }
    }

    /// Parses the bytes of a panel file, in any encoding that [`Lines`] reads. Errors call the file
    /// by `name`.
    ///
    /// # Errors
    ///
    /// If the bytes are no valid panel file.
    pub fn from_bytes(name: &str, bytes: &[u8]) -> Result<Self, PanelError> {
        if bytes.len() > LARGEST_FILE {
            return Err(PanelError::TooLarge(name.into()));
        }
        let mut text = String::new();
        for (read, line) in Lines::new(Cursor::new(bytes.to_vec())).zip(1..) {
            text += &read.map_err(|cause| PanelError::Input { path: name.into(), line, cause })?;
            text.push('\n');
        }
        text.parse().map_err(|cause| PanelError::Format { path: name.into(), cause })
    }
}
