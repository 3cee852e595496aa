//! An image of the display RAM, and both families' maps of it.

use core::fmt;

use crate::Family;
use crate::bus::ADDRESSES;

/// One bit of RAM: the crossing of a SEG and a COM.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Cell {
    /// The nibble's address.
    pub address: u8,
    /// 0 to 3, for D0 to D3. D0 is first on the wire.
    pub bit: u8,
}

impl Cell {
    /// The cell at a crossing, if the family has that SEG and COM.
    pub fn at(seg: u8, com: u8, family: Family) -> Option<Self> {
        (seg < Family::SEGS && com < family.coms())
            .then(|| Self { address: seg * (family.coms() / 4) + com / 4, bit: com % 4 })
    }

    /// Every cell of a family, in the order of the wire.
    pub fn all(family: Family) -> impl Iterator<Item = Self> {
        (0..family.nibbles()).flat_map(|address| (0..4).map(move |bit| Self { address, bit }))
    }

    /// Its SEG output.
    pub const fn seg(self, family: Family) -> u8 {
        self.address / (family.coms() / 4)
    }

    /// Its COM output.
    pub const fn com(self, family: Family) -> u8 {
        self.address % (family.coms() / 4) * 4 + self.bit % 4
    }
}

impl fmt::Display for Cell {
    /// Writes `address.bit`, as panel files do.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}.{}", self.address, self.bit)
    }
}

/// One chip's display RAM. An address may be unknown, as all are at power-up.
///
/// It prints as HEX: a digit for each address from 0, worth D0 + 2 D1 + 4 D2 + 8 D3, or `-`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Ram {
    family: Family,
    nibbles: [Option<u8>; ADDRESSES],
}

impl Ram {
    /// RAM that was never written.
    pub const fn unknown(family: Family) -> Self {
        Self { family, nibbles: [None; ADDRESSES] }
    }

    /// Every segment dark.
    pub fn blank(family: Family) -> Self {
        Self::filled(family, 0)
    }

    /// The same nibble at every address.
    pub fn filled(family: Family, nibble: u8) -> Self {
        Self::from_fn(family, |_| nibble)
    }

    /// RAM that holds, at each address, the nibble that `nibble_at` returns for it.
    pub fn from_fn(family: Family, mut nibble_at: impl FnMut(u8) -> u8) -> Self {
        let mut ram = Self::unknown(family);
        (0..family.nibbles()).for_each(|address| ram.set(address, nibble_at(address)));
        ram
    }

    /// Reads HEX in either case, with any spaces and `0x` marks. Short input is padded with 0.
    ///
    /// # Errors
    ///
    /// If a character is no hex digit, or there are more digits than addresses.
    pub fn from_hex(hex: &str, family: Family) -> Result<Self, HexError> {
        let ram = Self::from_partial_hex(hex, family)?;
        if hex.contains('-') { Err(HexError::NotHex('-')) } else { Ok(ram) }
    }

    /// Like [`from_hex`](Self::from_hex), but it also takes `-` for an unknown address. It
    /// therefore reads whatever a `Ram` prints.
    ///
    /// # Errors
    ///
    /// If a character is neither `-` nor a hex digit, or there are more digits than addresses.
    pub fn from_partial_hex(hex: &str, family: Family) -> Result<Self, HexError> {
        let digits = hex.split_whitespace().flat_map(|word| {
            word.strip_prefix("0x").or(word.strip_prefix("0X")).unwrap_or(word).chars()
        });
        let mut ram = Self::blank(family);
        for (index, character) in digits.clone().enumerate() {
            let nibble = character.to_digit(16).map(|nibble| nibble as u8);
            if nibble.is_none() && character != '-' {
                return Err(HexError::NotHex(character));
            }
            if index >= family.nibbles().into() {
                return Err(HexError::TooLong { digits: digits.count(), family });
            }
            ram.nibbles[index] = nibble;
        }
        Ok(ram)
    }

    /// The chip family, which decides how many addresses there are.
    pub const fn family(&self) -> Family {
        self.family
    }

    /// The nibble at an address, unless it is unknown or past the RAM.
    #[inline]
    pub fn get(&self, address: u8) -> Option<u8> {
        *self.nibbles.get(usize::from(address))?
    }

    /// Stores the low four bits of `nibble`. An address past the RAM is dropped, as by the chip.
    #[inline]
    pub fn set(&mut self, address: u8, nibble: u8) {
        if address < self.family.nibbles() {
            self.nibbles[usize::from(address)] = Some(nibble & 0xf);
        }
    }

    /// Whether a cell is known to be 1.
    #[inline]
    pub fn is_lit(&self, cell: Cell) -> bool {
        self.get(cell.address).is_some_and(|nibble| nibble >> (cell.bit % 4) & 1 == 1)
    }

    /// Whether every bit is 1, as in a read with nothing driving DATA.
    pub fn is_all_ones(&self) -> bool {
        *self == Self::filled(self.family, 0xf)
    }

    /// Sets or clears one cell. The rest of an unknown nibble becomes 0.
    #[inline]
    pub fn light(&mut self, cell: Cell, lit: bool) {
        let bit = cell.bit % 4;
        let others = self.get(cell.address).unwrap_or(0) & !(1 << bit);
        self.set(cell.address, others | u8::from(lit) << bit);
    }
}

impl fmt::Display for Ram {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (0..self.family.nibbles()).try_for_each(|address| match self.get(address) {
            Some(nibble) => write!(f, "{nibble:x}"),
            None => f.write_str("-"),
        })
    }
}

impl fmt::Debug for Ram {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Ram({self})")
    }
}

/// Why text is not the HEX of a RAM image.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum HexError {
    /// A character is no hex digit.
    #[error("{0:?} is not a hex digit; give one digit, 0 to f, for each RAM address")]
    NotHex(char),
    /// There are more digits than addresses.
    #[error(
        "{digits} hex digits do not fit the {} addresses of a {family}; \
         shorten them, or choose the right part",
        family.nibbles()
    )]
    TooLong {
        /// The number of digits that were given.
        digits: usize,
        /// The family that they were meant for.
        family: Family,
    },
}
