//! The ways in which a product may draw a character. Its font is not known in advance.

use std::sync::LazyLock;

use crate::panel::{DigitKind, Font, Strokes, font};

/// Letters as other fonts draw them, on 7 segments and on more. People type either case for each.
static OTHER_LETTERS: LazyLock<[Font; 2]> = LazyLock::new(|| {
    let seven = "A a b c d e g; B a b c d e f g; D a b c d e f; E a b d e f g; G a b c d f g
                 I b c; I e; J b c d; L e f; R a e f; R a b c e f g; T a e f; Y b c f g";
    let starburst = "E a d e f g; F a e f g; I i l; S a c d f g; Y b c d f g; Y b f g l";
    [seven, starburst].map(font)
});

/// Every glyph that a product may show for a typed character. Our own glyph comes first.
pub fn possible_glyphs(shape: DigitKind, character: char) -> Vec<Strokes> {
    // Fonts of 14 or 16 segments agree on little but figures and capitals.
    let is_agreed = |c: char| c.is_ascii_digit() || c.is_ascii_uppercase() || " -+°".contains(c);
    if character == '?'
        || (shape != DigitKind::Seven && character.is_ascii_graphic() && !is_agreed(character))
    {
        return vec![0, Strokes::MAX];
    }
    let letters = &OTHER_LETTERS[usize::from(shape != DigitKind::Seven)];
    let all = shape.font().iter().chain(shape.other_figures()).chain(letters);
    let mut glyphs: Vec<_> = all.filter(|it| it.0.eq_ignore_ascii_case(&character)).collect();
    glyphs.sort_by_key(|glyph| glyph.0 != character);
    glyphs.into_iter().map(|glyph| glyph.1).collect()
}

/// Whether a segment is lit, if all of these glyphs agree on that.
pub fn is_lit_in_all(glyphs: &[Strokes], segment: Strokes) -> Option<bool> {
    let mut states = glyphs.iter().map(|glyph| glyph & segment != 0);
    states.next().filter(|&first| states.all(|state| state == first))
}
