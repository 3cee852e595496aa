//! Standard output: text as it comes, or one JSON object at the end.

use std::fmt::Display;
use std::io::{self, Write};

use serde::Serialize;
use serde_json::{Map, Value};

#[derive(clap::Args, Default)]
#[command(next_help_heading = "Output")]
pub struct Output {
    /// Print one JSON object in place of the text
    #[arg(long)]
    pub json: bool,
    #[arg(skip)]
    fields: Map<String, Value>,
}

impl Output {
    pub fn line(&self, text: impl Display) -> io::Result<()> {
        if self.json { Ok(()) } else { writeln!(io::stdout(), "{}", text.to_string().trim_end()) }
    }

    /// Adds a field to the JSON, unless it has one of that name.
    pub fn field(&mut self, name: &str, value: impl Serialize) -> io::Result<()> {
        self.fields.entry(name).or_insert(serde_json::to_value(value)?);
        Ok(())
    }

    pub fn finish(self) -> io::Result<()> {
        if self.json { writeln!(io::stdout(), "{}", Value::Object(self.fields)) } else { Ok(()) }
    }
}

/// A line on standard error. Nobody may be reading it, and that is no reason to stop.
pub fn remark(text: impl Display) {
    _ = writeln!(io::stderr(), "{text}");
}
