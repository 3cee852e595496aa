//! Draws text on a panel, as `ht162x show --svg` does, and writes the panel's C header.

use ht162x_panel::{c, picture};
use ht162x_spec::Ram;
use serde::Deserialize;
use serde_json::{Value, json};

use crate::{Failure, PanelFile};

#[derive(Deserialize)]
pub struct Request {
    panel: PanelFile,
    text: String,
}

pub fn answer(request: &Request) -> Result<Value, Failure> {
    let panel = request.panel.parse()?;
    // With no address known, every icon and bar is listed as unknown.
    let names = panel.read(&Ram::unknown(panel.part().family())).unknown;
    match panel.render(&request.text) {
        Ok(ram) => {
            Ok(json!({ "svg": picture::svg(&panel, &ram), "ram": ram.to_string(), "names": names }))
        }
        Err(error) => Err(Failure(json!({ "error": error.to_string(), "names": names }))),
    }
}

pub fn header(file: &PanelFile) -> Result<Value, Failure> {
    let panel = file.parse()?;
    Ok(json!({ "header": c::header(Some(&panel), &c::Options::for_panel(&panel))? }))
}
