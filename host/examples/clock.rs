//! Shows the time in UTC on the clock4 panel, with a blinking colon. Give a port, or leave it out
//! to look for the board on USB.

use std::time::{Duration, UNIX_EPOCH};

use ht162x_host::{Lcd, Serial, panel::Panel};

fn main() -> anyhow::Result<()> {
    let port = std::env::args().nth(1).map_or_else(Serial::find, Ok)?;
    let panel = Panel::load("clock4")?;
    let mut lcd = Lcd::open(&port, &panel)?;
    loop {
        let seconds = UNIX_EPOCH.elapsed()?.as_secs();
        let hours = seconds / 3600 % 24;
        let minutes = seconds / 60 % 60;
        let colon = if seconds % 2 == 0 { ":" } else { "" };
        lcd.queue(&[panel.render(&format!("{hours:02}{colon}{minutes:02}"))?])?;
        // Unlike a sleep, this notices a reset of the board and makes it good.
        lcd.wait(Duration::from_millis(100))?;
    }
}
