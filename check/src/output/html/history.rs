//! Draws what the glass showed over time, as a row of pictures.

use std::collections::VecDeque;

use ht162x_panel::{panel::Panel, picture};
use ht162x_spec::text::escape_markup;
use ht162x_spec::{Cell, Family, Ram};

use crate::change::News;

/// How many pictures are kept from the start of the recording. The same number are kept from its
/// end.
const KEPT: usize = 12;

/// The first few and the last few things that the display showed, for the page's row of pictures.
/// Those in between are only counted.
#[derive(Default)]
pub struct DisplayHistory {
    first: Vec<News>,
    last: VecDeque<News>,
    left_out: u64,
}

impl DisplayHistory {
    pub fn push(&mut self, news: News) {
        if self.first.len() < KEPT {
            return self.first.push(news);
        }
        if self.last.len() == KEPT {
            self.last.pop_front();
            self.left_out += 1;
        }
        self.last.push_back(news);
    }

    /// The page's section with the pictures. It is empty if there is no picture.
    pub fn section(&self, panel: Option<&Panel>) -> String {
        if self.first.is_empty() {
            return String::new();
        }
        let figure = |news: &News| figure(news, panel);
        let first: String = self.first.iter().map(figure).collect();
        let last: String = self.last.iter().map(figure).collect();
        let gap = match self.left_out {
            0 => String::new(),
            count => format!(
                "<p class=\"gap\">{count} more. A longer --settle leaves out those that are brief.</p>"
            ),
        };
        let title = if panel.is_some() { "Readings" } else { "RAM images" };
        format!(
            "<section><h2>{title}</h2><div class=\"strip\">\n{first}{gap}{last}</div></section>\n"
        )
    }
}

/// One picture of the glass or of the RAM, with its caption.
fn figure(news: &News, panel: Option<&Panel>) -> String {
    let (time, picture, caption) = match news {
        News::Reading(reading) => {
            let picture = glass(panel, &reading.image, None);
            (reading.time, picture, escape_markup(&reading.text))
        }
        News::Change(change) => {
            (change.time, glass(None, &change.ram, change.before), change.ram.to_string())
        }
    };
    let marks = news.marks();
    let class = if marks.dark.is_some() { " class=\"dark\"" } else { "" };
    let remarks = [
        (marks.dark.is_some(), ", dark"),
        (!marks.settled, ", not settled"),
        (marks.doubt.is_some(), ", not sure"),
    ];
    let remarks: String = remarks.iter().filter(|it| it.0).map(|it| it.1).collect();
    format!(
        "<figure{class}>{picture}<figcaption><code>{caption}</code>{}{remarks}</figcaption></figure>\n",
        time.stamp()
    )
}

/// Draws the RAM as SVG: on the panel if there is one, and otherwise as a grid with SEG across and
/// COM down. The grid highlights the bits that differ from `before`.
pub fn glass(panel: Option<&Panel>, ram: &Ram, before: Option<Ram>) -> String {
    if let Some(panel) = panel {
        return picture::svg(panel, ram);
    }
    let family = ram.family();
    let written = Cell::all(family).filter(|cell| ram.get(cell.address).is_some());
    let cells: String = written
        .map(|cell| {
            let lit = ram.is_lit(cell);
            let changed = before.is_some_and(|before| before.is_lit(cell) != lit);
            let class = [["off", "on"], ["cleared", "set"]][usize::from(changed)][usize::from(lit)];
            let x = 7 + 10 * u32::from(cell.seg(family));
            let y = 7 + 10 * cell.com(family);
            format!("<path class=\"{class}\" d=\"M{x} {y}h8v8h-8z\"/>")
        })
        .collect();
    let width = 12 + 10 * u32::from(Family::SEGS);
    let height = 12 + 10 * family.coms();
    format!("<svg class=\"grid\" role=\"img\" viewBox=\"0 0 {width} {height}\">{cells}</svg>")
}
