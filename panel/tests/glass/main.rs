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
