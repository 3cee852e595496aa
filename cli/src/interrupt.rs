//! Turns SIGINT and SIGTERM into a request to stop, so that a command can finish its output first.

use std::process;
use std::sync::atomic::{AtomicBool, Ordering};

static SIGNALLED: AtomicBool = AtomicBool::new(false);

/// Installs the signal handler. The first signal then only makes [`should_stop`] return true. A second
/// signal ends the program at once.
pub fn catch() -> anyhow::Result<()> {
    Ok(ctrlc::set_handler(|| {
        if SIGNALLED.swap(true, Ordering::Relaxed) {
            process::exit(130);
        }
    })?)
}

/// Whether a long-running command should stop, because a signal has arrived or its output has been
/// closed.
pub fn should_stop() -> bool {
    signalled() || crate::output::is_closed()
}

/// Whether a signal has arrived since [`catch`].
pub fn signalled() -> bool {
    SIGNALLED.load(Ordering::Relaxed)
}
