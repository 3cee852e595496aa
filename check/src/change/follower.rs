//! Turns a sequence of RAM images into news of those that last.

use ht162x_panel::panel::Panel;
use ht162x_panel::settle::{SettledValue, Settler};
use ht162x_spec::{Family, Ram};

use super::image::Change;
use super::news::News;
use super::reading::{Reading, Readings};
use crate::Time;
use crate::chip::Dark;

/// Takes RAM images in the order of their times, and reports those that last the settle time.
///
/// The same image is not reported twice in a row. A dark spell that is shorter than the settle time
/// is ignored, so a product may switch its LCD off while it writes.
pub struct Follower<'a> {
    panel: Option<&'a Panel>,
    /// The key is the RAM, and the value is the part of it that is scanned.
    images: Settler<Ram, Ram, ()>,
    readings: Option<Readings<'a>>,
    dark: Option<Dark>,
    reports_dark_changes: bool,
    last_image: Option<Ram>,
    last_transaction: Time,
    heartbeat: Option<Heartbeat>,
}

/// The schedule of heartbeats, and the lines that they repeat.
struct Heartbeat {
    period: Time,
    next: Time,
    change: News,
    reading: Option<News>,
}

impl<'a> Follower<'a> {
    /// A follower that leaves out whatever lasts less than `settle`.
    pub fn new(panel: Option<&'a Panel>, settle: Time) -> Self {
        Self {
            panel,
            images: Settler::new(settle.into()),
            readings: panel.map(|panel| Readings::new(panel, settle)),
            dark: None,
            reports_dark_changes: false,
            last_image: None,
            last_transaction: Time::ZERO,
            heartbeat: None,
        }
    }

    /// Also gives a [`Change`] when the glass goes dark or lit, although the RAM is the same.
    #[must_use]
    pub fn with_dark_changes(self) -> Self {
        Self { reports_dark_changes: true, ..self }
    }

    /// With a `period`, schedules a [`heartbeat`](Self::heartbeat) that often, with the time since the
    /// last transaction. In every other line that time is 0.
    #[must_use]
    pub fn with_heartbeat(self, period: Option<Time>, family: Family) -> Self {
        let Some(period) = period.filter(|&period| period > Time::ZERO) else { return self };
        // Until something is written, the present line is that nothing is known.
        let ram = Ram::unknown(family);
        let change = News::Change(Change::new(Time::ZERO, ram, self.panel.map(|it| it.read(&ram))));
        let reading =
            self.panel.map(|it| News::Reading(Reading::new(Time::ZERO, it.read(&ram), ram)));
        Self { heartbeat: Some(Heartbeat { period, next: period, change, reading }), ..self }
    }

    /// Takes the RAM as it is from `now`, on a glass that is taken to be on. Returns what has
    /// settled by then. An image in which nothing is written is ignored.
    pub fn push(&mut self, now: Time, ram: Ram) -> Vec<News> {
        self.push_glass(now, ram, ram, None)
    }

    /// Like [`push`](Self::push), for a chip whose settings are known. `scanned` is the RAM without
    /// the COM outputs that are not in use.
    pub fn push_glass(
        &mut self,
        now: Time,
        ram: Ram,
        scanned: Ram,
        dark: Option<Dark>,
    ) -> Vec<News> {
        let mut news = self.settled(now);
        self.note_transaction(now);
        self.dark = dark;
        if self.reports_dark_changes {
            self.images.set_dark(now.into(), dark.map(drop));
        }
        if ram != Ram::unknown(ram.family()) {
            self.images.set(now.into(), ram, scanned);
        }
        if let Some(readings) = &mut self.readings {
            readings.see(now, scanned, dark);
        }
        // With no settle time, the new image is news at once.
        news.extend(self.settled(now));
        news
    }

    /// Takes the time of a transaction that brought no new image.
    pub fn note_transaction(&mut self, time: Time) {
        self.last_transaction = self.last_transaction.max(time);
    }

    /// Returns what has settled, if nothing changes until `now`.
    pub fn settled(&mut self, now: Time) -> Vec<News> {
        let image = self.images.settled(now.into());
        let reading = self.readings.as_mut().and_then(|readings| readings.settled(now).cloned());
        self.report(image, reading, true)
    }

    /// Returns the last image of a recording if it is new, marked as not settled. Call
    /// [`settled`](Self::settled) with the end of the recording first.
    pub fn unsettled(&mut self) -> Vec<News> {
        let image = self.images.unsettled();
        let reading = self.readings.as_mut().and_then(Readings::unsettled);
        self.report(image, reading, false)
    }

    /// Whether the RAM still holds the image that was reported last.
    pub fn is_steady(&self) -> bool {
        self.images.is_steady()
    }

    /// Whether the panel still shows the reading that was reported last.
    pub(crate) fn is_reading_steady(&self) -> bool {
        self.readings.as_ref().is_none_or(Readings::is_steady)
    }

    /// When the next heartbeat is due. It is [`Time::MAX`] if there are none.
    pub fn next_heartbeat(&self) -> Time {
        self.heartbeat.as_ref().map_or(Time::MAX, |heartbeat| heartbeat.next)
    }

    /// Repeats the last lines for the heartbeat that is due, and schedules the next. A line that
    /// the display has left since is marked as not settled.
    pub fn heartbeat(&mut self) -> Vec<News> {
        let steady = [self.is_steady(), self.is_reading_steady()];
        let Some(heartbeat) = &mut self.heartbeat else { return Vec::new() };
        let lines = [heartbeat.change.clone()].into_iter().chain(heartbeat.reading.clone());
        let mut lines: Vec<News> = lines.collect();
        for (line, is_steady) in lines.iter_mut().zip(steady) {
            line.set_silence(heartbeat.next - self.last_transaction, true);
            if !is_steady {
                line.mark_unsettled();
            }
        }
        heartbeat.next = heartbeat.next + heartbeat.period;
        lines
    }

    fn report(
        &mut self,
        image: Option<SettledValue<Ram, Ram, ()>>,
        reading: Option<Reading>,
        settled: bool,
    ) -> Vec<News> {
        let change = image.map(|held| {
            let shown = self.panel.map(|panel| panel.read(&held.value));
            let before = self.last_image.replace(held.key);
            Change { before, dark: self.dark, ..Change::new(held.since.into(), held.key, shown) }
        });
        let lines = change.map(News::Change).into_iter().chain(reading.map(News::Reading));
        let mut lines: Vec<News> = lines.collect();
        for line in &mut lines {
            if !settled {
                line.mark_unsettled();
            }
            let Some(heartbeat) = &mut self.heartbeat else { continue };
            line.set_silence(Time::ZERO, false);
            match line {
                News::Change(_) => heartbeat.change = line.clone(),
                News::Reading(_) => heartbeat.reading = Some(line.clone()),
            }
        }
        lines
    }
}
