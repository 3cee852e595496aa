//! Recognises the pins by their usual names.

use std::collections::HashMap;

use crate::channels::Channel;
use crate::pins::BusPin;

/// Three lists for each pin, from the surest: its name in the datasheet, names borrowed from SPI
/// and from other drivers, and names that just as often mean something else.
const NAMES: [[&[&str]; 3]; 4] = [
    [&["cs"], &["ss", "ssel", "ce", "stb", "chipselect"], &["enable", "select"]],
    [&["wr"], &["sck", "sclk", "wclk", "wrclk"], &["clk", "clock", "scl", "write"]],
    [&["data"], &["dat", "da", "dio", "sdio", "mosi", "copi"], &["sda", "din", "sdi"]],
    [&["rd"], &["rclk", "rdclk"], &["read"]],
];
/// Words that give only a polarity or a direction, as in `cs_n` and `o_cs`.
const MARKS: [&str; 9] = ["n", "b", "l", "bar", "i", "o", "io", "pin", "pad"];

/// What a name such as `lcd_cs_n` says about its channel.
struct PinName {
    pin: BusPin,
    /// Which of the pin's three lists in [`NAMES`] has the name. Lower is surer.
    doubt: u8,
    /// The words before the pin's name, such as `lcd`. They tell one bus from another.
    prefix: String,
}

impl PinName {
    fn parse(name: &str) -> Option<Self> {
        // These two characters draw a bar over the letter before them.
        let name = name.to_lowercase().replace(['\u{304}', '\u{305}'], "");
        let mut words: Vec<_> = words(&name).filter(|word| !MARKS.contains(word)).collect();
        let last = words.pop()?;
        let stems = [Some(last), last.strip_prefix('n'), last.strip_suffix(['n', 'b'])];
        BusPin::ALL.into_iter().find_map(|pin| {
            let fits = |names: &&[&str]| stems.iter().flatten().any(|stem| names.contains(stem));
            let doubt = NAMES[pin as usize].iter().position(fits)? as u8;
            Some(Self { pin, doubt, prefix: words.join("_") })
        })
    }
}

fn words(name: &str) -> impl Iterator<Item = &str> {
    name.split(|character: char| !character.is_alphanumeric()).filter(|word| !word.is_empty())
}

/// Whether a name is one of a pin's, but not the one in the datasheet.
pub fn is_borrowed(name: &str) -> bool {
    PinName::parse(name).is_some_and(|name| name.doubt > 0)
}

/// Whether a name could be that of one chip select among several, such as `lcd_cs2_n` or `CSA`.
pub fn may_be_chip_select(name: &str) -> bool {
    let is_cs = |word: &str| word.len() <= 5 && word.trim_start_matches('n').starts_with("cs");
    words(&name.to_lowercase()).any(is_cs)
}

/// Whether a channel is called `data`, in the scope of `cs` and with the same prefix.
pub fn is_data_beside(channel: Channel, cs: Channel) -> bool {
    let names = || PinName::parse(channel.name).zip(PinName::parse(cs.name));
    channel.scope == cs.scope
        && names().is_some_and(|(own, cs)| {
            own.pin == BusPin::Data && own.doubt == 0 && own.prefix == cs.prefix
        })
}

/// For each pin, the channels whose names fit it best.
///
/// A *group* is the channels that share a scope and a prefix. If any group has all of CS, WR and
/// DATA, only the best such groups count. The best is one that the user chose a channel from, then
/// one in a lane, then the one with the surest names, and then the outermost.
pub fn best_named<'a>(
    scalars: impl Iterator<Item = Channel<'a>>,
    is_chosen: impl Fn(Channel) -> bool,
) -> [Vec<Channel<'a>>; 4] {
    let named: Vec<_> = scalars.filter_map(|it| Some((it, PinName::parse(it.name)?))).collect();

    // For each group: whether the user chose from it, and the least doubt of each pin's names.
    let mut groups: HashMap<_, (bool, [Option<u8>; 4])> = HashMap::new();
    for (channel, name) in &named {
        let (has_choice, doubts) = groups.entry((channel.scope, &*name.prefix)).or_default();
        let doubt = &mut doubts[name.pin as usize];
        *doubt = Some(name.doubt.min(doubt.unwrap_or(u8::MAX)));
        *has_choice |= is_chosen(*channel);
    }
    let depth = |channel: &Channel| channel.scope.split_terminator('.').count();
    let group_rank = |(channel, name): &(Channel, PinName)| {
        let (has_choice, [cs, wr, data, _]) = groups[&(channel.scope, &*name.prefix)];
        Some((!has_choice, channel.lane.is_none(), cs? + wr? + data?, depth(channel)))
    };
    let best_group = named.iter().filter_map(group_rank).min();

    BusPin::ALL.map(|pin| {
        let fitting = named.iter().filter(|it| it.1.pin == pin && group_rank(it) == best_group);
        let rank = |(channel, name): &(Channel, PinName)| (name.doubt, depth(channel));
        let best = fitting.clone().map(rank).min();
        fitting.filter(|entry| Some(rank(entry)) == best).map(|entry| entry.0).collect()
    })
}
