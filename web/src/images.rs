//! Collects the images for which the user can type what the glass showed.

use std::collections::HashSet;

use ht162x_check::change::{Change, News};
use ht162x_spec::Ram;
use serde_json::{Value, json};

/// Nobody types more readings than this.
const MOST_IMAGES: usize = 300;

/// The different images of a capture, in the order in which each first came.
#[derive(Default)]
pub struct Images {
    seen: HashSet<Ram>,
    pub listed: Vec<Value>,
    pub has_more: bool,
}

impl Images {
    pub fn add(&mut self, news: &News) {
        // Nobody can say what a dark glass showed.
        let News::Change(Change { time, ram, settled, dark: None, .. }) = news else { return };
        if self.seen.contains(ram) {
            return;
        }
        if self.listed.len() == MOST_IMAGES {
            self.has_more = true;
            return;
        }
        self.seen.insert(*ram);
        let note = format!("{}{}", time.stamp(), if *settled { "" } else { ", not settled" });
        self.listed.push(json!({ "hex": ram.to_string(), "note": note }));
    }
}
