//! Recognises command constants that already had their ninth bit.
//!
//! Many drivers define BIAS 29 as 0x52: the code, shifted left to make room for the ninth bit. Such
//! a constant is often copied into a driver that adds the ninth bit itself.

use ht162x_spec::{Command, Family};

use super::code::Code;
use super::finding::Finding;
use super::framing_error::command_name;
use crate::Time;
use crate::bus::transaction::Transaction;
use crate::chip::interface::decode;

/// Which command codes have been sent.
pub struct SentCodes {
    /// When each code was first sent.
    first: [Option<Time>; 256],
    previous: Option<u8>,
    /// LCD OFF came straight before LCD ON, where a start-up has SYS EN.
    has_lcd_off_for_sys_en: bool,
}

impl Default for SentCodes {
    fn default() -> Self {
        Self { first: [None; 256], previous: None, has_lcd_off_for_sys_en: false }
    }
}

impl SentCodes {
    pub fn review(&mut self, transaction: &Transaction) {
        for code in transaction.commands() {
            self.first[usize::from(code)].get_or_insert(transaction.start);
            self.has_lcd_off_for_sys_en |=
                self.previous == Some(Command::LcdOff.code()) && code == Command::LcdOn.code();
            self.previous = Some(code);
        }
    }

    pub fn codes(&self) -> impl Iterator<Item = u8> + Clone {
        (0..=u8::MAX).filter(|&code| self.first[usize::from(code)].is_some())
    }

    /// The finding, if the start-up lacks a command whose shifted code was sent instead.
    /// `has_start_up` says that a start-up was recognised, so that commands are really missing.
    pub fn finding(&self, family: Family, has_start_up: bool) -> Option<Finding> {
        let needs: [fn(Command) -> bool; 3] = [
            |command| command == Command::SysEn,
            |command| command == Command::LcdOn,
            |command| matches!(command, Command::Bias(..)),
        ];
        let [sys_en, lcd_on, bias] = needs.map(|is_needed| {
            let fulfils = |code: u8| decode(code, family).is_some_and(is_needed);
            let shifted = self.codes().find(|code| code % 2 == 0 && fulfils(code >> 1));
            shifted.filter(|_| !self.codes().any(fulfils))
        });
        // LCD OFF, which is SYS EN shifted, is also a part of many correct start-ups.
        let all_shifted = sys_en.is_some() && lcd_on.is_some();
        let sys_en = sys_en.filter(|_| all_shifted || self.has_lcd_off_for_sys_en);
        let codes: Vec<u8> = [bias, sys_en, lcd_on].into_iter().flatten().collect();
        let first = codes.iter().filter_map(|&code| self.first[usize::from(code)]).min();
        let time = first.filter(|_| all_shifted || has_start_up)?;

        let each = codes.iter().map(|&code| {
            let meant = code >> 1;
            format!("0x{code:02x} is {} ({meant:02x}) shifted left", command_name(meant, family))
        });
        let observed = format!(
            "{}: a constant that already has its ninth bit",
            each.collect::<Vec<_>>().join(", and ")
        );
        let fix = "shift such constants right by one, or stop adding a ninth bit to them";
        Some(Finding::new(Code::ShiftedCommand, time, observed, fix).with_count(codes.len() as u64))
    }
}
