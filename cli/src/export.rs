//! `ht162x export`.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use ht162x_hdl::{Core, DisplayConfig, FUSESOC_MARK, Lanes, export, export_number, fusesoc_core};
use ht162x_spec::{Hertz, parse_hertz};

use crate::destination::{Destination, Kind};
use crate::options::{ChipOptions, StartOptions};
use crate::output::{Output, remark};
use crate::{Outcome, files};

/// The core to export, as the command line names it.
#[derive(Clone, Copy, clap::ValueEnum)]
enum CoreName {
    /// Shows a binary number on the glass that --panel describes
    Number,
    /// Gives a soft CPU the frame as memory, and registers for commands
    Wishbone,
    /// Starts the chips, and keeps their RAM equal to a frame store
    Display,
    /// Sends single commands, writes and reads
    Master,
    /// Stands in for the chip: keeps its RAM, and answers reads
    Slave,
}

#[derive(clap::Args)]
pub struct Args {
    /// Which core
    core: CoreName,
    /// Your design's clock, such as 12MHz
    #[arg(long, value_name = "FREQUENCY", value_parser = frequency)]
    clock: Hertz,
    /// The module's name
    #[arg(long, default_value = "ht162x")]
    name: String,
    /// How many chips it drives, from 1 to 16
    #[arg(long, value_name = "N", default_value = "1")]
    lanes: usize,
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

/// Where the FuseSoC file for the Verilog at `verilog` goes, and its text.
fn core_file(args: &Args, verilog: Option<&Path>) -> Result<(Destination, String)> {
    let verilog = verilog.context("--fusesoc names the Verilog's file; give --out a file")?;
    let file_name = verilog.file_name().and_then(|name| name.to_str());
    let file_name = file_name.context("FuseSoC cannot name that file; give --out a plain name")?;
    let path = verilog.with_extension("core");
    ensure!(path != verilog, "{path:?} is the name of the FuseSoC file; end --out with .v");
    args.chip.protect_panel(Some(&path))?;
    let file = Destination::file(&path, Kind::Log(FUSESOC_MARK), args.force)?;
    Ok((file, fusesoc_core(&args.name, file_name)))
}

pub fn run(mut args: Args) -> Result<Outcome> {
    if matches!(args.core, CoreName::Master | CoreName::Slave) && args.start.is_given() {
        bail!(
            "only the display, number and wishbone cores start the chips; leave --bias, --coms \
             and --refresh out"
        );
    }
    let (chip, panel) = args.chip.load()?;
    args.chip.protect_panel(args.out.as_deref())?;
    let path = args.out.as_ref().filter(|path| !files::is_stdout(path));
    let file = path.map(|path| Destination::new(path, Kind::Verilog, args.force)).transpose()?;
    let core_file =
        args.fusesoc.then(|| core_file(&args, path.map(PathBuf::as_path))).transpose()?;
    let settings = args.start.settings(chip, panel.as_ref())?;
    let mut config = DisplayConfig::new(args.clock, chip);
    config.lanes = Lanes::new(args.lanes)?;
    config.bias = settings.bias;
    config.coms = settings.coms;
    config.refresh = settings.refresh;
    let core = match args.core {
        CoreName::Number | CoreName::Display => Core::Display,
        CoreName::Wishbone => Core::Wishbone,
        CoreName::Master => Core::Master,
        CoreName::Slave => Core::Slave,
    };
    let verilog = if matches!(args.core, CoreName::Number) {
        let panel = panel.context(
            "the number core is made for one glass; give --panel, such as --panel pdc6x1",
        )?;
        export_number(&args.name, config, &panel)?
    } else {
        export(core, &args.name, config)?
    };

    remark(core.pace(config));
    match file {
        Some(file) => file.write(verilog.as_bytes())?,
        None => {
            args.output.line(&verilog)?;
            args.output.field("verilog", verilog)?;
        }
    }
    if let Some((file, text)) = core_file {
        file.write(text.as_bytes())?;
    }
    args.output.field("module", args.name)?;
    args.output.finish()?;
    Ok(Outcome::Passed)
}
