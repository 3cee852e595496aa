//! SIGINT and SIGTERM as a request to finish properly.

use std::process;
use std::sync::atomic::{AtomicBool, Ordering};

static ASKED: AtomicBool = AtomicBool::new(false);

/// From now on the first signal only sets [`asked`]. A second ends the program at once.
pub fn catch() -> anyhow::Result<()> {
    Ok(ctrlc::set_handler(|| {
        if ASKED.swap(true, Ordering::Relaxed) {
            process::exit(130);
        }
    })?)
}

pub fn asked() -> bool {
    ASKED.load(Ordering::Relaxed)
}
