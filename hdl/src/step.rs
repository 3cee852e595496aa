//! A faster way to clock the same `update()` functions, for the virtual board.
//!
//! rust-hdl's `simulate` runs every block several times for each clock edge. [`Step`] latches the
//! registers directly, runs only the blocks whose inputs or registers changed, and can jump over
//! cycles in which nothing but timers would count. A test holds the two to identical waveforms.

use std::ops::BitXor;

use rust_hdl::prelude::*;

/// What a clock edge did to a field, from the least.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Change {
    /// Nothing, and so will every edge until an input changes.
    None,
    /// A register changed, but no output.
    Inside,
    /// The parent must run again.
    Output,
}

/// A field of a single-clock design that has been settled once by `simulate`.
pub trait Step {
    /// Applies a rising clock edge.
    fn edge(&mut self) -> Change {
        Change::None
    }

    /// Reacts to what the parent drove. True if the parent must run again.
    fn settle(&mut self) -> bool {
        false
    }

    /// For an input: takes the driven value. True if it is new.
    fn take(&mut self) -> bool {
        false
    }

    /// For an output: publishes the value. True if it is new.
    fn give(&mut self) -> bool {
        false
    }

    /// For how many edges nothing but timers will change, if the inputs stay.
    fn idle(&self) -> u64 {
        u64::MAX
    }

    /// Stands for up to [`idle`](Self::idle) edges.
    fn skip(&mut self, _cycles: u64) {}
}

/// Derives [`Step`] for a block, from its fields.
///
/// The clock signal never moves here, so its `changed` flag is free. It marks a block that is
/// asleep: one that an edge left as it was, and whose inputs have not changed since.
#[doc(hidden)]
#[macro_export]
macro_rules! Step {
    ($(#[$meta:meta])* $vis:vis struct $name:ident $(<const $n:ident: usize>)? {
        $($(#[$field_meta:meta])* $field_vis:vis $field:ident: $ty:ty),* $(,)?
    }) => {
        impl$(<const $n: usize>)? $crate::step::Step for $name$(<$n>)? {
            $crate::Step!(@clock $($field)*);

            #[inline]
            fn idle(&self) -> u64 {
                let mut cycles = u64::MAX;
                if self.clock.changed {
                    return cycles;
                }
                $(cycles = cycles.min(self.$field.idle()); if cycles == 0 { return 0; })*
                cycles
            }

            #[inline]
            fn skip(&mut self, cycles: u64) {
                if !self.clock.changed {
                    $($crate::step::Step::skip(&mut self.$field, cycles);)*
                }
            }
        }
    };
    (@clock $($field:ident)*) => {
        #[inline]
        fn edge(&mut self) -> $crate::step::Change {
            use $crate::step::Change;
            if self.clock.changed {
                return Change::None;
            }
            let change = Change::None$(.max(self.$field.edge()))*;
            self.clock.changed = change == Change::None;
            if change == Change::Output && !$crate::Step!(@run self $($field)*) {
                return Change::Inside;
            }
            change
        }

        #[inline]
        fn settle(&mut self) -> bool {
            let asleep = self.clock.changed;
            let woken = $($crate::step::Step::take(&mut self.$field))|*;
            self.clock.changed = asleep && !woken;
            woken && $crate::Step!(@run self $($field)*)
        }
    };
    (@run $block:ident $($field:ident)*) => {
        loop {
            $block.update();
            if !($($block.$field.settle())|*) {
                break $($block.$field.give())|*;
            }
        }
    };
}

#[inline]
fn commit(signal: &mut impl Block) -> bool {
    signal.update_all();
    signal.has_changed()
}

impl<T: Synth> Step for Signal<In, T> {
    #[inline]
    fn take(&mut self) -> bool {
        commit(self)
    }
}

impl<T: Synth> Step for Signal<Out, T> {
    #[inline]
    fn give(&mut self) -> bool {
        commit(self)
    }
}

impl<T: Synth> Step for Signal<Local, T> {}

impl<T: Synth> Step for Constant<T> {}

impl<T: Synth> Step for DFF<T> {
    #[inline]
    fn edge(&mut self) -> Change {
        if self.q.next == self.d.next {
            return Change::None;
        }
        self.q.next = self.d.next;
        Change::Output
    }

    #[inline]
    fn idle(&self) -> u64 {
        if self.q.next == self.d.next { u64::MAX } else { 0 }
    }
}

impl<T: Synth + BitXor<Output = T>> Step for DFFWithInit<T> {
    Step!(@clock d q dff);

    fn idle(&self) -> u64 {
        self.dff.idle()
    }
}

/// For a RAM whose first word starts as 0, like its read register.
impl<T: Synth, const N: usize> Step for RAM<T, N> {
    #[inline]
    fn edge(&mut self) -> Change {
        if self.idle() > 0 {
            return Change::None;
        }
        let before = self.read_data.val();
        for level in [true, false] {
            self.read_clock.next = level.into();
            self.write_clock.next = level.into();
            self.update_all();
        }
        if self.read_data.val() == before { Change::Inside } else { Change::Output }
    }

    #[inline]
    fn idle(&self) -> u64 {
        let written = self.write_enable.next || self.write_enable.val();
        if written || self.read_address.next != self.read_address.val() { 0 } else { u64::MAX }
    }
}

impl<T: Step> Step for Vec<T> {
    fn edge(&mut self) -> Change {
        self.iter_mut().fold(Change::None, |change, field| change.max(field.edge()))
    }

    fn settle(&mut self) -> bool {
        self.iter_mut().fold(false, |any, field| field.settle() | any)
    }

    fn take(&mut self) -> bool {
        self.iter_mut().fold(false, |any, field| field.take() | any)
    }

    fn give(&mut self) -> bool {
        self.iter_mut().fold(false, |any, field| field.give() | any)
    }

    fn idle(&self) -> u64 {
        self.iter().map(Step::idle).min().unwrap_or(u64::MAX)
    }

    fn skip(&mut self, cycles: u64) {
        self.iter_mut().for_each(|field| field.skip(cycles));
    }
}
