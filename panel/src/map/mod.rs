//! Maps an unknown glass: lights some bits, asks the user what lit, and writes the panel file.
//!
//! The user may slip. So once every bit has an answer, the whole map is tested on the glass.

mod answer_log;
mod closing;
mod dialogue;
mod error;
mod help;
mod plan;
mod proposal;
mod scan;
mod test_texts;

use std::io::{self, Write};
use std::path::Path;

use ht162x_spec::Ram;

use crate::input::InputError;
use dialogue::Dialogue;
pub use error::MapError;
pub use scan::Scan;

/// How far a dialogue got.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// How many bits have no answer yet.
    pub unanswered: usize,
    /// The user has confirmed every closing test, so the panel file matches the glass.
    pub tested: bool,
}

/// Holds the dialogue with the user. `show` puts an image of the RAM on the glass.
///
/// If the first reply is the number of digits, it asks about many bits at once where it can.
/// Otherwise it asks about each bit in turn, so that the replies can be prepared.
///
/// The panel file at `path` is rewritten after each answer, and the answers are kept in
/// `path.answers`. A later call therefore resumes, however this one ends.
///
/// # Errors
///
/// If `path` holds someone's own work, if a file or the terminal fails, or if `show` does.
pub fn map_and_test<E: From<MapError>>(
    path: &Path,
    scan: Scan,
    mut replies: impl Iterator<Item = Result<String, InputError>>,
    mut out: impl Write,
    mut show: impl FnMut(&Ram) -> Result<(), E>,
) -> Result<Progress, E> {
    let mut dialogue = Dialogue::open(path, scan)?;
    while let Some((ram, question)) = dialogue.question() {
        show(&ram)?;
        ask(&mut out, &question).map_err(MapError::Output)?;
        let reply = replies.next().transpose().map_err(MapError::Input)?.unwrap_or("stop".into());
        if let Some(remark) = dialogue.take_reply(reply.trim())? {
            writeln!(out, "{remark}").map_err(MapError::Output)?;
        }
    }
    Ok(Progress { unanswered: dialogue.unanswered(), tested: dialogue.is_tested() })
}

/// Like [`map_and_test`], but returns only how many bits have no answer yet.
///
/// # Errors
///
/// As for [`map_and_test`].
pub fn map<E: From<MapError>>(
    path: &Path,
    scan: Scan,
    replies: impl Iterator<Item = Result<String, InputError>>,
    out: impl Write,
    show: impl FnMut(&Ram) -> Result<(), E>,
) -> Result<usize, E> {
    Ok(map_and_test(path, scan, replies, out, show)?.unanswered)
}

fn ask(out: &mut impl Write, question: &str) -> io::Result<()> {
    write!(out, "{question}")?;
    out.flush()
}
