//! The datasheet facts about the HT1621, the HT1622 and their clones: parts, AC limits, commands
//! and RAM. It also has the messages between host and board. Use it to look up a limit or a command
//! code; it is `no_std`. Every other crate takes its numbers from here.
//!
//! ```
//! use ht162x_spec::{Chip, Command, Part, Rule, Supply};
//!
//! let chip = Chip::new(Part::Ht1621, Supply::V3);
//! assert_eq!(chip.limit(Rule::WrLow).unwrap().as_nanos(), 3340);
//! assert_eq!(Command::LcdOn.code(), 0x03);
//! ```

#![no_std]

extern crate alloc;

pub mod bus;
mod command;
mod frequency;
pub mod link;
mod names;
mod part;
mod ram;
mod setting;
#[doc(hidden)]
pub mod text;
mod timing;

pub use command::{Command, CommandError};
#[doc(hidden)]
pub use frequency::parse_hertz;
pub use names::Alias;
pub use part::{Family, Part, Supply, UnknownPart, UnknownSupply};
pub use ram::{Cell, HexError, Ram};
pub use setting::{Bias, ClockSource, Coms, Pitch, Rate};
pub use timing::{Chip, Cycles, Hertz, Rule};
