//! Shows a number. Give a port, or leave it out to look for the board on USB.

use ht162x_host::{Lcd, Serial, panel::Panel};

fn main() -> anyhow::Result<()> {
    let port = std::env::args().nth(1).map_or_else(Serial::find, Ok)?;
    let panel = Panel::load("pdc6x1")?;
    let text = panel.number(0, std::f64::consts::PI, 5)?;
    Ok(Lcd::open(&port, &panel)?.show(&[panel.render(&text)?])?)
}
