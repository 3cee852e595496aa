//! The parts, one row for each datasheet.

use alloc::string::String;
use core::{fmt, str::FromStr};

use crate::names::{Alias, why_unsupported};

/// A command set and a RAM map, shared by several parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Family {
    /// 32 SEG by 4 COM.
    Ht1621,
    /// 32 SEG by 8 COM.
    Ht1622,
}

impl Family {
    /// How many SEG outputs there are, in both families.
    pub const SEGS: u8 = 32;

    /// How many COM outputs it has.
    pub const fn coms(self) -> u8 {
        match self {
            Self::Ht1621 => 4,
            Self::Ht1622 => 8,
        }
    }

    /// How many RAM addresses it has. Each holds one nibble.
    pub const fn nibbles(self) -> u8 {
        Self::SEGS * (self.coms() / 4)
    }
}

impl fmt::Display for Family {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Ht1621 => "1621",
            Self::Ht1622 => "1622",
        })
    }
}

/// One maker's chip, with its own datasheet.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Part {
    /// Holtek HT1621, revision 3.21 of its sheet.
    #[default]
    Ht1621,
    /// MSKSEMI HT1621.
    MskHt1621,
    /// HGSEMI HG1621.
    Hg1621,
    /// HTC1621.
    Htc1621,
    /// Titan TM1621.
    Tm1621,
    /// Holtek HT1622, revision 2.70 of its sheet.
    Ht1622,
    /// HGSEMI HT1622B.
    Ht1622b,
    /// MSKSEMI MSHT1622.
    Msht1622,
}

/// How a sheet limits the serial clock.
#[derive(Clone, Copy)]
pub(crate) enum Speed {
    /// By the width of each phase.
    Standard,
    /// By the frequency alone.
    Fast,
}

/// What one part's datasheet says.
pub(crate) struct Sheet {
    name: &'static str,
    family: Family,
    pub speed: Speed,
    /// CS high, data set-up, data hold, CS set-up and CS hold, in ns. A 0 means that the sheet
    /// gives no limit.
    pub minimums: [u64; 5],
}

impl Part {
    /// Every part.
    pub const ALL: &[Self] = &[
        Self::Ht1621,
        Self::MskHt1621,
        Self::Hg1621,
        Self::Htc1621,
        Self::Tm1621,
        Self::Ht1622,
        Self::Ht1622b,
        Self::Msht1622,
    ];

    #[rustfmt::skip]
    pub(crate) const fn sheet(self) -> Sheet {
        use {Family::*, Speed::*};
        let (name, family, speed, minimums) = match self {
            Self::Ht1621    => ("ht1621",     Ht1621, Standard, [ 250,  60, 250, 500, 250]),
            Self::MskHt1621 => ("msk-ht1621", Ht1621, Standard, [ 250, 120, 120, 100, 100]),
            Self::Hg1621    => ("hg1621",     Ht1621, Standard, [ 250, 120, 120, 100, 100]),
            Self::Htc1621   => ("htc1621",    Ht1621, Fast,     [4000,   0,   0,   0,   0]),
            Self::Tm1621    => ("tm1621",     Ht1621, Fast,     [4000,   0,   0,   0,   0]),
            Self::Ht1622    => ("ht1622",     Ht1622, Standard, [ 500,  60, 500, 500, 700]),
            Self::Ht1622b   => ("ht1622b",    Ht1622, Standard, [ 250, 120, 120, 100, 100]),
            // Its sheet has no AC table: this is the stricter of the two rows above.
            Self::Msht1622  => ("msht1622",   Ht1622, Standard, [ 500, 120, 500, 500, 700]),
        };
        Sheet { name, family, speed, minimums }
    }

    /// The name that the command line and panel files use.
    pub const fn name(self) -> &'static str {
        self.sheet().name
    }

    /// Its command set and RAM map.
    pub const fn family(self) -> Family {
        self.sheet().family
    }
}

impl fmt::Display for Part {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// The error for a name that is neither a [`Part`] nor an [`Alias`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub struct UnknownPart(String);

impl fmt::Display for UnknownPart {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = &self.0;
        let names = part_names();
        match why_unsupported(name) {
            Some(why) => write!(f, "{name:?} is not supported: {why}. Those are {names}"),
            None => write!(f, "unknown part {name:?}; use one of {names}, whichever is nearest"),
        }
    }
}

fn part_names() -> String {
    Part::ALL.iter().map(|part| part.name()).collect::<alloc::vec::Vec<_>>().join(", ")
}

impl FromStr for Part {
    type Err = UnknownPart;

    /// Takes a part's name or an [`Alias`], in any letter case.
    fn from_str(name: &str) -> Result<Self, UnknownPart> {
        let found = Self::ALL.iter().find(|part| part.name().eq_ignore_ascii_case(name.trim()));
        let nearest = || Alias::named(name).map(|alias| alias.part);
        found.copied().or_else(nearest).ok_or_else(|| UnknownPart(name.into()))
    }
}

/// The chip's supply voltage. A datasheet has one column of timing limits for each.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Supply {
    /// 3 V. It also stands for 3.3 V.
    #[default]
    V3,
    /// 5 V.
    V5,
}

impl Supply {
    /// Both supplies.
    pub const ALL: [Self; 2] = [Self::V3, Self::V5];

    /// The voltage: 3 or 5.
    pub const fn volts(self) -> u8 {
        self.pick(3, 5)
    }

    pub(crate) const fn pick<T: Copy>(self, at_3v: T, at_5v: T) -> T {
        match self {
            Self::V3 => at_3v,
            Self::V5 => at_5v,
        }
    }
}

impl fmt::Display for Supply {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} V", self.volts())
    }
}

/// The error for a voltage that the datasheets have no column for.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the datasheets give no timing for a supply of {0:?}; use 3 (also for 3.3 V) or 5")]
pub struct UnknownSupply(String);

impl FromStr for Supply {
    type Err = UnknownSupply;

    fn from_str(volts: &str) -> Result<Self, UnknownSupply> {
        match volts.trim().trim_end_matches(['v', 'V']).trim_end() {
            "3" | "3.0" | "3.3" | "3,3" => Ok(Self::V3),
            "5" | "5.0" => Ok(Self::V5),
            _ => Err(UnknownSupply(volts.into())),
        }
    }
}
