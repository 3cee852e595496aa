//! A reader for each file format. [`open`] picks one, and each is a [`FormatReader`].

mod csv;
mod declarations;
mod detect;
mod dsview;
mod fst;
mod ini;
mod reader;
mod saleae;
mod sigrok;
mod swing;
mod timeline;
mod tracks;
mod vcd;

pub use detect::open;
pub use reader::{FormatReader, Progress};
