//! A reader for each file format. [`open`] picks one, and each is a [`FormatReader`].

mod csv;
mod declarations;
mod detect;
mod dsview;
mod format_reader;
mod fst;
mod saleae;
mod session_settings;
mod sigrok;
mod swing;
mod timeline;
mod tracks;
mod vcd;

pub use detect::open;
pub use format_reader::{FormatReader, Progress};
