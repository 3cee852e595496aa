//! The one rule for what has stayed on a glass long enough to be reported.
//!
//! Many drivers write digit by digit, so the RAM passes through images that nobody was meant to
//! see. Some also switch the LCD off while they write, or blink it. So:
//!
//! 1. A dark spell that is shorter than the settle time is ignored.
//! 2. A value is reported once it has been stable for the settle time, either lit or dark.
//! 3. The same value is not reported twice in a row, unless the glass went dark or lit between.

use std::time::Duration;

/// A value that the glass has held since some time.
#[derive(Clone, Debug)]
pub struct SettledValue<K, V, D> {
    /// When the value began, or when the glass went dark or lit, whichever is later.
    pub since: Duration,
    /// What decides whether two values are the same.
    pub key: K,
    /// The latest value with that key.
    pub value: V,
    /// Why the glass is dark, if it is.
    pub dark: Option<D>,
}

/// Applies the rule to values of type `V`, which are the same if their keys `K` are. `D` is a reason
/// for a dark glass.
///
/// Call [`settled`](Self::settled) with the time until which the present state is known to have
/// lasted, before passing on the next state.
pub struct Settler<K, V, D> {
    settle: Duration,
    /// The present value, and when its key began.
    current: Option<(Duration, K, V)>,
    /// The present dark spell, and when it began.
    dark: Option<(Duration, D)>,
    /// The end of the last dark spell that lasted the settle time.
    lit_since: Duration,
    reported: Option<(K, Option<D>)>,
}

impl<K: Clone + PartialEq, V: Clone, D: Copy + PartialEq> Settler<K, V, D> {
    /// A settler that has seen nothing, on a glass that is lit.
    pub fn new(settle: Duration) -> Self {
        Self { settle, current: None, dark: None, lit_since: Duration::ZERO, reported: None }
    }

    /// Takes the value that the glass holds from `since` on. The same key again is no change.
    pub fn set(&mut self, since: Duration, key: K, value: V) {
        let same = self.current.as_ref().filter(|(_, current, _)| *current == key);
        self.current = Some((same.map_or(since, |(since, ..)| *since), key, value));
    }

    /// Takes the reason why the glass is dark from `since` on, or `None` if it is lit.
    pub fn set_dark(&mut self, since: Duration, dark: Option<D>) {
        if self.dark.map(|(_, reason)| reason) == dark {
            return;
        }
        if self.dark.is_some_and(|(began, _)| since.saturating_sub(began) >= self.settle) {
            self.lit_since = since;
        }
        self.dark = dark.map(|reason| (since, reason));
    }

    /// Forgets the present value, because it has changed to one that was not seen.
    pub fn forget(&mut self) {
        self.current = None;
    }

    /// The key of the present value.
    pub fn key(&self) -> Option<&K> {
        self.current.as_ref().map(|(_, key, _)| key)
    }

    /// The key of the value that was reported last.
    pub fn reported_key(&self) -> Option<&K> {
        self.reported.as_ref().map(|(key, _)| key)
    }

    /// Whether the present value is the one that was reported last.
    pub fn is_steady(&self) -> bool {
        self.key() == self.reported_key()
    }

    /// Reports the present value if it is new, and has lasted the settle time by `now`.
    pub fn settled(&mut self, now: Duration) -> Option<SettledValue<K, V, D>> {
        let lasted = now.checked_sub(self.since()?)?;
        if lasted >= self.settle { self.unsettled() } else { None }
    }

    /// Reports the present value if it is new, however briefly it has lasted.
    pub fn unsettled(&mut self) -> Option<SettledValue<K, V, D>> {
        let (_, key, value) = self.current.as_ref()?;
        let dark = self.dark.map(|(_, reason)| reason);
        if self.reported.as_ref().is_some_and(|last| last.0 == *key && last.1 == dark) {
            return None;
        }
        self.reported = Some((key.clone(), dark));
        Some(SettledValue { since: self.since()?, key: key.clone(), value: value.clone(), dark })
    }

    fn since(&self) -> Option<Duration> {
        let switched = self.dark.map_or(self.lit_since, |(began, _)| began);
        self.current.as_ref().map(|(since, ..)| switched.max(*since))
    }
}
