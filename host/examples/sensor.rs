//! Shows the newest of the readings piped in, one on each line, with as many decimals as fit.
//! Give a port, or leave it out to look for the board on USB.

use anyhow::Context;
use ht162x_host::stream::{Pace, Step, Stream};
use ht162x_host::{Lcd, Serial, input::Lines, panel::Panel};

fn main() -> anyhow::Result<()> {
    let port = std::env::args().nth(1).map_or_else(Serial::find, Ok)?;
    let panel = Panel::load("pdc6x1")?;
    let mut lcd = Lcd::open(&port, &panel)?;
    let frames = Lines::new(std::io::stdin()).map(move |line| {
        let line = line?;
        let reading = line.trim().parse().with_context(|| format!("{line:?} is no number"))?;
        anyhow::Ok(vec![panel.render(&panel.number(0, reading, 3)?)?])
    });

    let mut pace = Pace::default();
    pace.newest = true;
    let mut stream = Stream::new(&mut lcd, frames, pace);
    loop {
        match stream.step(&mut lcd)? {
            Step::Failed(error) => return Err(error),
            Step::Ended => return Ok(()),
            _ => {}
        }
    }
}
