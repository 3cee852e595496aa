//! The constants that a header's user sees: sizes, names, commands and times.

use std::time::Duration;

use ht162x_spec::bus::{ID_COMMAND, ID_READ, ID_WRITE, POWER_UP};
use ht162x_spec::{ClockSource, Command, Rule};

use super::Options;
use super::source::Source;
use crate::panel::identifiers::Identifiers;
use crate::panel::{Mark, Panel};

pub fn write(source: &mut Source, panel: &Panel, options: &Options) {
    let most_digits = panel.rows.iter().map(|row| row.digits.len()).max();
    source.define("LCD_NIBBLES", options.chip.family().nibbles());
    source.define("LCD_ROWS", panel.rows.len());
    source.define("LCD_MOST_DIGITS", most_digits.unwrap_or(0));
    source.define("LCD_SYMBOLS", panel.symbols.len());

    let has_minus = panel.rows.iter().any(|row| !row.minus.is_empty());
    let mut digits = panel.rows.iter().flat_map(|row| &row.digits);
    let has_degree_mark = digits.any(|digit| !digit.marks[Mark::Degree as usize].is_empty());
    source.line("\n/* These let the compiler drop the code for what the glass lacks. */");
    source.define("LCD_HAS_MINUS", has_minus);
    source.define("LCD_HAS_DEGREE_MARK", has_degree_mark);
    write_names(source, panel);
    write_commands(source, options);
    write_times(source, options);
}

fn write_names(source: &mut Source, panel: &Panel) {
    source.line("\n/* The named rows, the icons and the bars. */");
    let rows = panel.rows.iter().enumerate();
    let rows = rows.filter_map(|(index, row)| Some(("LCD_ROW", row.name.as_ref()?, index)));
    let symbols = panel.symbols.iter().enumerate().map(|(index, symbol)| {
        (if symbol.is_bar { "LCD_BAR" } else { "LCD_ICON" }, &symbol.name, index)
    });
    let mut names: Vec<_> = rows.chain(symbols).collect();
    // If two names give one identifier, as `C` and `°C` do, the plain name keeps it.
    names.sort_by_key(|(_, name, _)| !name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_'));
    let mut identifiers = Identifiers::default();
    for (kind, name, index) in names {
        source.define_with_remark(&identifiers.make(kind, &name.to_ascii_uppercase()), index, name);
    }
}

fn write_commands(source: &mut Source, options: &Options) {
    let Options { chip, bias, coms, .. } = *options;
    let identifier = |command: Command| {
        Identifiers::default().make("LCD_COMMAND", &command.name().to_ascii_uppercase())
    };
    source.line("\n/* The three bits that begin a transaction. */");
    source.define("LCD_ID_COMMAND", ID_COMMAND);
    source.define("LCD_ID_WRITE", ID_WRITE);
    source.define("LCD_ID_READ", ID_READ);
    source.line("\n/* The chip's commands. */");
    for command in Command::all().filter(|command| command.require(chip.part).is_ok()) {
        source.define(&identifier(command), format!("{:#04x}", command.code()));
    }
    let start_up = Command::start_up(chip.family(), ClockSource::Rc, bias, coms);
    let before_lcd_on = start_up.filter(|&command| command != Command::LcdOn);
    source.numbers("uint8_t lcd_set_up", before_lcd_on.map(identifier));
}

/// Only WR follows the part. The other times suit every part, because a module often has a clone.
fn write_times(source: &mut Source, options: &Options) {
    let microseconds = |time: Duration| time.as_nanos().div_ceil(1000);
    let within_a_phase = [Rule::DataSetup, Rule::DataHold, Rule::CsHold].map(Rule::strictest);
    let phase = within_a_phase.into_iter().fold(options.chip.wr_period() / 2, Duration::max);
    source.line("\n/* The driver's waits. */");
    source.define("LCD_WR_PHASE_US", microseconds(phase));
    source.define("LCD_CS_SETUP_US", microseconds(Rule::CsSetup.strictest()));
    source.define("LCD_CS_HIGH_US", microseconds(Rule::CsHigh.strictest()));
    source.define("LCD_POWER_UP_US", microseconds(POWER_UP));
}
