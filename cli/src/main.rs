//! The `ht162x` command: arguments and printing.
//!
//! ```sh
//! ht162x show 123.456 --sim --vcd lcd.vcd
//! ```

mod build;
mod check;
mod decode;
mod destination;
mod export;
mod files;
mod flag_hint;
mod flash;
mod following;
mod frames;
mod interrupt;
mod irq;
mod learn;
mod live_learning;
mod map;
mod options;
mod output;
mod panels;
mod play;
mod read;
mod replay;
mod send;
#[cfg(unix)]
mod serve;
mod session;
mod show;
mod simulation;
mod status;
mod stream;
mod tiles;
mod watch;

use std::io::{self, Write};
use std::process::ExitCode;

use anyhow::Result;
use clap::{CommandFactory, Parser};
use ht162x_host::Lcd;

use flag_hint::flag_hint;

macro_rules! examples {
    ($($line:literal),+) => {
        concat!("Examples:", $("\n  ", $line),+)
    };
}

/// Drive, simulate and check HT1621 and HT1622 segment LCDs
///
/// Exit status: 0 done; 1 the bus broke a rule, or a read-back differed; 2 bad arguments or input,
/// or no board or tool.
#[derive(Parser)]
#[command(name = "ht162x", version, after_help = examples!(
    "ht162x show 123.456 --sim --vcd lcd.vcd",
    "ht162x check lcd.vcd --panel pdc6x1"
))]
enum Cli {
    /// Start the chip, and show text or RAM
    #[command(after_help = examples!(
        "ht162x show 123.456 --sim --vcd lcd.vcd",
        "ht162x show '23.5{celsius}|48.0{humidity}' --panel sonoff --sim",
        "ht162x show 21.5555 --round --lane 3",
        "ht162x show --ram afad6ce5c760 --verify --port /dev/ttyUSB1"
    ))]
    Show(show::Args),
    /// Show a frame for each line of a file or a pipe
    #[command(after_help = examples!(
        "seq 1000 | ht162x stream --sim",
        "ht162x stream frames.hex --format hex --fps 25",
        "./sensor | ht162x stream --newest --reconnect --round --keep-going",
        "./sensor | ht162x stream --watchdog 1 --feed"
    ))]
    Stream(stream::Args),
    /// Send just these commands
    #[command(after_help = examples!("ht162x send sys-en 0x29 lcd-on --sim", "ht162x send lcd-off --lane 3"))]
    Send(send::Args),
    /// Print the chip's RAM as HEX, with a tab between lanes, and draw it with --panel; needs the RD pin
    #[command(after_help = examples!("ht162x read --chip ht1622 --lane 0"))]
    Read(read::Args),
    /// Set or clear one bit by read-modify-write; needs the RD pin
    #[command(after_help = examples!("ht162x bit set --seg 6 --com 0"))]
    Bit(read::Bit),
    /// Start the oscillator, and sound the buzzer
    #[command(after_help = examples!("ht162x beep --pitch 4k --ms 250"))]
    Beep(send::Beep),
    /// Power the chips down; their RAM stays
    #[command(after_help = examples!("ht162x sleep --lane 1"))]
    Sleep(send::Target),
    /// End a sleep
    #[command(after_help = examples!("ht162x wake"))]
    Wake(send::Target),
    /// Set the timer or the watchdog up, and print IRQ events
    #[command(after_help = examples!("ht162x irq --timer 4 --count 8 --sim", "ht162x irq --watchdog 1", "ht162x irq --off"))]
    Irq(irq::Args),
    /// Print what the board is, and its error counts
    #[command(after_help = examples!("ht162x status --json"))]
    Status(session::SessionOptions),
    /// Try one unknown at a time: port, link, all segments, read-back
    #[command(after_help = examples!("ht162x self-test", "ht162x self-test --no-rd --chip ht1622"))]
    SelfTest(session::SessionOptions),
    /// Decode a waveform, and check its timing
    Check(check::Args),
    /// Follow another product's display, through a board from `build --listen`
    #[command(after_help = examples!(
        "ht162x watch --panel scale.toml --settle 20",
        "ht162x watch --settle 20 --readings readings.txt",
        "ht162x watch --panel scale.toml --settle 20 --jsonl --heartbeat 10 --reconnect",
        "ht162x watch --sim --replay capture.sr"
    ))]
    Watch(watch::Args),
    /// Print what a panel shows for each line of HEX, such as from your own sniffer
    #[command(after_help = examples!(
        "echo afad6ce5c760 | ht162x decode --panel pdc6x1",
        "ht162x decode /dev/ttyUSB0 --panel scale.toml --jsonl"
    ))]
    Decode(decode::Args),
    /// Run the virtual board on a pseudo-terminal, whose path is the first line printed
    #[cfg(unix)]
    #[command(after_help = examples!("ht162x serve --panel pdc6x1 --vcd bus.vcd", "ht162x show 42 --port /dev/pts/3"))]
    Serve(serve::Args),
    /// List the built-in panels, or print one's file
    #[command(after_help = examples!("ht162x panels", "ht162x panels pdc6x1 > mine.toml"))]
    Panels(panels::Args),
    /// Write the panel file of an unknown glass, by lighting its bits and asking what lit
    #[command(after_help = examples!("ht162x map mine.toml --chip ht1621 --coms 4", "ht162x map mine.toml --arduino /dev/ttyACM0"))]
    Map(map::Args),
    /// Write the panel file of a product's glass, from RAM images and what each showed
    #[command(after_help = examples!(
        "ht162x check scale.vcd --settle 20 > readings.txt   # then type each text after its HEX",
        "ht162x learn readings.txt --out scale.toml"
    ))]
    Learn(learn::Args),
    /// Build a board's bitstream with yosys, nextpnr and icepack
    #[command(after_help = examples!("ht162x build --board cu --lanes 16 --out build", "ht162x build --board icebreaker --pins wr=1B1"))]
    Build(build::Args),
    /// Write a bitstream to the board with iceprog or openFPGALoader, and greet it
    #[command(after_help = examples!("ht162x flash build", "ht162x flash build/top.bin --port /dev/ttyUSB1"))]
    Flash(flash::Args),
    /// Write a core as one Verilog file, or a C header for a microcontroller
    #[command(after_help = examples!(
        "ht162x export number --panel pdc6x1 --clock 12MHz --name lcd --out lcd.v",
        "ht162x export wishbone --clock 25MHz --name lcd --out lcd.v --fusesoc",
        "ht162x export c --panel pdc6x1 --out lcd.h"
    ))]
    Export(export::Args),
    /// Print a shell's completion script
    #[command(after_help = examples!("ht162x completions bash > ~/.local/share/bash-completion/completions/ht162x"))]
    Completions { shell: clap_complete::Shell },
}

/// How a command that ran to its end came out.
#[derive(Clone, Copy, PartialEq)]
enum Outcome {
    Passed,
    /// The bus broke a rule, or a read-back differed.
    Failed,
}

fn run(cli: Cli) -> Result<Outcome> {
    match cli {
        Cli::Show(args) => show::run(args),
        Cli::Stream(args) => stream::run(args),
        Cli::Send(args) => send::run(args),
        Cli::Read(args) => read::run(args),
        Cli::Bit(args) => read::bit(args),
        Cli::Beep(args) => send::beep(args),
        Cli::Sleep(target) => target.run(Lcd::sleep),
        Cli::Wake(target) => target.run(Lcd::wake),
        Cli::Irq(args) => irq::run(args),
        Cli::Status(options) => status::run(options),
        Cli::SelfTest(options) => status::self_test(options),
        Cli::Check(args) => check::run(args),
        Cli::Watch(args) => watch::run(args),
        Cli::Decode(args) => decode::run(args),
        #[cfg(unix)]
        Cli::Serve(args) => serve::run(args),
        Cli::Panels(args) => panels::run(args),
        Cli::Map(args) => map::run(args),
        Cli::Learn(args) => learn::run(args),
        Cli::Build(args) => build::run(args),
        Cli::Flash(args) => flash::run(args),
        Cli::Export(args) => export::run(args),
        Cli::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "ht162x", &mut script);
            Ok(io::stdout().write_all(&script).map(|()| Outcome::Passed)?)
        }
    }
}

fn main() -> ExitCode {
    let is_closed_pipe = |cause: &(dyn std::error::Error + 'static)| {
        cause
            .downcast_ref()
            .is_some_and(|cause: &io::Error| cause.kind() == io::ErrorKind::BrokenPipe)
    };
    match run(Cli::parse()) {
        Ok(Outcome::Passed) => ExitCode::SUCCESS,
        Ok(Outcome::Failed) => ExitCode::from(1),
        // Only where there is no verdict to give: the other commands write to `output::stdout`.
        Err(error) if error.chain().any(is_closed_pipe) => ExitCode::SUCCESS,
        Err(error) => {
            output::remark(format!("error: {error:#}"));
            error.chain().filter_map(flag_hint).take(1).for_each(output::remark);
            ExitCode::from(2)
        }
    }
}
