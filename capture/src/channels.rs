//! The channels that a file declares.

use std::fmt;
use std::ops::Range;

/// One recorded bit, as the file's reader identifies it. Several channels may name the same wire.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct WireId {
    /// The number of a simulator's signal, or of a CSV's column.
    pub signal: u32,
    /// Which bit of that signal it is, counted from the low end.
    pub bit: u8,
}

/// A name for a wire. Its text is already safe to print.
#[derive(Clone, Copy)]
pub struct Channel<'a> {
    /// The enclosing scopes, joined by dots.
    pub scope: &'a str,
    /// The N of an enclosing scope that is called `laneN`.
    pub lane: Option<usize>,
    pub name: &'a str,
    /// Its index, if it is an element of a vector.
    pub index: Option<i32>,
    /// Its place among the file's channels, counted from 1.
    pub position: usize,
    pub wire: WireId,
}

impl Channel<'_> {
    /// The name and the index, without the scopes.
    pub fn short_name(&self) -> String {
        self.index.map_or_else(|| self.name.to_owned(), |index| format!("{}[{index}]", self.name))
    }
}

impl fmt::Display for Channel<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let dot = if self.scope.is_empty() { "" } else { "." };
        write!(f, "{}{dot}{}", self.scope, self.short_name())
    }
}

/// Identifies one scope of a [`ChannelList`]. The default is the level outside every scope.
#[derive(Clone, Copy, Default)]
pub struct ScopeId(u32);

/// How the bits of a vector are numbered.
#[derive(Clone, Copy)]
pub struct Indices {
    /// The index of the lowest bit: 4 for `port[7:4]`.
    pub lowest_bit: i16,
    /// What each higher bit adds to the index: 1 for `port[7:4]`, and -1 for `port[4:7]`.
    pub step: i8,
}

/// All the channels of a file, in its order. A simulation may have millions, so a vector is stored
/// once, and all names share one string.
pub struct ChannelList {
    /// The whole path of each scope, and its lane.
    scopes: Vec<(Box<str>, Option<usize>)>,
    names: String,
    variables: Vec<Variable>,
}

/// A single channel, or a vector that has a channel for each bit.
struct Variable {
    scope: ScopeId,
    /// Where its name is in the list's `names`.
    name: Range<u32>,
    /// The signal, and its bits that are channels.
    signal: u32,
    bits: Range<u8>,
    indices: Option<Indices>,
    /// How many channels come before its first.
    channels_before: u32,
}

impl Default for ChannelList {
    fn default() -> Self {
        Self { scopes: vec![("".into(), None)], names: String::new(), variables: Vec::new() }
    }
}

impl ChannelList {
    /// Adds a scope, given by its whole path.
    pub fn add_scope(&mut self, path: &str) -> ScopeId {
        let lane = path.split('.').find_map(|scope| scope.strip_prefix("lane")?.parse().ok());
        self.scopes.push((path.into(), lane));
        ScopeId(self.scopes.len() as u32 - 1)
    }

    pub fn scope_count(&self) -> usize {
        self.scopes.len() - 1
    }

    pub fn scope_path(&self, scope: ScopeId) -> &str {
        &self.scopes[scope.0 as usize].0
    }

    /// Adds a single channel that is in no scope. The name must be safe to print.
    pub fn add(&mut self, name: &str, WireId { signal, bit }: WireId) {
        self.add_variable(ScopeId::default(), name, signal, bit..bit + 1, None);
    }

    /// Adds a channel for each of these bits of a signal. The name must be safe to print.
    pub fn add_variable(
        &mut self,
        scope: ScopeId,
        name: &str,
        signal: u32,
        bits: Range<u8>,
        indices: Option<Indices>,
    ) {
        let start = self.names.len() as u32;
        self.names.push_str(name);
        let name = start..self.names.len() as u32;
        let channels_before = self.channel_count() as u32;
        self.variables.push(Variable { scope, name, signal, bits, indices, channels_before });
    }

    /// How many channels and vectors there are, counting each vector once.
    pub fn variable_count(&self) -> usize {
        self.variables.len()
    }

    /// Whether all channels are in the same scope, so that a name needs no path.
    pub fn has_one_scope(&self) -> bool {
        let path = |variable: &Variable| self.scope_path(variable.scope);
        self.variables.windows(2).all(|pair| path(&pair[0]) == path(&pair[1]))
    }

    /// How many channels there are, counting each bit of a vector.
    pub fn channel_count(&self) -> usize {
        self.variables.last().map_or(0, |last| last.channels_before as usize + last.bits.len())
    }

    /// The lanes that have channels. A lane may be given many times.
    pub fn lanes(&self) -> impl Iterator<Item = usize> {
        self.variables.iter().filter_map(|variable| self.scopes[variable.scope.0 as usize].1)
    }

    pub fn iter(&self) -> impl Iterator<Item = Channel<'_>> {
        self.with_name(|_| true)
    }

    /// The channels that are not elements of a vector.
    pub fn scalars(&self) -> impl Iterator<Item = Channel<'_>> {
        let variables = self.variables.iter().filter(|variable| variable.indices.is_none());
        variables.flat_map(|variable| self.channels_of(variable))
    }

    /// The channels whose name, without its scopes and index, passes a test.
    pub fn with_name(&self, test: impl Fn(&str) -> bool) -> impl Iterator<Item = Channel<'_>> {
        let variables = self.variables.iter().filter(move |variable| test(self.name(variable)));
        variables.flat_map(|variable| self.channels_of(variable))
    }

    fn name(&self, variable: &Variable) -> &str {
        &self.names[variable.name.start as usize..variable.name.end as usize]
    }

    fn channels_of<'a>(&'a self, variable: &'a Variable) -> impl Iterator<Item = Channel<'a>> {
        let (scope, lane) = &self.scopes[variable.scope.0 as usize];
        let name = self.name(variable);
        variable.bits.clone().map(move |bit| Channel {
            scope,
            lane: *lane,
            name,
            index: variable.indices.map(|indices| {
                i32::from(indices.lowest_bit) + i32::from(indices.step) * i32::from(bit)
            }),
            position: variable.channels_before as usize
                + usize::from(bit - variable.bits.start)
                + 1,
            wire: WireId { signal: variable.signal, bit },
        })
    }
}
