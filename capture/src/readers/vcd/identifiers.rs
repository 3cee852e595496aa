//! The short codes by which a VCD's value changes refer to its signals.

use std::collections::HashMap;

/// Gives each identifier a signal number, counting from 0.
pub struct Identifiers {
    /// Indexed by an identifier of one or two characters, which most are.
    short: Vec<Option<u32>>,
    /// Identifiers of up to seven bytes, packed with their length so that they need no allocation.
    packed: HashMap<[u8; 8], u32>,
    long: HashMap<Box<[u8]>, u32>,
    count: u32,
}

impl Default for Identifiers {
    fn default() -> Self {
        Self { short: vec![None; 1 << 14], packed: HashMap::new(), long: HashMap::new(), count: 0 }
    }
}

impl Identifiers {
    pub fn count(&self) -> usize {
        self.count as usize
    }

    /// The signal of an identifier, if the header declared it.
    #[inline(always)]
    pub fn signal(&self, identifier: &[u8]) -> Option<u32> {
        match short_index(identifier) {
            Some(index) => self.short[index],
            None => match pack(identifier) {
                Some(packed) => self.packed.get(&packed).copied(),
                None => self.long.get(identifier).copied(),
            },
        }
    }

    /// The signal of an identifier, which is a new one unless the identifier was declared before.
    pub fn declare(&mut self, identifier: &[u8]) -> u32 {
        let signal = match (short_index(identifier), pack(identifier)) {
            (Some(index), _) => *self.short[index].get_or_insert(self.count),
            (None, Some(packed)) => *self.packed.entry(packed).or_insert(self.count),
            (None, None) => *self.long.entry(identifier.into()).or_insert(self.count),
        };
        self.count = self.count.max(signal + 1);
        signal
    }
}

#[inline]
fn short_index(identifier: &[u8]) -> Option<usize> {
    match *identifier {
        [only @ ..128] => Some(only.into()),
        [first @ ..128, second @ ..128] => Some(usize::from(second) << 7 | usize::from(first)),
        _ => None,
    }
}

fn pack(identifier: &[u8]) -> Option<[u8; 8]> {
    let mut packed = [identifier.len() as u8; 8];
    packed[1..].get_mut(..identifier.len())?.copy_from_slice(identifier);
    Some(packed)
}
