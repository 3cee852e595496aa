//! What happened on the bus, with no judgement of it: transactions, and the times between edges.

pub mod meter;
pub mod phases;
pub mod transaction;
