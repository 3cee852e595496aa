//! Follows the chip's start-up. A recording may have missed some of it, or all of it.

use ht162x_spec::{Command, Family};

use super::code::Code;
use super::finding::{Finding, Findings};
use super::recorded_settings::RecordedSettings;
use crate::Time;
use crate::bus::transaction::{Transaction, TransactionItem};
use crate::chip::interface::decode;
use crate::chip::{Dark, Setting, State};

/// A start-up that has sent nothing for so long is over.
const LONGEST_PAUSE: Time = Time::from_ns(1_000_000_000);

/// What the recording shows of the commands that switch the glass on.
#[derive(Default)]
pub struct StartUp {
    /// The recording begins inside a transaction, so commands may have come before it.
    pub begins_selected: bool,
    /// The recording ends inside a transaction, so commands may follow it.
    pub ends_selected: bool,
    /// The time of the last command that only a start-up sends.
    pub last_step: Option<Time>,
    pub settings: RecordedSettings,
    last_transaction: Time,
    /// When something other than 0 was first written.
    first_picture: Option<Time>,
    /// The product showed something before the first step, so the steps may only wake it up.
    was_running: bool,
    first_lcd_on: Option<Time>,
    written_since_lcd_on: bool,
    /// The time of an LCD ON, if the oscillator has been off ever since.
    unclocked_lcd_on: Option<Time>,
    ever_lit: bool,
    written_while_lit: bool,
    /// The RAM was written during the present dark spell.
    written_while_dark: bool,
}

impl StartUp {
    pub fn review(&mut self, transaction: &Transaction) {
        let family = transaction.family;
        for &(time, item) in &transaction.items {
            if let TransactionItem::Command(code) = item
                && let Some(command) = decode(code, family)
            {
                self.take_command(time, command, family);
            }
        }
        let is_picture = |item| matches!(item, TransactionItem::Write { nibble: 1.., .. });
        if transaction.items.iter().any(|&(_, item)| is_picture(item)) {
            self.first_picture.get_or_insert(transaction.start);
        }
        let wrote =
            transaction.items.iter().any(|(_, item)| matches!(item, TransactionItem::Write { .. }));
        let lit = self.missing_commands(family).next().is_none();
        self.written_since_lcd_on |= wrote && self.first_lcd_on.is_some();
        self.ever_lit |= lit;
        self.written_while_lit |= wrote && lit;
        self.written_while_dark = !lit && (wrote || self.written_while_dark);
        self.last_transaction = transaction.end;
        self.ends_selected = false;
    }

    fn take_command(&mut self, time: Time, command: Command, family: Family) {
        use Command::*;
        let shows_running =
            |picture: Time| matches!(command, LcdOff | SysDis) || time - picture > LONGEST_PAUSE;
        self.was_running |=
            self.last_step.is_none() && self.first_picture.is_some_and(shows_running);
        // A running product may blink the LCD, or switch it off while it writes. So LCD ON is no
        // sign of a start-up once LCD OFF has been seen, unless other commands show one.
        let is_blinking =
            self.is_switched_off(Setting::Lcd, family) && self.has_only_lcd_on(family);
        if command == LcdOff && self.has_only_lcd_on(family) {
            self.last_step = None;
        }
        self.settings.apply(command, family);
        if matches!(command, SysEn | Clock(_) | Bias(..)) || (command == LcdOn && !is_blinking) {
            self.last_step = Some(time);
        }
        if command == LcdOn {
            self.first_lcd_on.get_or_insert(time);
            self.unclocked_lcd_on.get_or_insert(time);
        }
        if self.settings.values.clocked() {
            self.unclocked_lcd_on = None;
        }
    }

    /// Whether LCD ON is the only command of a start-up that may have been seen.
    fn has_only_lcd_on(&self, family: Family) -> bool {
        let is_known = |setting| self.settings.is_known(setting, family);
        !is_known(Setting::System)
            && !is_known(Setting::Clock)
            && self.settings.values.bias.is_none()
    }

    /// Whether a recorded command has switched the LCD, or the oscillator, off.
    fn is_switched_off(&self, setting: Setting, family: Family) -> bool {
        let values = self.settings.values;
        let is_on = if setting == Setting::Lcd { values.lcd } else { values.clocked() };
        self.settings.is_known(setting, family) && !is_on
    }

    /// The commands that the glass needs, and that are not in force.
    fn missing_commands(&self, family: Family) -> impl Iterator<Item = &'static str> {
        let values = self.settings.values;
        let needs = [
            ("SYS EN (01)", values.clocked()),
            ("BIAS (most often 29)", values.bias_and_com_count(family).is_some()),
            ("LCD ON (03)", values.lcd),
        ];
        needs.into_iter().filter_map(|(name, met)| (!met).then_some(name))
    }

    /// Whether the recording has the start-up, so that a command which it lacks was never sent.
    pub fn is_recorded(&self) -> bool {
        let is_wake_up = self.was_running && self.settings.values.bias.is_none();
        self.last_step.is_some() && !self.begins_selected && !is_wake_up
    }

    /// Why the glass is dark. Whatever may have been switched on before the recording counts as on.
    pub fn dark(&self, state: &State) -> Option<Dark> {
        let family = state.ram().family();
        if self.is_recorded() {
            state.glass().err()
        } else if self.is_switched_off(Setting::System, family) {
            Some(Dark::OscillatorOff)
        } else {
            self.is_switched_off(Setting::Lcd, family).then_some(Dark::LcdOff)
        }
    }

    /// Whether the start-up is over, so that a missing command will not still come.
    pub fn is_over(&self) -> bool {
        let paused = |step: Time| self.last_transaction - step > LONGEST_PAUSE;
        !self.ends_selected || self.written_since_lcd_on || self.last_step.is_some_and(paused)
    }

    /// The time of LCD ON, if the start-up had no BIAS command.
    pub fn unbiased_lcd_on(&self) -> Option<Time> {
        let lacks_bias =
            self.is_recorded() && self.is_over() && self.settings.values.bias.is_none();
        self.first_lcd_on.filter(|_| lacks_bias)
    }

    /// The times that these findings may name.
    pub fn cited_times(&self) -> impl Iterator<Item = Time> {
        [self.first_lcd_on, self.unclocked_lcd_on, self.last_step].into_iter().flatten()
    }

    pub fn add_findings(&self, family: Family, out: &mut Findings) {
        if let Some(time) = self.unclocked_lcd_on
            && (self.is_recorded() || self.settings.is_known(Setting::System, family))
            && self.is_over()
        {
            let observed = "LCD ON arrives with the oscillator off, so the glass stays dark";
            let fix = "send SYS EN (01), unless it went before the recording began";
            out.extend([Finding::new(Code::NoSysEn, time, observed, fix)]);
        }
        if let (Some(time), Family::Ht1621) = (self.unbiased_lcd_on(), family) {
            let observed = "the LCD is switched on, but its bias and COM count are never set";
            let fix = "send the panel's BIAS command, most often 29, or give --chip ht1622 if \
                       that is the chip";
            out.extend([Finding::new(Code::NoBias, time, observed, fix)]);
        }
        if !self.is_recorded() {
            let observed = "the chip's start-up is not in the recording, so the glass is taken to \
                            be on and other settings are unknown";
            let fix = "record from power-up to see them";
            out.extend([Finding::new(Code::NoStartUp, Time::ZERO, observed, fix)]);
        }
    }

    /// The finding for a glass that ends up dark, unless `found` already says why.
    pub fn dark_glass(&self, family: Family, found: &Findings) -> Option<Finding> {
        // A glass that was lit and then switched off is only asleep, unless everything that was
        // meant for it came afterwards.
        let is_asleep = self.ever_lit && (self.written_while_lit || !self.written_while_dark);
        let is_explained = found.has(Code::NoSysEn) || found.has(Code::NoBias);
        let missing: Vec<&str> = self.missing_commands(family).collect();
        let is_fault = self.is_over() && !missing.is_empty() && !is_asleep && !is_explained;
        let time = self.last_step.filter(|_| self.is_recorded() && is_fault)?;
        let fix = format!("send {}, after any SYS DIS or LCD OFF", missing.join(" and "));
        Some(Finding::new(Code::DarkGlass, time, "the start-up leaves the glass dark", fix))
    }
}
