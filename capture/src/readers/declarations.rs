//! The scopes and variables that a VCD or FST file declares.

use crate::channels::{ChannelList, Indices, ScopeId};
use crate::error::{CaptureError, Place};
use crate::limit;

/// A wider vector is a number or a memory rather than a port, so its bits are not channels.
const WIDEST_PORT: u32 = 32;

/// Builds the list of channels from a simulator's declarations, within the limits on their size.
/// Every name that it is given must be safe to print.
#[derive(Default)]
pub struct Declarations {
    pub channels: ChannelList,
    /// The scopes that have been entered and not yet left, from the outermost.
    open_scopes: Vec<ScopeId>,
    name_bytes: usize,
}

impl Declarations {
    pub fn enter_scope(
        &mut self,
        name: &str,
        place: impl Fn() -> Place,
    ) -> Result<(), CaptureError> {
        limit::NESTING.check(self.open_scopes.len() + 1, &place)?;
        let outer = self.channels.scope_path(self.scope());
        let dot = if outer.is_empty() || name.is_empty() { "" } else { "." };
        let path = format!("{outer}{dot}{name}");
        self.count_name(&path, &place)?;
        self.open_scopes.push(self.channels.add_scope(&path));
        limit::SCOPES.check(self.channels.scope_count(), place)
    }

    pub fn leave_scope(&mut self) {
        self.open_scopes.pop();
    }

    /// Adds a channel for each bit of a variable that holds logic.
    pub fn add_variable(
        &mut self,
        name: &str,
        width: u32,
        signal: u32,
        place: impl Fn() -> Place,
    ) -> Result<(), CaptureError> {
        if !(1..=WIDEST_PORT).contains(&width) {
            return Ok(());
        }
        let name = name.replace(" [", "[");
        self.count_name(&name, &place)?;
        let (name, left, right) = split_range(&name).unwrap_or((&name, 0, 0));
        let indices = Indices { lowest_bit: right, step: if left < right { -1 } else { 1 } };
        let indices = (width > 1 || right != 0).then_some(indices);
        self.channels.add_variable(self.scope(), name, signal, 0..width as u8, indices);
        limit::SIGNALS.check(self.channels.variable_count(), place)
    }

    /// Counts a name that will be kept in memory against the limits.
    pub fn count_name(
        &mut self,
        name: &str,
        place: impl Fn() -> Place,
    ) -> Result<(), CaptureError> {
        self.name_bytes += name.len();
        limit::NAME.check(name.len(), &place)?;
        limit::ALL_NAMES.check(self.name_bytes, place)
    }

    fn scope(&self) -> ScopeId {
        self.open_scopes.last().copied().unwrap_or_default()
    }
}

/// Splits `port[7:0]` into `port`, 7 and 0.
fn split_range(name: &str) -> Option<(&str, i16, i16)> {
    let (name, range) = name.strip_suffix(']')?.rsplit_once('[')?;
    let (left, right) = range.split_once(':')?;
    Some((name, left.trim().parse().ok()?, right.trim().parse().ok()?))
}
