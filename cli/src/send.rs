//! `ht162x send`, `beep`, `sleep` and `wake`.

use std::time::Duration;

use anyhow::{Context, Result, bail};
use ht162x_host::{Error, Lcd, To, Transport};
use ht162x_spec::{Command, Part, Pitch};

use crate::options::LaneOption;
use crate::session::{BoardTransport, SessionOptions};
use crate::{Outcome, interrupt};

#[derive(clap::Args)]
pub struct Args {
    /// Datasheet names, such as sys-en, lcd-on, bias-1/3-4com, tone-2k or f1, or codes in hex, such as 29 or 0x29
    #[arg(value_name = "COMMAND", required = true)]
    commands: Vec<String>,
    /// Allow TEST, which the makers reserve for themselves
    #[arg(long)]
    allow_test: bool,
    #[command(flatten)]
    lane: LaneOption,
    #[command(flatten)]
    session: SessionOptions,
}

pub fn run(args: Args) -> Result<Outcome> {
    let part = args.session.chip.load()?.0.part;
    let codes = args.commands.iter().map(|word| code(word, part)).collect::<Result<Vec<u8>>>()?;
    if codes.contains(&Command::Test.code()) && !args.allow_test {
        bail!(
            "TEST is the maker's test mode; add --allow-test if you mean it, and send normal to leave it"
        );
    }
    let mut session = args.session.open()?;
    session.lcd.send_codes(args.lane.to(), &codes)?;
    session
        .out
        .field("commands", codes.iter().map(|code| format!("{code:02x}")).collect::<Vec<_>>())?;
    session.draw()?;
    session.finish()
}

fn code(word: &str, part: Part) -> Result<u8> {
    // A name goes first, as f1, f2, f4 and f8 look like codes.
    let named = word.parse::<Command>();
    let is_code = word.len() == 2 && word.chars().all(|c| c.is_ascii_hexdigit()) && named.is_err();
    let prefixed = word.strip_prefix("0x").or(word.strip_prefix("0X"));
    let Some(digits) = prefixed.or(is_code.then_some(word)) else {
        return Ok(named?.require(part)?.code());
    };
    let code = u8::from_str_radix(digits, 16).ok();
    let code =
        code.with_context(|| format!("{word:?} is not an 8-bit code; give one from 0x00 to 0xff"))?;
    Command::from_code(code, part)?;
    Ok(code)
}

#[derive(clap::Args)]
pub struct Beep {
    /// The pitch
    #[arg(long, value_name = "2k|4k", default_value = "2k", value_parser = pitch)]
    pitch: Pitch,
    /// The length, in milliseconds
    #[arg(long, default_value = "100")]
    ms: u32,
    #[command(flatten)]
    target: Target,
}

fn pitch(text: &str) -> Result<Pitch> {
    match text.to_ascii_lowercase().as_str() {
        "2k" | "2000" => Ok(Pitch::Low),
        "4k" | "4000" => Ok(Pitch::High),
        _ => bail!("the chip has two pitches: use 2k or 4k"),
    }
}

pub fn beep(args: Beep) -> Result<Outcome> {
    interrupt::catch()?;
    args.target.run(|lcd, to| {
        lcd.start_tone(to, args.pitch)?;
        let end = lcd.transport().now() + Duration::from_millis(args.ms.into());
        while lcd.transport().now() < end && !interrupt::should_stop() {
            lcd.wait(end.saturating_sub(lcd.transport().now()).min(Duration::from_millis(50)))?;
        }
        lcd.send(to, &[Command::ToneOff])
    })
}

/// The chips that a command with no other argument is for.
#[derive(clap::Args)]
pub struct Target {
    #[command(flatten)]
    lane: LaneOption,
    #[command(flatten)]
    session: SessionOptions,
}

impl Target {
    pub fn run(
        self,
        action: impl FnOnce(&mut Lcd<BoardTransport>, To) -> Result<(), Error>,
    ) -> Result<Outcome> {
        let mut session = self.session.open()?;
        action(&mut session.lcd, self.lane.to())?;
        session.finish()
    }
}
