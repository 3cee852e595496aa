//! The datasheets' timing limits, and their conversion to clock cycles.

use core::{fmt, time::Duration};

use crate::bus::{ADDRESS_BITS, ID_BITS, NIBBLE_BITS};
use crate::part::{Family, Part, Speed, Supply};

/// A minimum time on the bus. Widths and periods count within one transaction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Rule {
    /// CS rise to the fall that starts a transaction.
    CsHigh,
    /// A change of DATA to the next WR rise.
    DataSetup,
    /// A WR rise to the next change of DATA.
    DataHold,
    /// CS fall to the first clock edge of either kind.
    CsSetup,
    /// The last clock edge of either kind to CS rise.
    CsHold,
    /// WR fall to rise.
    WrLow,
    /// WR rise to fall.
    WrHigh,
    /// RD fall to rise.
    RdLow,
    /// RD rise to fall.
    RdHigh,
    /// WR rise to rise.
    WrPeriod,
    /// RD rise to rise.
    RdPeriod,
}

impl Rule {
    /// Every rule, in the order of declaration.
    pub const ALL: &[Self] = &[
        Self::CsHigh,
        Self::DataSetup,
        Self::DataHold,
        Self::CsSetup,
        Self::CsHold,
        Self::WrLow,
        Self::WrHigh,
        Self::RdLow,
        Self::RdHigh,
        Self::WrPeriod,
        Self::RdPeriod,
    ];

    /// The name that reports use.
    pub const fn name(self) -> &'static str {
        match self {
            Self::CsHigh => "cs_high",
            Self::DataSetup => "data_setup",
            Self::DataHold => "data_hold",
            Self::CsSetup => "cs_setup",
            Self::CsHold => "cs_hold",
            Self::WrLow => "wr_low",
            Self::WrHigh => "wr_high",
            Self::RdLow => "rd_low",
            Self::RdHigh => "rd_high",
            Self::WrPeriod => "wr_period",
            Self::RdPeriod => "rd_period",
        }
    }

    /// The longest minimum time that any part sets for this rule.
    pub fn strictest(self) -> Duration {
        Chip::all().filter_map(|chip| chip.limit(self)).max().unwrap_or_default()
    }
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// A part at a supply: all that is needed to look a limit up.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Chip {
    /// The part whose datasheet applies.
    pub part: Part,
    /// The supply, which picks a column of that datasheet.
    pub supply: Supply,
}

impl Chip {
    /// This part at this supply.
    pub const fn new(part: Part, supply: Supply) -> Self {
        Self { part, supply }
    }

    /// Every part at each supply.
    pub fn all() -> impl Iterator<Item = Self> {
        Part::ALL.iter().flat_map(|&part| Supply::ALL.map(|supply| Self::new(part, supply)))
    }

    /// The part's family.
    pub const fn family(self) -> Family {
        self.part.family()
    }

    /// The rule's minimum time, or `None` if the datasheet gives none.
    pub fn limit(self, rule: Rule) -> Option<Duration> {
        let sheet = self.part.sheet();
        let [cs_high, data_setup, data_hold, cs_setup, cs_hold] = sheet.minimums;
        let ns = match (rule, sheet.speed) {
            (Rule::CsHigh, _) => cs_high,
            (Rule::DataSetup, _) => data_setup,
            (Rule::DataHold, _) => data_hold,
            (Rule::CsSetup, _) => cs_setup,
            (Rule::CsHold, _) => cs_hold,
            (Rule::WrLow | Rule::WrHigh, Speed::Standard) => self.supply.pick(3340, 1670),
            (Rule::RdLow | Rule::RdHigh, Speed::Standard) => self.supply.pick(6670, 3340),
            (Rule::WrPeriod | Rule::RdPeriod, Speed::Fast) => {
                1_000_000_000_u64.div_ceil(self.supply.pick(300_000, 500_000))
            }
            _ => 0,
        };
        (ns > 0).then(|| Duration::from_nanos(ns))
    }

    /// The least voltage that the inputs are sure to take as high, in millivolts.
    pub const fn input_high_millivolts(self) -> u16 {
        match self.part {
            Part::Htc1621 => self.supply.pick(2000, 3000),
            // The HG1621 and HT1622B sheets give these, and the rest are held to them.
            _ => self.supply.pick(2400, 4000),
        }
    }

    /// The shortest WR period.
    pub fn wr_period(self) -> Duration {
        self.period(Rule::WrPeriod, Rule::WrLow)
    }

    /// The shortest RD period.
    pub fn rd_period(self) -> Duration {
        self.period(Rule::RdPeriod, Rule::RdLow)
    }

    /// The shortest WR half-period that a master on this clock can keep.
    pub fn wr_half(self, clock: Hertz) -> Cycles {
        clock.at_least(self.wr_period() / 2).max(Cycles::SHORTEST_PHASE)
    }

    /// The shortest RD half-period that a master on this clock can keep.
    pub fn rd_half(self, clock: Hertz) -> Cycles {
        // DATA passes two registers, so it is taken two cycles before the period ends.
        let to_sample = Cycles(clock.at_least(self.data_valid()).0.div_ceil(2) + 1);
        clock.at_least(self.rd_period() / 2).max(to_sample)
    }

    fn period(self, whole: Rule, half: Rule) -> Duration {
        self.limit(whole).unwrap_or_else(|| 2 * self.limit(half).unwrap_or_default())
    }

    /// The longest that the chip's DATA takes to be valid after RD falls. A datasheet that limits
    /// pulse widths promises only that DATA can be latched when the shortest RD pulse ends.
    pub fn data_valid(self) -> Duration {
        let fast = Duration::from_nanos(self.supply.pick(2000, 1000));
        self.limit(Rule::RdLow).unwrap_or(fast)
    }

    /// The shortest time from one write of the whole RAM to the next. It is the time of the write's
    /// clocks, plus the part of the CS-high time that does not fit in a high phase of WR.
    pub fn frame_time(self) -> Duration {
        let clocks = ID_BITS + ADDRESS_BITS + NIBBLE_BITS * u32::from(self.family().nibbles());
        let cs_high = self.limit(Rule::CsHigh).unwrap_or_default();
        clocks * self.wr_period() + cs_high.saturating_sub(self.wr_period() / 2)
    }
}

impl fmt::Display for Chip {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} at {}", self.part, self.supply)
    }
}

/// The frequency of an FPGA's clock.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Hertz(pub u32);

/// A number of FPGA clock cycles.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Cycles(pub u64);

impl Cycles {
    /// The shortest time that the gateware can count.
    pub const SHORTEST_PHASE: Self = Self(2);
}

impl Hertz {
    /// The fewest cycles that last `time` or more, even if the clock runs 100 ppm fast.
    pub const fn at_least(self, time: Duration) -> Cycles {
        let scaled = time.as_nanos().saturating_mul(self.0 as u128 * 10_001);
        Cycles(scaled.div_ceil(1_000_000_000 * 10_000) as u64)
    }
}

impl fmt::Display for Hertz {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} MHz", f64::from(self.0) / 1e6)
    }
}
