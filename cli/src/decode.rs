//! `ht162x decode` prints what a panel shows for each line of HEX.

use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;
use std::time::Instant;

use anyhow::{Context, Result, bail, ensure};
use ht162x_check::change::{Change, News, Printer};
use ht162x_check::chip::Dark;
use ht162x_panel::input::printable;
use ht162x_panel::panel::Panel;
use ht162x_spec::{Family, Ram};

use crate::output::{self, remark};
use crate::{Outcome, files};

#[derive(clap::Args)]
pub struct Args {
    /// Lines of HEX, with - for an address that is not known; - is standard input
    #[arg(default_value = "-")]
    file: PathBuf,
    /// A built-in panel, or a panel file
    #[arg(long, value_name = "NAME|FILE")]
    panel: String,
    /// Print a line of JSON for each line of HEX, in place of the text
    #[arg(long)]
    jsonl: bool,
}

pub fn run(Args { file, panel, jsonl }: Args) -> Result<Outcome> {
    let panel = Panel::load(&panel)?;
    let is_typed = files::is_dash(&file) && io::stdin().is_terminal();
    ensure!(
        !is_typed || io::stdout().is_terminal(),
        "no HEX was given; name a file, or pipe one in"
    );
    let began = Instant::now();
    let mut printer = Printer::jsonl(output::stdout());
    let mut bad_lines = 0;
    for (line, number) in files::lines(&file)?.zip(1..) {
        let is_unreadable = matches!(line, Err(ht162x_panel::input::InputError::Read(_)));
        let comment = line.as_ref().ok().and_then(|line| line.split_once('#'));
        let comment = comment.map_or(String::new(), |(_, comment)| printable(comment.trim()));
        if comment.starts_with("warning:") {
            remark(format!("line {number}: {comment}"));
        }
        let image = line.map_err(Into::into).and_then(|it| parse(&it, panel.part().family()));
        match image.with_context(|| format!("line {number}")) {
            Ok(None) => {}
            Ok(Some(ram)) => {
                let mut change = Change::new(began.elapsed().into(), ram, Some(panel.read(&ram)));
                change.dark = darkness(&comment);
                change.settled = !comment.contains("not settled");
                match jsonl {
                    true => printer.news(&[News::Change(change)])?,
                    false => writeln!(output::stdout(), "{}", text_line(&change))?,
                }
            }
            Err(error) if is_unreadable => return Err(error),
            // One damaged line from a sniffer should not end a log.
            Err(error) => {
                remark(format!("{error:#}"));
                bad_lines += 1;
            }
        }
        if output::is_closed() {
            break;
        }
    }
    match bad_lines {
        0 => Ok(Outcome::Passed),
        1 => bail!("1 line was no HEX for this panel, and was skipped"),
        _ => bail!("{bad_lines} lines were no HEX for this panel, and were skipped"),
    }
}

/// The reading, with a comment for each mark: dark, not settled or not sure.
fn text_line(change: &Change) -> String {
    let reading = change.shown.iter().map(ToString::to_string);
    let dark = change.dark.map(|dark| format!("dark: {}", dark.reason()));
    let unsettled = (!change.settled).then(|| "not settled".to_owned());
    let doubt = change.shown.iter().flat_map(|it| &it.doubt).map(|it| format!("not sure: {it}"));
    Vec::from_iter(reading.chain(dark).chain(unsettled).chain(doubt)).join("\t# ")
}

/// Why a line's comment says that the glass is dark, if it does. The tap sketch writes just `dark`,
/// and `check --settle` adds the reason.
fn darkness(comment: &str) -> Option<Dark> {
    let reasons = [Dark::OscillatorOff, Dark::NoClock, Dark::LcdOff, Dark::NoBias];
    let stated = reasons.into_iter().find(|dark| comment.contains(dark.reason()));
    stated.or((comment == "dark").then_some(Dark::LcdOff))
}

/// The image in a line, or `None` if the line is blank or a comment. The HEX ends at a tab or a
/// `#`. The addresses after the end of short HEX are unknown.
fn parse(line: &str, family: Family) -> Result<Option<Ram>> {
    let hex =
        line.trim_start().split(['\t', '#']).next().unwrap_or_default().trim().trim_matches('"');
    if hex.is_empty() {
        return Ok(None);
    }
    let given = Ram::from_partial_hex(hex, family)?;
    let words =
        hex.split_whitespace().map(|it| it.trim_start_matches("0x").trim_start_matches("0X"));
    let mut ram = Ram::unknown(family);
    for address in 0..words.map(str::len).sum::<usize>() as u8 {
        given.get(address).into_iter().for_each(|nibble| ram.set(address, nibble));
    }
    Ok(Some(ram))
}
