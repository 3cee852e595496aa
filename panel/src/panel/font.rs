//! The names of a digit's segments, and the built-in fonts.
//!
//! ```text
//!  a1  a2
//! f h i j b
//!  g1  g2
//! e k l m c
//!  d1  d2
//! ```

use std::sync::LazyLock;

/// A set of strokes, with one bit for each. A stroke is a segment of a 16-segment digit. A segment
/// of a 7- or 14-segment digit is one stroke or two.
pub type Strokes = u16;

/// The name of each stroke, in the order of the bits of [`Strokes`].
const STROKES: [&str; 16] =
    ["a1", "a2", "b", "c", "d1", "d2", "e", "f", "g1", "g2", "h", "i", "j", "k", "l", "m"];

/// The strokes that make up the named segment. For example, `a` is both `a1` and `a2`. An unknown
/// name gives the empty set.
pub fn stroke(name: &str) -> Strokes {
    let named = |stroke: &&str| *stroke == name || stroke.trim_end_matches(['1', '2']) == name;
    STROKES.iter().enumerate().filter(|(_, stroke)| named(stroke)).map(|(bit, _)| 1 << bit).sum()
}

/// Splits a word such as `bc` or `a1a2` into segment names. Returns `None` if the word is empty, or
/// holds anything but segment names.
pub fn segment_names(word: &str) -> Option<Vec<String>> {
    let mut names: Vec<String> = Vec::new();
    for character in word.to_ascii_lowercase().chars().filter(|c| !c.is_whitespace()) {
        match names.last_mut() {
            Some(name) if character.is_ascii_digit() => name.push(character),
            _ => names.push(character.into()),
        }
    }
    (!names.is_empty() && names.iter().all(|name| stroke(name) != 0)).then_some(names)
}

/// The kind of a digit, by its number of segments.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum DigitKind {
    Seven,
    Fourteen,
    Sixteen,
}

/// The font for 7-segment digits. If two characters have the same segments, a reading gives the one
/// that is listed first.
const SEVEN: &str = r#"
0 a b c d e f; 1 b c; 2 a b d e g; 3 a b c d g; 4 b c f g; 5 a c d f g; 6 a c d e f g; 7 a b c
8 a b c d e f g; 9 a b c d f g; - g; ° a b f g; A a b c e f g; b c d e f g; C a d e f; c d e g
d b c d e g; E a d e f g; F a e f g; G a c d e f; H b c e f g; h c e f g; I e f; i c; J b c d e
L d e f; N a b c e f; n c e g; O a b c d e f; o c d e g; P a b e f g; q a b c f g; r e g
S a c d f g; t d e f g; U b c d e f; u c d e; y b c d f g; Z a b d e g; _ d; = d g; " b f; ' f
] a b c d; [ a d e f; ( a d e f; ) a b c d; ? a b e g; ^ a b f; ` b; ~ a; | e f; / b e g; \ c f g"#;

/// The font for 14- and 16-segment digits.
const STARBURST: &str = r#"
0 a b c d e f j k; 1 b c; 2 a b d e g; 3 a b c d g2; 4 b c f g; 5 a c d f g; 6 a c d e f g
7 a b c; 8 a b c d e f g; 9 a b c d f g; - g; ° a b f g; A a b c e f g; B a b c d g2 i l; C a d e f
D a b c d i l; E a d e f g1; F a e f g1; G a c d e f g2; H b c e f g; I a d i l; J b c d e
K e f g1 j m; L d e f; M b c e f h j; N b c e f h m; O a b c d e f; P a b e f g; Q a b c d e f m
R a b e f g m; S a c d g2 h; T a i l; U b c d e f; V e f j k; W b c e f k m; X h j k m; Y h j l
Z a d j k; ! b l; " f i; # b c d g i l; $ a c d f g i l
% c f j k; & a d e g1 h j m; ' j; ( j m; ) h k; * g h i j k l m; + g i l; , k; / j k; < d j k
= d g; > d h m; ? a b g2 l; @ a b d e f g2 i; [ a d e f; \ h m; ] a b c d; ^ k m; _ d; ` h
{ a d g1 h k; | i l; } a d g2 j m; ~ g1 h j"#;

/// The glyph of `;` on 14 and 16 segments. It cannot be in the table, where `;` separates entries.
const SEMICOLON: &str = "i k";

/// Figures as other makers draw them on 7 segments: a 6 and a 9 with no tail, and a 7 with a hook.
/// They are recognised in a reading, and never drawn.
const SEVEN_VARIANTS: &str = "6 c d e f g; 7 a b c f; 9 a b c f g";

/// Figures as other makers draw them on 14 and 16 segments. Besides the 7-segment variants, there
/// are a 0 with no slash, a 1 with a serif or in the middle, figures with a diagonal, and a 6 and a
/// 9 with half a tail.
const STARBURST_VARIANTS: &str = "
0 a b c d e f; 1 b c j; 1 i l; 1 a1 d i l; 2 a b d g2 k; 3 a b c d g; 3 a c d g2 j; 4 f g i l
5 a d f g1 m; 6 c d e f g; 6 a1 c d e f g; 7 a b c f; 7 a j l; 7 a j k; 9 a b c f g
9 a b c d2 f g";

/// A list of glyphs. Each is a character and the strokes that draw it.
pub type Font = Vec<(char, Strokes)>;

/// Parses a font table. An entry is a character followed by segment names, and ends at a `;` or at
/// the end of the line.
pub fn font(table: &str) -> Font {
    let strokes = |names: &str| names.split_whitespace().map(stroke).sum();
    let entries = table.split([';', '\n']).map(|entry| entry.trim().chars());
    entries.filter_map(|mut entry| Some((entry.next()?, strokes(entry.as_str())))).collect()
}

static FONTS: LazyLock<[Font; 2]> = LazyLock::new(|| {
    let space = vec![(' ', 0)];
    let semicolon = vec![(';', SEMICOLON.split(' ').map(stroke).sum())];
    [[space.clone(), font(SEVEN)].concat(), [space, font(STARBURST), semicolon].concat()]
});

static VARIANTS: LazyLock<[Font; 2]> =
    LazyLock::new(|| [SEVEN_VARIANTS, STARBURST_VARIANTS].map(font));

impl DigitKind {
    pub const ALL: [Self; 3] = [Self::Seven, Self::Fourteen, Self::Sixteen];

    /// The names of the segments that a digit of this kind has.
    pub fn segments(self) -> &'static [&'static str] {
        match self {
            Self::Seven => &["a", "b", "c", "d", "e", "f", "g"],
            Self::Fourteen => {
                &["a", "b", "c", "d", "e", "f", "g1", "g2", "h", "i", "j", "k", "l", "m"]
            }
            Self::Sixteen => &STROKES,
        }
    }

    /// The glyphs that text is drawn with.
    pub fn font(self) -> &'static Font {
        &FONTS[usize::from(self != Self::Seven)]
    }

    /// Other makers' ways to draw the figures 0 to 9. They are read, and never drawn.
    pub fn other_figures(self) -> &'static Font {
        &VARIANTS[usize::from(self != Self::Seven)]
    }
}
