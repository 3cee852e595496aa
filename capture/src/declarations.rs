//! The scopes and variables of a simulator's dump, as channels.

use std::rc::Rc;

use super::source::{Channel, Wire};
use super::{CaptureError, Place, limit};

/// A wider vector is a number or a memory rather than a port, and offers no channels.
const WIDEST_PORT: u32 = 32;

/// All names must be safe to print.
#[derive(Default)]
pub struct Declarations {
    pub channels: Vec<Channel>,
    /// The whole path of each open scope.
    scopes: Vec<Rc<str>>,
    name_bytes: usize,
}

impl Declarations {
    pub fn enter(&mut self, name: &str, place: impl Fn() -> Place) -> Result<(), CaptureError> {
        limit::NESTING.check(self.scopes.len() + 1, &place)?;
        let outer = self.scopes.last().cloned().unwrap_or_default();
        let dot = if outer.is_empty() || name.is_empty() { "" } else { "." };
        let path = format!("{outer}{dot}{name}");
        self.count_name(&path, place)?;
        self.scopes.push(path.into());
        Ok(())
    }

    pub fn leave(&mut self) {
        self.scopes.pop();
    }

    /// Adds a channel for each bit of a variable that holds logic.
    pub fn variable(
        &mut self,
        name: &str,
        width: u32,
        signal: u32,
        place: impl Fn() -> Place,
    ) -> Result<(), CaptureError> {
        if width > WIDEST_PORT {
            return Ok(());
        }
        let name = name.replace(" [", "[");
        self.count_name(&name, &place)?;
        let (name, left, right) = split_range(&name).unwrap_or((&name, 0, 0));
        let (name, scope) = (Rc::from(name), self.scopes.last().cloned().unwrap_or_default());
        let step = if left < right { -1 } else { 1 };
        self.channels.extend((0..width as u8).map(|bit| Channel {
            scope: Rc::clone(&scope),
            name: Rc::clone(&name),
            index: (width > 1 || right != 0).then(|| i32::from(right) + step * i32::from(bit)),
            wire: Wire { signal, bit },
        }));
        limit::SIGNALS.check(self.channels.len(), place)
    }

    pub fn count_name(
        &mut self,
        name: &str,
        place: impl Fn() -> Place,
    ) -> Result<(), CaptureError> {
        self.name_bytes += name.len();
        limit::NAME.check(name.len(), &place)?;
        limit::ALL_NAMES.check(self.name_bytes, place)
    }
}

/// Splits `port[7:0]` into `port`, 7 and 0.
fn split_range(name: &str) -> Option<(&str, i16, i16)> {
    let (name, range) = name.strip_suffix(']')?.rsplit_once('[')?;
    let (left, right) = range.split_once(':')?;
    Some((name, left.trim().parse().ok()?, right.trim().parse().ok()?))
}
