use std::ops::{Shl, Shr};

use rust_hdl::prelude::*;

/// A shift distance in bits, as in `sum >> BitsAlong(8)`. rust-hdl simulates a shift by a plain
/// number, and `get_bits`, with slow big integers; this type avoids them. Its name begins with
/// `Bits` so that rust-hdl prints it as a cast.
#[derive(Clone, Copy)]
pub struct BitsAlong(pub u32);

impl BitsAlong {
    /// The width of the cast that rust-hdl prints.
    pub fn bits(self) -> usize {
        5
    }
}

impl<const N: usize> Shr<BitsAlong> for Bits<N> {
    type Output = Self;

    #[inline]
    fn shr(self, BitsAlong(places): BitsAlong) -> Self {
        bits(self.to_u64() >> places)
    }
}

impl<const N: usize> Shl<BitsAlong> for Bits<N> {
    type Output = Self;

    #[inline]
    fn shl(self, BitsAlong(places): BitsAlong) -> Self {
        bits(self.to_u64() << places & Self::mask().to_u64())
    }
}
