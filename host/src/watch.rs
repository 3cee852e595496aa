//! Follows another product's display, through a board that listens.
//!
//! The board keeps the RAM, and the host asks for a snapshot of it, a [`Picture`], every few
//! milliseconds. Each snapshot says how long the RAM has been as it is. An image is therefore
//! reported only once it is known to have lasted, by the same rule as in `ht162x check`.

use std::io;
use std::time::Duration;

use ht162x_panel::settle::{SettledValue, Settler};
use ht162x_spec::link::{Features, Picture, RamAge, Request};
use ht162x_spec::{Cycles, Ram};

use crate::{Error, Lcd, Transport};

/// The least time from one snapshot to the next.
const PERIOD: Duration = Duration::from_millis(4);
/// An image in the middle of a transaction is half a frame, unless it has lasted this long.
const LONG_TRANSACTION: Duration = Duration::from_millis(50);

/// Something that the chip held.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Image {
    /// When it began, from the start of the watch. Zero if it was there already.
    pub since: Duration,
    /// The addresses that the board has seen written.
    pub ram: Ram,
    /// SYS DIS was seen, and is in force.
    pub stopped: bool,
    /// LCD OFF was seen, and is in force.
    pub blanked: bool,
}

/// What the bus has done since the watch began.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Traffic {
    /// How many transactions have ended.
    pub transactions: u64,
    /// The shortest that WR was low within one, to a cycle of the board's clock.
    pub wr_low: Option<Duration>,
    /// The same for WR high.
    pub wr_high: Option<Duration>,
    /// CS has moved.
    pub cs_moved: bool,
    /// WR has moved.
    pub wr_moved: bool,
    /// A phase of CS or WR was too short for the board's clock, so images may be wrong.
    pub too_fast: bool,
    /// The board has ignored a very short pulse on CS or WR, which is usually ringing on the wire.
    pub ringing: bool,
    /// The start of the watch, or the last snapshot before which a transaction had ended.
    pub last_transaction: Duration,
    /// The board has seen a write to the chip's RAM.
    pub written: bool,
    /// The board has seen a write to an address that the chip lacks.
    pub past_ram: bool,
}

/// Says whether two images look the same to the user.
type Likeness<'a> = Box<dyn Fn(&Ram, &Ram) -> bool + 'a>;

/// The two commands that darken a glass: whether each is in force.
#[derive(Clone, Copy, Default, PartialEq)]
struct Switches {
    stopped: bool,
    blanked: bool,
}

impl Switches {
    /// `None` if neither is in force.
    fn of(picture: &Picture) -> Option<Self> {
        let Picture { stopped, blanked, .. } = *picture;
        (stopped || blanked).then_some(Self { stopped, blanked })
    }
}

/// When the RAM of a snapshot began. The snapshot was taken at some time between the request and
/// the reply, so that is known only within a range.
#[derive(Clone, Copy)]
struct RamStart {
    earliest: Duration,
    latest: Duration,
}

/// Follows the images that last, in constant memory.
pub struct Watch<'a> {
    alike: Option<Likeness<'a>>,
    began: Duration,
    /// The latest snapshot, and when it was asked for.
    latest: (Picture, Duration),
    /// Each key is the first of some images that are alike.
    settler: Settler<Ram, Ram, Switches>,
    /// The start of the latest snapshot's RAM, unless that snapshot was dropped.
    ram_start: Option<RamStart>,
    /// Two snapshots have differed in their switches.
    switches_move: bool,
    last_reported: Duration,
    restarts: u64,
    traffic: Traffic,
}

impl<'a> Watch<'a> {
    /// Begins to follow the images that last for `settle`.
    ///
    /// # Errors
    ///
    /// If the board was not built to listen, or does not answer.
    pub fn new<T: Transport>(lcd: &mut Lcd<T>, settle: Duration) -> Result<Self, Error> {
        lcd.link.require(Features::LISTEN)?;
        Ok(Self {
            alike: None,
            latest: (take_picture(lcd, true)?, Duration::ZERO),
            began: lcd.link.now(),
            settler: Settler::new(settle),
            ram_start: None,
            switches_move: false,
            last_reported: Duration::ZERO,
            restarts: lcd.restarts(),
            traffic: Traffic::default(),
        })
    }

    /// Lets an image count as lasting while each snapshot is `alike`. For example, a panel reads
    /// the same while a bit that it lacks is blinking.
    #[must_use]
    pub fn with_likeness(self, alike: impl Fn(&Ram, &Ram) -> bool + 'a) -> Self {
        Self { alike: Some(Box::new(alike)), ..self }
    }

    /// Takes the next snapshot, and returns the new images that have lasted.
    ///
    /// # Errors
    ///
    /// [`Error::Lost`] if the board does not answer. After [`Lcd::resume`], the watch carries on.
    pub fn step<T: Transport>(&mut self, lcd: &mut Lcd<T>) -> Result<Vec<Image>, Error> {
        let (before, asked_before) = self.latest;
        lcd.link.idle_until(self.began + asked_before + PERIOD)?;
        let asked = self.elapsed(lcd);
        let picture = take_picture(lcd, false)?;
        let answered = self.elapsed(lcd);
        self.latest = (picture, asked);
        // A board that was started again may have lost its counts.
        let same_board = std::mem::replace(&mut self.restarts, lcd.restarts()) == lcd.restarts();
        let ended = picture.transactions.wrapping_sub(before.transactions);
        self.count(&picture, if same_board { ended } else { 0 }, lcd.link.report.clock.0);
        if ended != 0 && same_board {
            self.traffic.last_transaction = asked;
        }

        let is_next = same_board && picture.number == before.number.wrapping_add(1);
        let previous = self.ram_start.take().filter(|_| is_next);
        let ram = self.ram_age(&before, &picture);
        // This snapshot says how long the previous one stayed true.
        let mut until = previous.map(|start| start.earliest + ram.lasted);
        if Switches::of(&before).is_some() {
            until = until.min(Some(asked_before.saturating_sub(before.age) + picture.lasted));
        }
        let outlived = until.and_then(|until| self.settler.settled(until));

        let is_whole = !ram.torn && (!picture.unfinished || ram.age >= LONG_TRANSACTION);
        let mut current = None;
        if is_whole && picture.ram != Ram::unknown(picture.ram.family()) {
            let start = previous.filter(|_| ram.unchanged).unwrap_or(RamStart {
                earliest: asked.saturating_sub(ram.age),
                latest: answered.saturating_sub(ram.age),
            });
            self.take_ram(picture.ram, start.earliest, previous.is_some(), ram.unchanged);
            self.take_switches(&picture, asked);
            // The board's count of the age stops after a few seconds, and ours goes on.
            let age = ram.age.max(asked.saturating_sub(start.latest));
            current = self.settler.settled(start.earliest + age);
            self.ram_start = Some(start);
        } else {
            self.settler.forget();
        }
        Ok(outlived.into_iter().chain(current).map(|held| self.image(held)).collect())
    }

    /// The age of the RAM alone. An older bitstream also counts a switch as a change. So once its
    /// switches have been seen to move, two snapshots with the same RAM are taken as one image.
    fn ram_age(&mut self, before: &Picture, picture: &Picture) -> RamAge {
        self.switches_move |= Switches::of(before) != Switches::of(picture);
        let Picture { age, lasted, torn, .. } = *picture;
        let unchanged = picture.unchanged || (self.switches_move && before.ram == picture.ram);
        picture.ram_age.unwrap_or(RamAge { age, lasted, torn, unchanged })
    }

    /// `follows` says that no snapshot was lost or dropped since the previous one.
    fn take_ram(&mut self, ram: Ram, since: Duration, follows: bool, unchanged: bool) {
        let is_alike = |first: &Ram| self.alike.as_ref().is_some_and(|alike| alike(first, &ram));
        let goes_on = self.settler.key().filter(|&first| follows && (unchanged || is_alike(first)));
        let reported = self.settler.reported_key().filter(|&first| is_alike(first));
        let key = goes_on.or(reported).copied().unwrap_or(ram);
        if goes_on.is_none() {
            self.settler.forget();
        }
        self.settler.set(since, key, ram);
    }

    fn take_switches(&mut self, picture: &Picture, asked: Duration) {
        let since = asked.saturating_sub(picture.age);
        if !picture.unchanged {
            // The glass may have been lit between the two snapshots.
            self.settler.set_dark(since, None);
        }
        self.settler.set_dark(since, Switches::of(picture));
    }

    /// Whether the chip still holds the image that was reported last.
    pub fn is_steady(&self) -> bool {
        self.settler.is_steady()
    }

    /// Ends the watch, and returns the last image if it is new. That image has not lasted the
    /// settle time, so it may be half a frame.
    pub fn finish(mut self) -> Option<Image> {
        self.settler.unsettled().map(|held| self.image(held))
    }

    /// What the bus has done so far.
    pub fn traffic(&self) -> Traffic {
        self.traffic
    }

    /// The time since the watch began, on the transport's clock.
    pub fn elapsed<T: Transport>(&self, lcd: &Lcd<T>) -> Duration {
        lcd.link.now() - self.began
    }

    fn image(&mut self, held: SettledValue<Ram, Ram, Switches>) -> Image {
        // Times that are worked out from different snapshots can disagree a little.
        self.last_reported = self.last_reported.max(held.since);
        let Switches { stopped, blanked } = held.dark.unwrap_or_default();
        Image { since: self.last_reported, ram: held.value, stopped, blanked }
    }

    fn count(&mut self, picture: &Picture, ended: u16, hertz: u32) {
        let shortest = |so_far: Option<Duration>, cycles: Option<Cycles>| {
            cycles
                .map(|cycles| Duration::from_secs(cycles.0) / hertz.max(1))
                .into_iter()
                .chain(so_far)
                .min()
        };
        let traffic = &mut self.traffic;
        traffic.transactions += u64::from(ended);
        traffic.wr_low = shortest(traffic.wr_low, picture.wr_low);
        traffic.wr_high = shortest(traffic.wr_high, picture.wr_high);
        let mut phases = picture.wr_low.iter().chain(&picture.wr_high);
        traffic.too_fast |= picture.cs_hurried || phases.any(|&cycles| cycles < Cycles(4));
        traffic.ringing |= picture.ringing;
        traffic.written |= picture.ram != Ram::unknown(picture.ram.family());
        traffic.past_ram |= picture.past_ram;
        traffic.cs_moved |= picture.cs_moved;
        traffic.wr_moved |= picture.wr_moved;
    }
}

impl Traffic {
    /// What to check, if no transaction has been seen.
    pub fn trouble(&self) -> Option<&'static str> {
        match (self.cs_moved, self.wr_moved) {
            (false, false) => Some(
                "neither CS nor WR has moved; check the ground and the wires, and that the product is on",
            ),
            (true, false) => Some("CS moves, but no clock is seen; check the wire on WR"),
            (false, true) => Some("WR moves, but no CS is seen; check the wire on CS"),
            _ if self.transactions == 0 => {
                Some("no transaction has ended; check that CS and WR are not swapped")
            }
            _ => None,
        }
    }
}

fn take_picture<T: Transport>(lcd: &mut Lcd<T>, afresh: bool) -> Result<Picture, Error> {
    let family = lcd.settings().chip.family();
    let reply = lcd.link.ask(Request::Picture { afresh, family })?;
    let short =
        || Error::Lost { confirmed: 0, cause: io::Error::other("its picture is too short") };
    Picture::decode(&reply.body, family).ok_or_else(short)
}
