//! The WebAssembly module behind the page. It answers requests in JSON by calling `ht162x-check` and
//! `ht162x-panel`. `script/worker.js` is its other side, and `script/types.d.ts` describes the JSON.

mod check;
#[allow(unsafe_code, reason = "a module's imports and exports count as unsafe")]
mod exports;
mod first_lines;
mod images;
mod learn;
mod show;

use std::fmt::Display;

use ht162x_panel::panel::{BUILT_IN, Panel};
use ht162x_spec::Part;
use serde::Deserialize;
use serde_json::{Value, json};

#[derive(Deserialize)]
#[serde(tag = "job", rename_all = "snake_case")]
enum Request {
    /// List the parts and the built-in panels.
    Catalogue,
    Check(check::Request),
    Learn(learn::Request),
    Show(show::Request),
    Header {
        panel: PanelFile,
    },
}

/// A panel file, as it was read.
#[derive(Deserialize)]
struct PanelFile {
    name: String,
    bytes: Vec<u8>,
}

impl PanelFile {
    fn parse(&self) -> Result<Panel, Failure> {
        Ok(Panel::from_bytes(&self.name, &self.bytes)?)
    }
}

/// The answer to a request that failed: an object with `error`, and perhaps with ways to mend it.
struct Failure(Value);

impl<E: Display> From<E> for Failure {
    fn from(error: E) -> Self {
        Self(json!({ "error": error.to_string() }))
    }
}

fn answer(request: &[u8]) -> Result<Value, Failure> {
    match serde_json::from_slice(request)? {
        Request::Catalogue => Ok(catalogue()),
        Request::Check(request) => check::answer(&request),
        Request::Learn(request) => learn::answer(&request),
        Request::Show(request) => show::answer(&request),
        Request::Header { panel } => show::header(&panel),
    }
}

fn catalogue() -> Value {
    let panels =
        BUILT_IN.iter().map(|(name, file)| json!({ "name": name, "bytes": file.as_bytes() }));
    let parts = Part::ALL.iter().map(|part| part.name());
    json!({ "parts": Vec::from_iter(parts), "panels": Vec::from_iter(panels) })
}

/// Parses a field of a form, which may be left empty.
fn optional<T, E: Display>(
    label: &str,
    text: &str,
    parse: impl FnOnce(&str) -> Result<T, E>,
) -> Result<Option<T>, Failure> {
    let text = Some(text.trim()).filter(|text| !text.is_empty());
    Ok(text.map(parse).transpose().map_err(|error| format!("{label}: {error}"))?)
}
