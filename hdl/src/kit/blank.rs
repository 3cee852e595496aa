//! A substitute for `Default`, which blocks cannot derive because rust-hdl's constants lack it.

use std::any::type_name;
use std::ops::BitXor;

use rust_hdl::prelude::*;

/// Makes a value whose signals, registers and constants are all zero. A block's constructor sets
/// its constants and the children that need parameters, and takes its other fields from
/// `..Blank::blank()`.
pub trait Blank: Sized {
    /// The type is or contains a constant or a list. A blank value is then not the intended
    /// hardware, so it must be built with `new()`.
    const NEEDS_NEW: bool = false;

    /// A value with every constant 0, and every list empty.
    fn blank() -> Self;

    /// A blank value for a field of a blank parent. If the type needs `new()`, the value is marked
    /// as a placeholder.
    fn stand_in() -> Self {
        Self::blank()
    }
}

/// Derives [`Blank`] for a struct that does not use `hardware!`: a primitive, or a wrapper that is
/// never simulated.
#[doc(hidden)]
#[macro_export]
macro_rules! Blank {
    ($(#[$meta:meta])* $vis:vis struct $name:ident $(<$(const $n:ident: usize),+>)? {
        $($(#[$field_meta:meta])* $field_vis:vis $field:ident: $ty:ty),* $(,)?
    }) => {
        impl$(<$(const $n: usize),+>)? Blank for $name$(<$($n),+>)? {
            fn blank() -> Self {
                Self { $($field: Blank::stand_in()),* }
            }
        }
    };
}

/// Records whether a block was properly constructed or is a placeholder. rust-hdl connects every
/// design before using it, and connecting a placeholder panics.
pub enum Origin {
    /// The block came from its constructor, or needs none.
    Built,
    /// The block is a placeholder from its parent's `Blank`, although this type needs `new()`.
    StandIn(&'static str),
}

impl Origin {
    /// The origin of a `T` that is a field of a blank parent.
    pub fn stand_in_for<T: Blank>() -> Self {
        if T::NEEDS_NEW { Self::StandIn(type_name::<T>()) } else { Self::Built }
    }
}

impl Logic for Origin {
    fn update(&mut self) {}
}

impl Block for Origin {
    fn connect_all(&mut self) {
        if let Self::StandIn(name) = self {
            panic!("a {name} was left blank; have its parent's constructor call its new()");
        }
    }

    fn update_all(&mut self) {}

    fn has_changed(&self) -> bool {
        false
    }

    fn accept(&self, _name: &str, _probe: &mut dyn Probe) {}
}

impl<D: Direction, T: Synth> Blank for Signal<D, T> {
    fn blank() -> Self {
        Self::default()
    }
}

impl<T: Synth> Blank for Constant<T> {
    const NEEDS_NEW: bool = true;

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
    const NEEDS_NEW: bool = true;

    fn blank() -> Self {
        Self::new(T::default())
    }
}

impl Blank for u64 {
    fn blank() -> Self {
        0
    }
}

impl<T> Blank for Vec<T> {
    const NEEDS_NEW: bool = true;

    fn blank() -> Self {
        Self::new()
    }
}

/// A list of `count` blank fields.
pub fn blanks<T: Blank>(count: usize) -> Vec<T> {
    (0..count).map(|_| T::stand_in()).collect()
}
