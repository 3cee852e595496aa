//! A library's error names no flag, so the command adds a line with the flag that helps.

use std::error::Error;

use ht162x_check::capture::CaptureError;
use ht162x_check::check::CheckError;
use ht162x_panel::panel::{PanelError, TextError};

pub fn flag_hint(error: &(dyn Error + 'static)) -> Option<String> {
    if let Some(error) = error.downcast_ref() {
        return for_text(error);
    }
    if let Some(PanelError::SmallChip { .. }) = error.downcast_ref() {
        return Some("To do that, leave --chip out.".into());
    }
    if let Some(ht162x_host::Error::Lanes { asked, .. }) = error.downcast_ref() {
        return Some(format!("For the virtual board, give --lanes {asked}."));
    }
    match error.downcast_ref() {
        Some(CheckError::Capture(error)) => error.flag_hint(),
        Some(CheckError::NoTransactions) => Some("Name the channels with --pins.".into()),
        _ => error.downcast_ref().and_then(CaptureError::flag_hint),
    }
}

fn for_text(error: &TextError) -> Option<String> {
    match error {
        TextError::Coms { needs, .. } | TextError::PanelComs { needs, .. } => {
            Some(format!("Give --coms {needs}."))
        }
        TextError::NoMark { mark: '.', .. } => {
            Some("With --round, a number gets the decimals that the glass can show.".into())
        }
        _ => None,
    }
}
