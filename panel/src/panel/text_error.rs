//! Why a text cannot be shown on a panel.

/// Why text cannot be shown. Nothing is ever cut, rounded or left out to make it fit.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages describe each")]
pub enum TextError {
    #[error(
        "{text:?} does not fit: it needs {needs} digits, and the row has {has}; shorten it, or scroll it"
    )]
    TooLong { text: String, needs: usize, has: usize },
    #[error("digit {digit} has no glyph for {character:?}; use another character")]
    NoGlyph { character: char, digit: usize },
    #[error("the glass has no {} after digit {digit}; {}", mark_name(*mark), mark_advice(others))]
    NoMark { mark: char, digit: usize, others: Vec<usize> },
    #[error("there is text for {asked} rows, and the panel has {has}; use fewer")]
    Rows { asked: usize, has: usize },
    #[error("the panel has no icon or bar {name:?}; it has {known:?}")]
    NoSymbol { name: String, known: Vec<String> },
    #[error("{name:?} has no such level; use 0 to {most}")]
    Level { name: String, most: usize },
    #[error("{0:e} does not fit the row, even with no decimals; scale it")]
    Number(f64),
    #[error("{name:?} has no such steps; list some from 1 to {most}, as in {{{name}=[1,{most}]}}")]
    Steps { name: String, most: usize },
    #[error("there are two texts for the field {0:?}; leave one out")]
    Twice(String),
    #[error(
        "the text needs {needs} COMs, and only {has} are driven; drive more COMs, or change the text"
    )]
    Coms { needs: u8, has: u8 },
    #[error("the panel has segments on {needs} COMs, and only {has} are driven; drive {needs}")]
    PanelComs { needs: u8, has: u8 },
    #[error(
        "the panel was learnt, and lacks a bit that {0} needs; learn it again from more readings, \
         or write the bit into its file"
    )]
    Undecided(String),
}

pub(super) fn mark_name(mark: char) -> &'static str {
    if mark == ':' { "colon" } else { "point" }
}

/// The advice for a mark that is in the wrong gap, given the digits that do have such a mark.
fn mark_advice(digits: &[usize]) -> String {
    let numbers: Vec<String> = digits.iter().map(usize::to_string).collect();
    match numbers[..] {
        [] => "leave it out".into(),
        _ => format!(
            "move it to after digit {}, with fewer decimals or another alignment",
            numbers.join(" or ")
        ),
    }
}
