//! Draws text on a panel, as `ht162x show --svg` does, and writes the panel's C header.

use ht162x_panel::{c, picture};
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
    let ram = panel.render(&request.text)?;
    Ok(json!({ "svg": picture::svg(&panel, &ram), "ram": ram.to_string() }))
}

pub fn header(file: &PanelFile) -> Result<Value, Failure> {
    let panel = file.parse()?;
    Ok(json!({ "header": c::header(Some(&panel), &c::Options::for_panel(&panel))? }))
}
