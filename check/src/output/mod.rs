//! The forms in which a check is reported: text, JSON, lines of JSON, a page and an annotated VCD.

pub mod annotate;
mod fold;
pub mod html;
mod json;
mod json_keys;
pub mod options;
mod phrases;
mod text;
mod writer;

pub use html::HtmlWriter;
pub use json::JsonWriter;
pub use text::TextWriter;
pub use writer::{AnnotationWriter, CaptureFacts, JsonlWriter, Observer, ReportWriter};
