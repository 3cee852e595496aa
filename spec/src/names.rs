//! The names printed on chips that have no [`Part`] of their own.

use core::fmt;

use crate::Part;

/// A chip that has no [`Part`] of its own, and takes the limits and commands of the nearest one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Alias {
    /// The chip's name, in lower case. For a chip that is not among [`Alias::all`], it is only the
    /// number: `1621` or `1622`.
    pub name: &'static str,
    /// The part whose limits apply.
    pub part: Part,
    /// How the chip is known to differ from that part.
    pub differs: Option<&'static str>,
}

#[rustfmt::skip]
const ALIASES: [(&str, Part, Option<&str>); 16] = [
    ("ht1621b", Part::Ht1621,    Some("only the package differs")),
    ("ht1621d", Part::Ht1621,    Some("only the package differs")),
    ("ht1621g", Part::Ht1621,    Some("only the package differs")),
    ("cs1621",  Part::MskHt1621, None),
    ("vk1621",  Part::Ht1621,    None),
    ("et1621",  Part::Ht1621,    None),
    ("gn1621",  Part::Ht1621,    None),
    ("hk1621",  Part::Ht1621,    None),
    ("cms1621e", Part::Ht1621,   None),
    ("tm1621b", Part::Tm1621,    None),
    ("tm1621c", Part::Tm1621,    Some("only addresses 0-5, 13-19 and 26-30 have pins")),
    ("tm1621d", Part::Tm1621,    Some("its own sheet has the same clock limits, only addresses 9-22 have pins, and it has no RD, tone, timer or watchdog")),
    ("vk1024b", Part::Ht1621,    Some("its pins start at address 19")),
    ("vk1056b", Part::Ht1621,    Some("its pins start at address 9")),
    ("tm1622",  Part::Ht1622,    None),
    ("cs1622",  Part::Ht1622,    None),
];

/// Related chips that no part can stand in for, each with the reason.
const UNSUPPORTED: [(&str, &str); 5] = [
    ("ht1620", "it runs only from a crystal, and its timer has other rules"),
    ("ht1623", "it has seven address bits and 96 nibbles, and the supported parts have six bits"),
    ("ht1625", "it has seven address bits and 128 nibbles, and the supported parts have six bits"),
    ("vk1625", "it has seven address bits and 128 nibbles, and the supported parts have six bits"),
    ("ht1626", "it has 16 COM, and the supported parts have up to 8"),
];

impl Alias {
    /// Every chip that is known by its name.
    pub fn all() -> impl Iterator<Item = Self> {
        ALIASES.into_iter().map(|(name, part, differs)| Self { name, part, differs })
    }

    /// The alias with this name, in any letter case. A [`Part`]'s own name is no alias.
    ///
    /// Any name made of letters, `1621` or `1622`, and an optional suffix is accepted. If it begins
    /// with a known name, as `tm1621e` does, it takes that name's limits. Otherwise it takes Holtek's.
    pub fn named(name: &str) -> Option<Self> {
        let name = name.trim().to_ascii_lowercase();
        if Part::ALL.iter().any(|part| part.name() == name) {
            return None;
        }
        Self::all().find(|alias| alias.name == name).or_else(|| Self::unlisted(&name))
    }

    fn unlisted(name: &str) -> Option<Self> {
        let after_maker = name.trim_start_matches(|it: char| it.is_ascii_alphabetic() || it == '-');
        let suffix = after_maker.trim_start_matches(|it: char| it.is_ascii_digit());
        let (number, holtek) = match &after_maker[..after_maker.len() - suffix.len()] {
            "1621" => ("1621", Part::Ht1621),
            "1622" => ("1622", Part::Ht1622),
            _ => return None,
        };
        let has_maker = name.starts_with(|it: char| it.is_ascii_alphabetic());
        let is_suffix = suffix.chars().all(|it| it.is_ascii_alphanumeric() || "-_/".contains(it));

        let parts = Part::ALL.iter().map(|&part| (part.name(), part));
        let known = parts.chain(Self::all().map(|alias| (alias.name, alias.part)));
        let nearest = known.filter(|it| name.starts_with(it.0)).max_by_key(|it| it.0.len());
        let part = nearest.map_or(holtek, |(_, part)| part);
        (has_maker && is_suffix).then_some(Self { name: number, part, differs: None })
    }
}

impl fmt::Display for Alias {
    /// Says whose limits apply, as a sentence.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { name, part, differs } = self;
        if name.starts_with(|it: char| it.is_ascii_digit()) {
            return write!(
                f,
                "this {name} has no known datasheet, and is held to the limits of the {part}"
            );
        }
        write!(f, "the {name} is held to the limits of the {part}")?;
        differs.map_or(Ok(()), |differs| write!(f, "; {differs}"))
    }
}

/// Why a chip of this name is not supported, if it is a known one.
pub(crate) fn why_unsupported(name: &str) -> Option<&'static str> {
    UNSUPPORTED.iter().find(|row| row.0.eq_ignore_ascii_case(name.trim())).map(|row| row.1)
}
