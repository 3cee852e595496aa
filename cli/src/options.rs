//! Options that several commands share.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, bail};
use ht162x_firmware::{Board, Design, Role};
use ht162x_host::{Serial, Settings, To};
use ht162x_panel::panel::Panel;
use ht162x_spec::link::{Features, Report, SLOWEST_BAUD};
use ht162x_spec::{Alias, Bias, Chip, Coms, Family, Part, Supply};

use crate::{files, output::remark};

#[derive(clap::Args)]
#[command(next_help_heading = "Chip")]
pub struct ChipOptions {
    /// The part: ht1621, msk-ht1621, hg1621, htc1621, tm1621, ht1622, ht1622b or msht1622;
    /// or the name on a clone, such as cs1621 [default: the panel's, else ht1621]
    #[arg(long, value_name = "PART", value_parser = part)]
    pub chip: Option<Part>,
    /// The chip's supply, which picks the timing; 3.3 means 3
    #[arg(long, value_name = "3|5", default_value = "3")]
    pub vdd: Supply,
    /// A built-in panel, or a panel file [default for text: pdc6x1]
    #[arg(long, value_name = "NAME|FILE")]
    pub panel: Option<String>,
}

impl ChipOptions {
    /// The chip, and the panel if one was named.
    pub fn load(&self) -> Result<(Chip, Option<Panel>)> {
        self.with(self.panel.as_deref())
    }

    /// Refuses an output that would replace the panel file.
    pub fn protect_panel(&self, output: Option<&Path>) -> Result<()> {
        self.panel.iter().try_for_each(|panel| files::require_not_input(output, panel.as_ref()))
    }

    /// Like [`load`](Self::load), but with this panel in place of `--panel`.
    pub fn with(&self, panel: Option<&str>) -> Result<(Chip, Option<Panel>)> {
        let panel = panel.map(Panel::load).transpose()?;
        let own = panel.as_ref().map(Panel::part);
        let part = self.chip.or(own).unwrap_or_default();
        panel.iter().try_for_each(|panel| panel.require_room_in(part))?;
        Ok((Chip::new(part, self.vdd), panel))
    }
}

/// How the first frame starts the chip.
#[derive(clap::Args)]
#[command(next_help_heading = "Start-up")]
pub struct StartOptions {
    /// A 1621's bias [default: the panel's, else 1/3]
    #[arg(long, value_name = "1/2|1/3", value_parser = bias)]
    bias: Option<Bias>,
    /// A 1621's COM count [default: the panel's, else 4]
    #[arg(long, value_name = "2|3|4", value_parser = coms)]
    coms: Option<Coms>,
    /// Send the set-up and the RAM again every half second, even with no host: a panel
    /// then recovers from a power cut or static
    #[arg(long)]
    refresh: bool,
}

impl StartOptions {
    pub fn is_given(&self) -> bool {
        self.bias.is_some() || self.coms.is_some() || self.refresh
    }

    pub fn settings(&self, chip: Chip, panel: Option<&Panel>) -> Result<Settings> {
        let mut settings = panel.map(Settings::from).unwrap_or_default();
        settings.chip = chip;
        settings.bias = self.bias.unwrap_or(settings.bias);
        settings.coms = self.coms.unwrap_or(settings.coms);
        settings.refresh = self.refresh;
        if chip.family() == Family::Ht1622 && (self.bias.is_some() || self.coms.is_some()) {
            bail!("the {} is fixed at 1/4 bias and 8 COM; leave --bias and --coms out", chip.part);
        }
        Ok(settings)
    }
}

/// Which design to build or simulate.
#[derive(clap::Args)]
pub struct DesignOptions {
    /// The board to build for or simulate, or that a port must lead to [default: cu]
    #[arg(long, value_name = "cu|cu-v2|icebreaker|icestick", value_parser = Board::named)]
    board: Option<Board>,
    /// How many chips it drives, from 1 to 16 [default: 1]
    #[arg(long, value_name = "N")]
    pub lanes: Option<usize>,
    /// Fix the link's rate [default: the fastest that proves clean]
    #[arg(long, value_name = "RATE", value_parser = baud)]
    pub baud: Option<u32>,
    /// Read from a slave inside the FPGA on each lane, so that nothing need be attached
    #[arg(long)]
    pub loopback: bool,
    /// Follow another product's bus for `watch`, with every header pin an input
    #[arg(long, conflicts_with = "loopback")]
    pub listen: bool,
    /// Run a 12 MHz board at 41.25 MHz from its PLL, for the full rate and shorter phases
    #[arg(long, help_heading = "Clock")]
    pll: bool,
}

impl DesignOptions {
    pub fn design(&self) -> Result<Design> {
        let design = Design::new(self.board.clone().unwrap_or_default(), self.lanes.unwrap_or(1))?;
        let role = if self.listen {
            Role::Listen
        } else if self.loopback {
            Role::Loopback
        } else {
            Role::Drive
        };
        let design = design.with_role(role)?;
        let design = if self.pll { design.with_pll()? } else { design };
        Ok(self.baud.into_iter().try_fold(design, Design::at_baud)?)
    }

    /// Checks that the design on a port matches these options, as far as its report shows.
    pub fn require(&self, report: &Report) -> Result<()> {
        let is_other = |board: &&Board| {
            report.board.map_or(board.clock() != report.clock, |name| name != board.name())
        };
        if let Some(board) = self.board.as_ref().filter(is_other) {
            let asked = board.name();
            let has = report.board.unwrap_or("another board");
            bail!(
                "--board says {asked}, and the design on the port is for {has}; check the port, or leave --board out"
            );
        }
        let has_pll = Board::all().iter().all(|board| board.clock() != report.clock);
        let flags = [
            (self.loopback, report.features.has(Features::LOOPBACK), "--loopback"),
            (self.listen, report.features.has(Features::LISTEN), "--listen"),
            (self.pll, has_pll, "--pll"),
        ];
        match flags.into_iter().find(|&(asked, built_with, _)| asked && !built_with) {
            Some((.., flag)) => bail!(
                "the design on the port was not built with {flag}; build and flash one that is, or leave it out"
            ),
            None => Ok(()),
        }
    }
}

/// The virtual board.
#[derive(clap::Args)]
#[command(group(clap::ArgGroup::new("files").multiple(true)))]
pub struct BenchOptions {
    #[command(flatten)]
    pub design: DesignOptions,
    /// Record the virtual board's pins; - is standard output
    #[arg(long, value_name = "FILE", group = "files")]
    pub vcd: Option<PathBuf>,
    /// Replace an output file, even if something else wrote it
    #[arg(long, requires = "files", help_heading = "Output")]
    pub force: bool,
    /// Also record the COM and SEG levels, and the inverse of BZ
    #[arg(long, requires = "vcd")]
    pub vcd_glass: bool,
    /// Model a USB bridge that holds each reply for so long; a real one takes up to 16
    #[arg(long, value_name = "MS", value_parser = clap::value_parser!(u64).range(..=40))]
    pub latency: Option<u64>,
    /// Leave the chips' RD pin unconnected, as on most modules
    #[arg(long)]
    pub no_rd: bool,
}

impl BenchOptions {
    /// Refuses `--vcd -`, for a command that needs standard output itself.
    pub fn keep_off_stdout(&self) -> Result<()> {
        if self.vcd.as_deref().is_some_and(files::is_stdout) {
            bail!("this command has other things to print; give --vcd a file's name");
        }
        Ok(())
    }
}

/// Where the board is.
#[derive(clap::Args)]
#[command(next_help_heading = "Board (looked for on USB, with neither --port nor --sim)")]
pub struct BoardOptions {
    /// The board's serial port
    #[arg(long, value_name = "PATH", conflicts_with_all = ["sim", "vcd", "latency"])]
    pub port: Option<String>,
    /// Simulate the board and its chips, from power-up
    #[arg(long)]
    pub sim: bool,
    #[command(flatten)]
    pub bench: BenchOptions,
}

#[derive(clap::Args)]
pub struct LaneOption {
    /// Only this lane, counting from 0 [default: every lane]
    #[arg(long, value_name = "N")]
    pub lane: Option<usize>,
}

impl LaneOption {
    pub fn to(&self) -> To {
        self.lane.map_or(To::All, To::Lane)
    }
}

/// Parses a part's name. For a clone, it also prints whose limits apply.
pub fn part(name: &str) -> Result<Part> {
    Alias::named(name).into_iter().for_each(remark);
    Ok(name.parse()?)
}

fn baud(text: &str) -> Result<u32> {
    let made = |baud: &u32| *baud >= SLOWEST_BAUD && Serial::bridge_makes(*baud);
    text.parse().ok().filter(made).context(
        "give a rate from 115200 that the board's USB bridge can make: any up to 3000000, or one \
         such as 4000000, 6000000, 8000000 or 12000000",
    )
}

fn bias(text: &str) -> Result<Bias> {
    [Bias::Half, Bias::Third]
        .into_iter()
        .find(|bias| bias.to_string() == text)
        .context("use 1/2 or 1/3")
}

fn coms(text: &str) -> Result<Coms> {
    text.parse().ok().and_then(Coms::new).context("use 2, 3 or 4")
}

/// Parses a number of seconds.
pub fn seconds(text: &str) -> Result<Duration> {
    let seconds = text.parse().ok().filter(|seconds| (0.0..=1e6).contains(seconds));
    seconds.map(Duration::from_secs_f64).context("give a number of seconds, up to 1000000")
}

/// Parses a rate in frames a second, and returns its period.
pub fn frame_period(text: &str) -> Result<Duration> {
    let rate = text.parse().ok().filter(|rate: &f64| (1e-4..=1e6).contains(rate));
    rate.map(|rate| Duration::from_secs_f64(1.0 / rate))
        .context("give frames a second, from 0.0001 to 1000000")
}
