//! A board that has listened to a capture, on a pseudo-terminal. `serve` cannot play a capture.
//!
//! This is a program of its own, which the guard builds with the newest release's crates and with
//! today's. Its arguments are a board and a capture, and it prints the port as `serve --json` does.

use std::time::Duration;

use ht162x_check::capture::{Capture, Selection};
use ht162x_firmware::{Board, Design, Role};
use ht162x_sim::Bench;
use ht162x_spec::Chip;

// The guard copies this file into the released command's `src` folder.
#[path = "serve/terminal.rs"]
mod terminal;

fn main() -> anyhow::Result<()> {
    let arguments: Vec<String> = std::env::args().collect();
    let design = Design::new(Board::named(&arguments[1]).unwrap(), 1)?.with_role(Role::Listen)?;
    let capture = Capture::open(&arguments[2], &Selection::new(None, None))?;
    let mut bench = Bench::new(&design, Chip::default());
    bench.play(capture.collect::<Result<Vec<_>, _>>()?.into_iter());
    while bench.is_playing() {
        bench.run_for(Duration::from_millis(100));
    }
    let terminal = terminal::Terminal::open()?;
    println!("{}", serde_json::json!({ "port": terminal.path }));
    bench.serve(&terminal.written, &terminal.to_read, |_| true);
    Ok(())
}
