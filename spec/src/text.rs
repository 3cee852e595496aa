//! Rules for users' text that every reader of files shares.

use alloc::string::String;

/// Escapes the characters that a terminal would obey, so that it shows them instead.
pub fn printable(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        // These break the line, or change the direction of the text around them.
        let moves_text = matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
        let is_illegal_in_xml = matches!(character, '\u{fffe}' | '\u{ffff}');
        if character.is_control() || moves_text || is_illegal_in_xml {
            escaped.extend(character.escape_default());
        } else {
            escaped.push(character);
        }
    }
    escaped
}

/// Escapes text for the content of an element in SVG or HTML. That is not enough for an attribute.
pub fn escape_markup(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

/// The byte order of UTF-16 text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Utf16 {
    /// The low byte comes first.
    LittleEndian,
    /// The high byte comes first.
    BigEndian,
}

impl Utf16 {
    /// Recognises UTF-16 from the first bytes of a text: by its byte-order mark, or by the zero
    /// bytes of its first characters. One byte is enough for a mark, as a pipe may have no more yet.
    pub fn detect(start: &[u8]) -> Option<Self> {
        match start {
            [0xff, 0xfe, ..] | [0xff] => Some(Self::LittleEndian),
            [0xfe, 0xff, ..] | [0xfe] => Some(Self::BigEndian),
            [1..=0x7f, 0, ..] => Some(Self::LittleEndian),
            [0, 1..=0x7f, ..] => Some(Self::BigEndian),
            _ => None,
        }
    }
}
