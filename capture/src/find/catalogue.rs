//! A file's channels, as the user names them and as messages list them.

use std::collections::{BTreeSet, HashSet};

use super::names::lane;
use crate::CaptureError;
use crate::source::Channel;

/// How many channels an error carries.
const LISTED: usize = 64;

pub struct Catalogue {
    channels: Vec<Channel>,
    lanes: BTreeSet<usize>,
    pub one_scope: bool,
}

impl Catalogue {
    pub fn new(channels: Vec<Channel>) -> Self {
        let one_scope = channels.windows(2).all(|pair| pair[0].scope == pair[1].scope);
        Self { lanes: channels.iter().filter_map(lane).collect(), one_scope, channels }
    }

    /// A file without lane scopes is one lane.
    pub fn require_lane(&self, lane: usize) -> Result<(), CaptureError> {
        if self.lanes.contains(&lane) || self.lanes.is_empty() && lane == 0 {
            return Ok(());
        }
        Err(CaptureError::NoSuchLane { lane, lanes: self.lanes.len().max(1) })
    }

    /// The channels of this lane, or of the first, and those of none.
    pub fn for_lane(&self, wanted: Option<usize>) -> Vec<&Channel> {
        let wanted = wanted.or(self.lanes.first().copied());
        self.channels.iter().filter(|it| lane(it).is_none() || lane(it) == wanted).collect()
    }

    /// The channel that the user means. A whole path beats the end of one, exact case beats any
    /// other, and this lane beats the rest.
    pub fn called(&self, name: &str, wanted: usize) -> Result<&Channel, CaptureError> {
        let lower = name.to_lowercase();
        let rank = |channel: &Channel| {
            let path = channel.to_string();
            let lower_path = path.to_lowercase();
            let outer = lower_path.strip_suffix(&lower)?;
            let rank = (!outer.is_empty(), !path.ends_with(name), lane(channel) != Some(wanted));
            (outer.is_empty() || outer.ends_with('.')).then_some(rank)
        };
        let Some(best) = self.channels.iter().filter_map(rank).min() else {
            let position = name.strip_prefix('@').and_then(|number| number.parse::<usize>().ok());
            let channel = position.and_then(|position| self.channels.get(position.checked_sub(1)?));
            return channel.ok_or_else(|| CaptureError::NoSuchChannel {
                name: name.to_owned(),
                channels: self.list(&self.channels),
            });
        };
        match &distinct(self.channels.iter().filter(|channel| rank(channel) == Some(best)))[..] {
            [only] => Ok(only),
            several => Err(CaptureError::UnclearPins {
                cause: format!("{} channels are called `{name}`", several.len()),
                channels: self.list(several.iter().copied()),
            }),
        }
    }

    /// Its name, with its position too where another channel has the same.
    pub fn label(&self, channel: &Channel) -> String {
        let name = if self.one_scope { channel.short() } else { channel.to_string() };
        let is_namesake = |it: &Channel| {
            (it.index, &it.name, &it.scope) == (channel.index, &channel.name, &channel.scope)
                && it.wire != channel.wire
        };
        match self.channels.iter().position(|it| std::ptr::eq(it, channel)) {
            Some(at) if self.channels.iter().any(is_namesake) => format!("{name} (@{})", at + 1),
            _ => name,
        }
    }

    pub fn unclear(&self, cause: String) -> CaptureError {
        CaptureError::UnclearPins { cause, channels: self.list(&self.channels) }
    }

    fn list<'a>(&self, channels: impl IntoIterator<Item = &'a Channel>) -> Vec<String> {
        let mut channels = channels.into_iter();
        let mut list: Vec<_> = channels.by_ref().take(LISTED).map(|it| self.label(it)).collect();
        match channels.count() {
            0 => {}
            more => list.push(format!("and {more} more")),
        }
        list
    }
}

/// The first channel of each wire.
pub fn distinct<'a>(channels: impl Iterator<Item = &'a Channel>) -> Vec<&'a Channel> {
    let mut seen = HashSet::new();
    channels.filter(|channel| seen.insert(channel.wire)).collect()
}
