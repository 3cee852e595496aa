//! The primitives and macros that blocks are built from. Each block's file imports all of them.
//! docs/architecture.md lists the rules that a block must keep.

mod audit;
mod blank;
mod divider;
mod memory;
mod shift;
mod step;
mod stopwatch;
mod timer;

pub use audit::audit;
pub use blank::{Blank, Origin, blanks};
pub use divider::Divider;
pub use macro_rules_attribute::{apply, macro_rules_derive};
pub use memory::Memory;
pub use rust_hdl::prelude::*;
pub use shift::BitsAlong;
pub use step::{Edge, Step};
pub use stopwatch::Stopwatch;
pub use timer::Timer;

pub use crate::config::{constant, delay, ones_up_to};
pub use crate::{Blank, hardware};

/// Turns a struct into a block. It derives rust-hdl's `LogicBlock`, [`Blank`] and [`Step`]. The
/// three fields that it adds do not appear in the Verilog.
#[doc(hidden)]
#[macro_export]
macro_rules! hardware {
    ($(#[$meta:meta])* $vis:vis struct $name:ident $(<const $n:ident: usize>)? {
        $($(#[$field_meta:meta])* $field_vis:vis $field:ident: $ty:ty),* $(,)?
    }) => {
        $(#[$meta])*
        #[derive(LogicBlock)]
        $vis struct $name$(<const $n: usize>)? {
            $($(#[$field_meta])* $field_vis $field: $ty,)*
            origin: Origin,
            _due: Edge,
            _latching: bool,
        }

        impl$(<const $n: usize>)? Blank for $name$(<$n>)? {
            const NEEDS_NEW: bool = $(<$ty>::NEEDS_NEW)||*;

            fn blank() -> Self {
                let origin = Origin::Built;
                Self { $($field: Blank::stand_in(),)* origin, _due: 0, _latching: true }
            }

            fn stand_in() -> Self {
                Self { origin: Origin::stand_in_for::<Self>(), ..Self::blank() }
            }
        }

        $crate::step_through!($name $(<$n>)?: $($field)*);
    };
}
