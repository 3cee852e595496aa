//! Recognises the pins by their usual names.

use std::collections::HashMap;

use crate::pins::Pin;
use crate::source::Channel;

/// For each pin: its datasheet name, then names borrowed from SPI and from other drivers, then
/// names that as often mean something else.
const NAMES: [[&[&str]; 3]; 4] = [
    [&["cs"], &["ss", "ssel", "ce", "stb", "chipselect"], &["enable", "select"]],
    [&["wr"], &["sck", "sclk", "wclk", "wrclk"], &["clk", "clock", "scl", "write"]],
    [&["data"], &["dat", "da", "dio", "sdio", "mosi", "copi"], &["sda", "din", "sdi"]],
    [&["rd"], &["rclk", "rdclk"], &["read"]],
];
/// Last words that give only a polarity or a direction.
const MARKS: [&str; 9] = ["n", "b", "l", "bar", "i", "o", "io", "pin", "pad"];

/// What a name such as `lcd_cs_n` says.
struct Reading {
    pin: Pin,
    /// An index into the pin's lists of names: lower is surer.
    doubt: u8,
    /// The words before the pin's name, which tell one bus from another.
    prefix: String,
}

fn read(name: &str) -> Option<Reading> {
    let name = name.to_lowercase().replace(['\u{304}', '\u{305}'], "");
    let words = name.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    let mut words: Vec<_> = words.collect();
    while words.pop_if(|word| MARKS.contains(word)).is_some() {}
    let last = words.pop()?;
    words.retain(|word| !MARKS.contains(word));
    let stems = [Some(last), last.strip_prefix('n'), last.strip_suffix(['n', 'b'])];
    Pin::ALL.into_iter().find_map(|pin| {
        let fits = |names: &&[&str]| stems.iter().flatten().any(|stem| names.contains(stem));
        let doubt = NAMES[pin as usize].iter().position(fits)? as u8;
        Some(Reading { pin, doubt, prefix: words.join("_") })
    })
}

/// Whether a channel has a pin's name, but not the datasheet's.
pub fn is_borrowed(channel: &Channel) -> bool {
    read(&channel.name).is_some_and(|reading| reading.doubt > 0)
}

/// The lane whose scope a channel is in.
pub fn lane(channel: &Channel) -> Option<usize> {
    channel.scope.split('.').find_map(|scope| scope.strip_prefix("lane")?.parse().ok())
}

/// For each pin, the channels whose names fit it best.
///
/// Channels that share a scope and a prefix, and include CS, WR and DATA, are a bus. Where there
/// are buses, only the best count: one that the user chose from, then a lane's, then the surest
/// names, then the outermost.
pub fn candidates<'a>(
    channels: &[&'a Channel],
    is_chosen: impl Fn(&Channel) -> bool,
) -> [Vec<&'a Channel>; 4] {
    let scalars = channels.iter().filter(|channel| channel.index.is_none());
    let named: Vec<_> =
        scalars.filter_map(|&channel| Some((channel, read(&channel.name)?))).collect();

    let mut buses: HashMap<_, (bool, [Option<u8>; 4])> = HashMap::new();
    for (channel, reading) in &named {
        let (chosen, doubts) = buses.entry((&*channel.scope, &*reading.prefix)).or_default();
        let doubt = &mut doubts[reading.pin as usize];
        *doubt = Some(reading.doubt.min(doubt.unwrap_or(u8::MAX)));
        *chosen |= is_chosen(channel);
    }
    let depth = |channel: &Channel| channel.scope.split_terminator('.').count();
    let bus_rank = |(channel, reading): &(&Channel, Reading)| {
        let (chosen, [cs, wr, data, _]) = buses[&(&*channel.scope, &*reading.prefix)];
        Some((!chosen, lane(channel).is_none(), cs? + wr? + data?, depth(channel)))
    };
    let best_bus = named.iter().filter_map(bus_rank).min();

    Pin::ALL.map(|pin| {
        let fitting =
            named.iter().filter(|entry| entry.1.pin == pin && bus_rank(entry) == best_bus);
        let rank = |(channel, reading): &(&Channel, Reading)| (reading.doubt, depth(channel));
        let best = fitting.clone().map(rank).min();
        fitting.filter(|entry| Some(rank(entry)) == best).map(|entry| entry.0).collect()
    })
}
