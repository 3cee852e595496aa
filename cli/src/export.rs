//! `ht162x export` writes a core as Verilog, or a C header.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use ht162x_hdl::{Core, DisplayConfig, Lanes, export, export_number, fusesoc_core};
use ht162x_host::Settings;
use ht162x_panel::c;
use ht162x_panel::panel::Panel;
use ht162x_spec::{Hertz, parse_hertz};

use crate::destination::{Destination, Kind};
use crate::options::{ChipOptions, StartOptions};
use crate::output::{Output, remark};
use crate::{Outcome, files};

/// What to export, as the command line names it.
#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Product {
    /// A core that shows a binary number on the glass that --panel describes
    Number,
    /// A core that gives a soft CPU the frame as memory, and registers for commands
    Wishbone,
    /// A core that starts the chips, and keeps their RAM equal to a frame store
    Display,
    /// A core that sends single commands, writes and reads
    Master,
    /// A core that stands in for the chip: it keeps the RAM, and answers reads
    Slave,
    /// A C header that drives the chip or taps its bus; with --panel, it also prints and reads
    C,
}

#[derive(clap::Args)]
pub struct Args {
    /// What to write
    #[arg(value_name = "WHAT")]
    product: Product,
    /// Your design's clock, such as 12MHz; every core needs it
    #[arg(long, value_name = "FREQUENCY", value_parser = frequency)]
    clock: Option<Hertz>,
    /// The module's name, or the start of each name in C [default: ht162x, and lcd for C]
    #[arg(long)]
    name: Option<String>,
    /// How many chips a core drives, from 1 to 16 [default: 1]
    #[arg(long, value_name = "N")]
    lanes: Option<usize>,
    /// The file to write [default: standard output]
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Also write a FuseSoC core file beside it, such as lcd.core for lcd.v
    #[arg(long, requires = "out")]
    fusesoc: bool,
    /// Replace those files, even if something else wrote them
    #[arg(long, requires = "out")]
    force: bool,
    #[command(flatten)]
    chip: ChipOptions,
    #[command(flatten)]
    start: StartOptions,
    #[command(flatten)]
    output: Output,
}

fn frequency(text: &str) -> Result<Hertz> {
    let hertz = parse_hertz(text).filter(|hertz| (1.0..=f64::from(u32::MAX)).contains(hertz));
    hertz
        .map(|hertz| Hertz(hertz.round() as u32))
        .context("give a frequency such as 12MHz or 12000000")
}

pub fn run(mut args: Args) -> Result<Outcome> {
    let (chip, panel) = args.chip.load()?;
    let settings = args.start.settings(chip, panel.as_ref())?;
    match args.product {
        Product::C => args.write_header(settings, panel.as_ref())?,
        Product::Number | Product::Display => args.write_core(Core::Display, settings, panel)?,
        Product::Wishbone => args.write_core(Core::Wishbone, settings, panel)?,
        Product::Master => args.write_core(Core::Master, settings, panel)?,
        Product::Slave => args.write_core(Core::Slave, settings, panel)?,
    }
    args.output.finish()?;
    Ok(Outcome::Passed)
}

impl Args {
    fn write_header(&mut self, settings: Settings, panel: Option<&Panel>) -> Result<()> {
        let core_flags = [
            (self.clock.is_some(), "--clock"),
            (self.lanes.is_some(), "--lanes"),
            (self.fusesoc, "--fusesoc"),
            (settings.refresh, "--refresh"),
        ];
        if let Some((_, flag)) = core_flags.into_iter().find(|&(is_given, _)| is_given) {
            bail!("{flag} is for a core, and has no meaning for a C header; leave it out");
        }
        let mut options = c::Options::new(settings.chip);
        options.name = self.name.take().unwrap_or(options.name);
        options.bias = settings.bias;
        options.coms = settings.coms;
        self.write(Kind::Header, "header", c::header(panel, &options)?)?;
        Ok(self.output.field("name", options.name)?)
    }

    fn write_core(&mut self, core: Core, settings: Settings, panel: Option<Panel>) -> Result<()> {
        let clock = self.clock.context("give your design's clock, such as --clock 12MHz")?;
        if matches!(core, Core::Master | Core::Slave) && self.start.is_given() {
            bail!(
                "only the display, number and wishbone cores start the chips; leave --bias, --coms \
                 and --refresh out"
            );
        }
        let name = self.name.take().unwrap_or("ht162x".into());
        let mut config = DisplayConfig::new(clock, settings.chip);
        config.lanes = Lanes::new(self.lanes.unwrap_or(1))?;
        config.bias = settings.bias;
        config.coms = settings.coms;
        config.refresh = settings.refresh;
        let verilog = if self.product == Product::Number {
            let panel = panel.context(
                "the number core is made for one glass; give --panel, such as --panel pdc6x1",
            )?;
            export_number(&name, config, &panel)?
        } else {
            export(core, &name, config)?
        };

        let core_file = self.fusesoc.then(|| self.fusesoc_file(&name)).transpose()?;
        self.write(Kind::Verilog, "verilog", verilog)?;
        if let Some((file, text)) = core_file {
            file.write(text.as_bytes())?;
        }
        remark(core.pace(config));
        Ok(self.output.field("module", name)?)
    }

    /// The file that `--out` names, unless that is standard output.
    fn out_file(&self) -> Option<&Path> {
        self.out.as_deref().filter(|path| !files::is_stdout(path))
    }

    /// Writes the text to `--out`, or else prints it. With `--json`, it is then the field `key`.
    fn write(&mut self, kind: Kind, key: &str, text: String) -> Result<()> {
        self.chip.protect_panel(self.out.as_deref())?;
        if let Some(path) = self.out_file() {
            return Destination::new(path, kind, self.force)?.write(text.as_bytes());
        }
        self.output.line(&text)?;
        Ok(self.output.field(key, text)?)
    }

    /// Where the FuseSoC file for module `name` goes, and its text.
    fn fusesoc_file(&self, name: &str) -> Result<(Destination, String)> {
        let verilog =
            self.out_file().context("--fusesoc names the Verilog's file; give --out a file")?;
        let file_name = verilog.file_name().and_then(|name| name.to_str());
        let file_name =
            file_name.context("FuseSoC cannot name that file; give --out a plain name")?;
        let path = verilog.with_extension("core");
        ensure!(path != verilog, "{path:?} is the name of the FuseSoC file; end --out with .v");
        self.chip.protect_panel(Some(&path))?;
        let file = Destination::file(&path, Kind::FusesocCore, self.force)?;
        Ok((file, fusesoc_core(name, file_name)))
    }
}
