//! A file's channels, as the user names them and as messages list them.

use std::collections::{BTreeSet, HashSet};

use crate::channels::{Channel, ChannelList};
use crate::error::CaptureError;

/// How many channels an error lists.
const MOST_LISTED: usize = 64;

/// Looks a file's channels up by name or lane, and gives each a name for messages.
pub struct Catalogue {
    channels: ChannelList,
    lanes: BTreeSet<usize>,
    has_one_scope: bool,
}

impl Catalogue {
    pub fn new(channels: ChannelList) -> Self {
        let lanes = channels.lanes().collect();
        Self { lanes, has_one_scope: channels.has_one_scope(), channels }
    }

    pub fn has_one_scope(&self) -> bool {
        self.has_one_scope
    }

    /// Fails unless the file has this lane. A file without lane scopes has only lane 0.
    pub fn require_lane(&self, lane: usize) -> Result<(), CaptureError> {
        if self.lanes.contains(&lane) || self.lanes.is_empty() && lane == 0 {
            return Ok(());
        }
        Err(CaptureError::NoSuchLane { lane, lanes: self.lanes.len().max(1) })
    }

    /// The channels of this lane, or of the first lane, together with the channels of no lane.
    pub fn in_lane(&self, lane: Option<usize>) -> impl Iterator<Item = Channel<'_>> {
        self.channels.iter().filter(self.lane_filter(lane))
    }

    /// Like [`in_lane`](Self::in_lane), without the elements of vectors.
    pub fn scalars_in_lane(&self, lane: Option<usize>) -> impl Iterator<Item = Channel<'_>> {
        self.channels.scalars().filter(self.lane_filter(lane))
    }

    fn lane_filter(&self, lane: Option<usize>) -> impl Fn(&Channel) -> bool + use<> {
        let lane = lane.or(self.lanes.first().copied());
        move |channel| channel.lane.is_none() || channel.lane == lane
    }

    /// The channel that the user means by a text such as `D0` or `~D0`, and whether to invert it.
    pub fn resolve(&self, choice: &str, lane: usize) -> Result<(Channel<'_>, bool), CaptureError> {
        // A channel's own name may begin with the mark too, as `~RD` does.
        match (self.called(choice, lane), choice.strip_prefix(['!', '~'])) {
            (Err(CaptureError::NoSuchChannel { .. }), Some(name)) => {
                Ok((self.called(name.trim_start(), lane)?, true))
            }
            (channel, _) => Ok((channel?, false)),
        }
    }

    /// The channel whose path is, or ends in, this name. A whole path is preferred to the end of a
    /// path, then the exact letter case, and then this lane.
    fn called(&self, name: &str, lane: usize) -> Result<Channel<'_>, CaptureError> {
        let lower = name.to_lowercase();
        let rank = |channel: Channel| {
            let path = channel.to_string();
            let lower_path = path.to_lowercase();
            let outer = lower_path.strip_suffix(&lower)?;
            let rank = (!outer.is_empty(), !path.ends_with(name), channel.lane != Some(lane));
            (outer.is_empty() || outer.ends_with('.')).then_some(rank)
        };
        // This quick test spares building the path of every bit in a large design.
        let may_match = |own_name: &str| {
            let own_name = own_name.to_lowercase();
            lower.contains(own_name.rsplit('.').next().unwrap_or_default())
        };
        let ranked = self.channels.with_name(may_match).filter_map(|it| Some((rank(it)?, it)));
        let ranked: Vec<_> = ranked.collect();
        let best = ranked.iter().map(|entry| entry.0).min();
        let best = ranked.iter().filter(|entry| Some(entry.0) == best).map(|entry| entry.1);
        match &distinct(best).collect::<Vec<_>>()[..] {
            [] => self.at_position(name).ok_or_else(|| CaptureError::NoSuchChannel {
                name: name.to_owned(),
                channels: self.listing(),
            }),
            [only] => Ok(*only),
            several => Err(CaptureError::UnclearPins {
                cause: format!("{} channels are called `{name}`", several.len()),
                channels: self.list(several.iter().copied(), several.len()),
            }),
        }
    }

    /// The channel that a text such as `@3` stands for.
    fn at_position(&self, text: &str) -> Option<Channel<'_>> {
        let position: usize = text.strip_prefix('@')?.parse().ok()?;
        self.channels.iter().nth(position.checked_sub(1)?)
    }

    /// A channel's name for messages. Its position is added if another wire has the same name.
    pub fn label(&self, channel: Channel) -> String {
        let name = if self.has_one_scope { channel.short_name() } else { channel.to_string() };
        let has_namesake = self.channels.with_name(|name| name == channel.name).any(|other| {
            (other.index, other.scope) == (channel.index, channel.scope)
                && other.wire != channel.wire
        });
        if has_namesake { format!("{name} (@{})", channel.position) } else { name }
    }

    /// The file's first channels, for an error message.
    pub fn listing(&self) -> Vec<String> {
        self.list(self.channels.iter(), self.channels.channel_count())
    }

    /// The labels of the first channels, and how many more there are out of `count`.
    fn list<'a>(&self, channels: impl Iterator<Item = Channel<'a>>, count: usize) -> Vec<String> {
        let labels = channels.take(MOST_LISTED).map(|channel| self.label(channel));
        let more = (count > MOST_LISTED).then(|| format!("and {} more", count - MOST_LISTED));
        labels.chain(more).collect()
    }

    /// The names for messages about the channels that are watched, in the order of their slots.
    pub fn names_of(&self, watched: &[Channel], unsettled_pins: String) -> SlotNames {
        let slots =
            watched.iter().map(|&channel| (self.label(channel), channel.position)).collect();
        SlotNames { slots, listing: self.listing(), unsettled_pins }
    }
}

/// The names that messages about the traffic need. It outlives the catalogue, which may be large.
pub struct SlotNames {
    /// The label of the channel in each slot, and its position in the file.
    slots: Vec<(String, usize)>,
    pub listing: Vec<String>,
    /// The pins that the traffic must decide, as text: `WR, DATA`.
    pub unsettled_pins: String,
}

impl SlotNames {
    pub fn label(&self, slot: usize) -> &str {
        &self.slots[slot].0
    }

    /// A way to choose this channel that a shell passes on unchanged: its name, or its position.
    pub fn shell_safe(&self, slot: usize) -> String {
        let (label, position) = &self.slots[slot];
        let is_plain = |it: char| it.is_ascii_alphanumeric() || "_.".contains(it);
        let is_safe = !label.is_empty() && label.chars().all(is_plain);
        if is_safe { label.clone() } else { format!("@{position}") }
    }

    /// The slots of CS, WR and DATA, written as a choice of pins.
    pub fn bus(&self, slots: [usize; 3]) -> String {
        let [cs, wr, data] = slots.map(|slot| self.label(slot));
        format!("cs={cs},wr={wr},data={data}")
    }

    /// The error that asks the user to choose the pins.
    pub fn unclear(&self, cause: String) -> CaptureError {
        CaptureError::UnclearPins { cause, channels: self.listing.clone() }
    }
}

/// The first channel of each wire.
pub fn distinct<'a>(
    channels: impl Iterator<Item = Channel<'a>>,
) -> impl Iterator<Item = Channel<'a>> {
    let mut seen = HashSet::new();
    channels.filter(move |channel| seen.insert(channel.wire))
}
