//! A faster way to clock the same `update()` functions, for the virtual board.
//!
//! rust-hdl's `simulate` runs every block several times for each clock edge. [`Step`] latches the
//! registers directly, and leaves each block alone until an input changes or its own next change
//! is due. [`audit`](super::audit()) refuses a design for which that would be wrong, and tests
//! hold the two to identical waveforms.

use std::ops::BitXor;

use rust_hdl::prelude::*;

/// The number of a rising clock edge. The first is 1.
pub type Edge = u64;

/// Event-driven simulation of one field of a design: a signal, a register or a child block. The
/// design must have one clock, and must have been settled once by `simulate`.
pub trait Step {
    /// The first edge that will change this field if its inputs stay the same. An edge in the past
    /// means the next edge.
    fn due(&self) -> Edge {
        Edge::MAX
    }

    /// Applies the edge `now`. No earlier edge may be due. Returns true if the parent must run
    /// again.
    fn edge(&mut self, _now: Edge) -> bool {
        false
    }

    /// Reacts to what the parent drove after this edge. True if the parent must run again.
    fn settle(&mut self, _now: Edge) -> bool {
        false
    }

    /// For a register: the next edge will change it.
    fn is_pending(&self) -> bool {
        false
    }

    /// For a register: applies that edge, in place of [`edge`](Self::edge).
    fn latch(&mut self) {}

    /// For an input: takes the driven value. True if it is new.
    fn take(&mut self) -> bool {
        false
    }

    /// For an output: publishes the value. True if it is new.
    fn give(&mut self) -> bool {
        false
    }
}

/// Implements [`Step`] for a block, from its fields.
#[doc(hidden)]
#[macro_export]
macro_rules! step_through {
    ($name:ident $(<$n:ident>)?: $($field:ident)*) => {
        impl$(<const $n: usize>)? $name$(<$n>)? {
            /// Runs the logic until it is steady. True if an output changed.
            fn run(&mut self, now: Edge) -> bool {
                loop {
                    self.update();
                    if !($(self.$field.settle(now))|*) {
                        self._latching = $(self.$field.is_pending())||*;
                        return $(self.$field.give())|*;
                    }
                }
            }

            #[inline]
            fn schedule(&mut self) {
                self._due = if self._latching { 0 } else { Edge::MAX$(.min(self.$field.due()))* };
            }
        }

        impl$(<const $n: usize>)? Step for $name$(<$n>)? {
            #[inline]
            fn due(&self) -> Edge {
                self._due
            }

            #[inline]
            fn edge(&mut self, now: Edge) -> bool {
                if now < self._due {
                    return false;
                }
                if self._latching {
                    $(self.$field.latch();)*
                }
                let changed = (self._latching $(| self.$field.edge(now))*) && self.run(now);
                self.schedule();
                changed
            }

            #[inline]
            fn settle(&mut self, now: Edge) -> bool {
                if !($(Step::take(&mut self.$field))|*) {
                    return false;
                }
                let changed = self.run(now);
                self.schedule();
                changed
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
    fn is_pending(&self) -> bool {
        self.q.next != self.d.next
    }

    #[inline]
    fn latch(&mut self) {
        self.q.next = self.d.next;
    }
}

impl<T: Synth + BitXor<Output = T>> Step for DFFWithInit<T> {
    #[inline]
    fn is_pending(&self) -> bool {
        self.dff.is_pending()
    }

    #[inline]
    fn latch(&mut self) {
        if self.is_pending() {
            self.dff.latch();
            self.update();
        }
    }

    #[inline]
    fn settle(&mut self, _now: Edge) -> bool {
        if self.d.take() {
            self.update();
        }
        false
    }
}

impl<T: Step> Step for Vec<T> {
    fn due(&self) -> Edge {
        self.iter().map(Step::due).min().unwrap_or(Edge::MAX)
    }

    fn edge(&mut self, now: Edge) -> bool {
        self.iter_mut().fold(false, |any, field| field.edge(now) | any)
    }

    fn is_pending(&self) -> bool {
        self.iter().any(Step::is_pending)
    }

    fn latch(&mut self) {
        self.iter_mut().for_each(Step::latch);
    }

    fn settle(&mut self, now: Edge) -> bool {
        self.iter_mut().fold(false, |any, field| field.settle(now) | any)
    }

    fn take(&mut self) -> bool {
        self.iter_mut().fold(false, |any, field| field.take() | any)
    }

    fn give(&mut self) -> bool {
        self.iter_mut().fold(false, |any, field| field.give() | any)
    }
}
