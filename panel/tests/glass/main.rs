//! Glass of the kinds that products have, generated, and held to a model of its own.

mod describe;
mod drift;
mod fonts;
mod learn;
mod learn_files;
mod map;
mod meter;
mod pictures;
mod product;
mod rig;
mod round;
mod unknown;

/// Chooses the length of a generated run: `short` by default, and `full` if HT162X_FULL is set.
fn short_or_full<T>(short: T, full: T) -> T {
    if std::env::var_os("HT162X_FULL").is_some() { full } else { short }
}
