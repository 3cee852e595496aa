//! Checks the names of the icons in the readings.

use super::element::BitCandidates;
use super::error::LearnError;
use super::evidence::Evidence;
use crate::panel::is_same_name;

/// Refuses two icons whose names differ only in letter case, such as `{m}` and `{M}`.
///
/// Letter case does not count in a name. The two would be taken as one icon, which no bit fits.
pub fn refuse_names_alike(icons: &[BitCandidates], evidence: &Evidence) -> Result<(), LearnError> {
    let without_bit = icons.iter().filter(|icon| icon.lacks_a_bit());
    for name in without_bit.filter_map(|icon| icon.element.symbol()) {
        for reading in &evidence.readings {
            let mut typed = reading.symbols.iter().map(|(typed, _)| typed);
            if let Some(other) = typed.find(|typed| *typed != name && is_same_name(typed, name)) {
                let message = format!(
                    "{{{other}}} and {{{name}}} are on different bits, but letter case does not \
                     count in a name; give one of them another name"
                );
                return Err(LearnError::Line { line: reading.line, message });
            }
        }
    }
    Ok(())
}
