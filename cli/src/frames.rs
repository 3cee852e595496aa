//! From lines to frames, for `show` and `stream`.

use std::io::Read;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use anyhow::{Result, bail};
use ht162x_host::stream::{Format, FrameError, scroll};
use ht162x_host::{Error, Settings};
use ht162x_panel::input::{InputError, Lines};
use ht162x_panel::panel::{Align, Panel};
use ht162x_spec::{ClockSource, Command, Ram};

use crate::options::{ChipOptions, StartOptions};

/// The panel that text is for, unless another is named.
const DEFAULT_PANEL: &str = "pdc6x1";

#[derive(clap::Args)]
pub struct FrameOptions {
    /// Where text goes on the panel [default: right]
    #[arg(long, value_name = "left|right")]
    align: Option<Align>,
    /// Round a number to the decimals that the glass can show
    #[arg(long)]
    round: bool,
    /// Change only this lane, counting from 0, and leave the others as they are
    #[arg(long, value_name = "N")]
    lane: Option<usize>,
    /// Read each frame back, and stop with status 1 if it differs; needs the RD pin
    #[arg(long)]
    pub verify: bool,
    #[command(flatten)]
    pub chip: ChipOptions,
    #[command(flatten)]
    start: StartOptions,
    /// The chip's system clock
    #[arg(long, value_name = "rc|xtal|ext", value_parser = oscillator, default_value = "rc")]
    oscillator: ClockSource,
}

fn oscillator(text: &str) -> Result<ClockSource> {
    match text.parse() {
        Ok(Command::Clock(source)) => Ok(source),
        _ => bail!("use rc, xtal or ext"),
    }
}

impl FrameOptions {
    /// The chip's settings, the panel to draw, and how to read frames.
    pub fn load(&self, hex: bool) -> Result<(Settings, Option<Panel>, FrameParser)> {
        if hex && (self.align.is_some() || self.round) {
            bail!("--align and --round are for text; leave them out with HEX");
        }
        let default = (!hex).then_some(DEFAULT_PANEL);
        let (chip, panel) = self.chip.with(self.chip.panel.as_deref().or(default))?;
        Command::Clock(self.oscillator).require(chip.part)?;
        let mut settings = self.start.settings(chip, panel.as_ref())?;
        settings.clock = self.oscillator;
        settings.lane = self.lane;
        let format = match &panel {
            Some(panel) if !hex => {
                Format::Text(panel.clone().with_coms(settings.coms), self.align.unwrap_or_default())
            }
            _ => Format::Hex(chip.family()),
        };
        Ok((settings, panel, FrameParser { format, round: self.round, lane: self.lane }))
    }
}

/// Turns lines of text or HEX into frames, as the frame options say.
pub struct FrameParser {
    format: Format,
    round: bool,
    lane: Option<usize>,
}

impl FrameParser {
    /// The frame that a line describes, for a board with so many lanes.
    pub fn frame(&self, line: &str, lanes: usize) -> Result<Vec<Ram>, FrameError> {
        self.format.parse(&self.prepare(line)?, lanes)
    }

    /// The frames that move a line of text through the glass.
    pub fn scroll(&self, line: &str) -> Result<Vec<Vec<Ram>>> {
        let Format::Text(panel, _) = &self.format else { bail!("only text scrolls; give some") };
        Ok(scroll(panel, &self.prepare(line)?)?)
    }

    /// Parses each line of `source` into a frame. `empty` counts the empty lines since the last
    /// line that was shown.
    pub fn frames(
        self,
        source: impl Read + Send + 'static,
        lanes: usize,
        empty: Arc<AtomicU64>,
    ) -> impl Iterator<Item = Result<Vec<Ram>, FrameError>> + Send {
        let mut unreadable = false;
        Lines::new(source).zip(1..).map_while(move |(text, line)| {
            // There is no next line to go on with.
            if std::mem::replace(&mut unreadable, matches!(text, Err(InputError::Read(_)))) {
                return None;
            }
            let is_empty = text.as_ref().is_ok_and(|text| text.trim().is_empty());
            let frame = text.map_err(FrameError::from).and_then(|text| self.frame(&text, lanes));
            if is_empty {
                empty.fetch_add(1, Ordering::Relaxed);
            } else if frame.is_ok() {
                empty.store(0, Ordering::Relaxed);
            }
            Some(frame.map_err(|cause| FrameError::Line { line, cause: cause.into() }))
        })
    }

    fn prepare(&self, line: &str) -> Result<String, Error> {
        let given = line.trim_end().split('\t').count();
        match (&self.format, self.lane) {
            (_, Some(lane)) if given > 1 => Err(Error::OneLane { lane, given }),
            (Format::Text(panel, align), _) if self.round => Ok(panel.round(line, *align)),
            _ => Ok(line.into()),
        }
    }
}
