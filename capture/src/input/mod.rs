//! Gets bytes out of a file, a stream or memory, and undoes the zip, gzip or text encoding around
//! them. Nothing here knows about waveforms.

pub mod archive;
mod bytes;
mod gzip;
mod stream;
mod text;

pub use bytes::Input;
pub use gzip::Gunzip;
pub use text::{TextBuffer, TextSpan};
