//! The limits that keep a reader's memory and time bounded, whatever the file holds.

use crate::error::{CaptureError, Place};

pub const LINE: Limit = Limit::new(1 << 20, "bytes in a line");
pub const NAME: Limit = Limit::new(1 << 10, "bytes in a name");
pub const ALL_NAMES: Limit = Limit::new(128 << 20, "bytes of names");
pub const NESTING: Limit = Limit::new(64, "nested scopes");
pub const SCOPES: Limit = Limit::new(1_000_000, "scopes");
/// A vector counts as one signal.
pub const SIGNALS: Limit = Limit::new(5_000_000, "signals");
pub const COLUMNS: Limit = Limit::new(1024, "columns");
pub const CHANNELS: Limit = Limit::new(64, "channels");
pub const DIRECTORY: Limit = Limit::new(4 << 20, "bytes of zip directory");
pub const METADATA: Limit = Limit::new(64 << 10, "bytes of metadata");
pub const SETTINGS: Limit = Limit::new(4 << 20, "bytes of settings");
pub const BLOCK: Limit = Limit::new(256 << 20, "bytes unpacked from one block");
pub const UNPACKED: Limit = Limit::new(64 << 30, "unpacked bytes");
pub const IN_MEMORY: Limit = Limit::new(512 << 20, "bytes in memory");
/// The most that a `Time` can hold.
pub const DAYS: Limit = Limit::new(213, "days");

/// The largest amount of something that a file may have.
#[derive(Clone, Copy)]
pub struct Limit {
    pub most: u64,
    unit: &'static str,
}

impl Limit {
    const fn new(most: u64, unit: &'static str) -> Self {
        Self { most, unit }
    }

    /// Fails if the amount is over the limit. `place` is called only then.
    pub fn check(
        self,
        amount: impl TryInto<u64>,
        place: impl FnOnce() -> Place,
    ) -> Result<(), CaptureError> {
        match amount.try_into() {
            Ok(amount) if amount <= self.most => Ok(()),
            _ => Err(self.exceeded(place())),
        }
    }

    pub fn exceeded(self, place: Place) -> CaptureError {
        CaptureError::OverLimit { place, limit: self.most, unit: self.unit }
    }
}
