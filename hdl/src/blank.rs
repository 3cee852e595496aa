//! What `Default` would be for a block, if rust-hdl's constants had one.

use std::ops::BitXor;

use rust_hdl::prelude::*;

use crate::step::Edge;

/// A field with every constant 0. A constructor names its constants, and takes the rest from here.
pub trait Blank {
    /// The field, with nothing set.
    fn blank() -> Self;
}

/// Derives [`Blank`] for a block, from its fields.
#[doc(hidden)]
#[macro_export]
macro_rules! Blank {
    ($(#[$meta:meta])* $vis:vis struct $name:ident $(<$(const $n:ident: usize),+>)? {
        $($(#[$field_meta:meta])* $field_vis:vis $field:ident: $ty:ty),* $(,)?
    }) => {
        impl$(<$(const $n: usize),+>)? $crate::blank::Blank for $name$(<$($n),+>)? {
            fn blank() -> Self {
                Self { $($field: $crate::blank::Blank::blank()),* }
            }
        }
    };
}

impl<D: Direction, T: Synth> Blank for Signal<D, T> {
    fn blank() -> Self {
        Self::default()
    }
}

impl<T: Synth> Blank for Constant<T> {
    fn blank() -> Self {
        Self::new(T::default())
    }
}

impl<T: Synth> Blank for DFF<T> {
    fn blank() -> Self {
        Self::default()
    }
}

impl<T: Synth + BitXor<Output = T>> Blank for DFFWithInit<T> {
    fn blank() -> Self {
        Self::new(T::default())
    }
}

impl<T: Synth, const N: usize> Blank for RAM<T, N> {
    fn blank() -> Self {
        Self::default()
    }
}

impl Blank for Edge {
    fn blank() -> Self {
        0
    }
}

impl<T> Blank for Vec<T> {
    fn blank() -> Self {
        Self::new()
    }
}

/// So many blank fields.
pub fn blanks<T: Blank>(count: usize) -> Vec<T> {
    (0..count).map(|_| T::blank()).collect()
}
