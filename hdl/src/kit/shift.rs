use std::ops::{Shl, Shr};

use rust_hdl::prelude::*;

/// How far to shift, as in `sum >> BitsAlong(8)`: a shift by a plain number, and `get_bits`, are
/// simulated with big integers. rust-hdl takes any name that begins with `Bits` for a cast.
#[derive(Clone, Copy)]
pub struct BitsAlong(pub u32);

impl BitsAlong {
    /// The width of that cast.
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
