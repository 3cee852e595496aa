//! The board's end of the link: UART, packets, and the server that carries them out.

mod bridge;
mod crc;
mod deframer;
mod framer;
mod header;
mod inbox;
mod outbox;
mod queue;
mod reader;
mod reporter;
mod sequencer;
mod server;
mod uart;
mod unpacker;

pub use bridge::Bridge;
