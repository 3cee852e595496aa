//! Records what happened on the bus: the transactions, and the times between edges. The checker
//! judges these records.

pub mod meter;
pub mod phases;
pub mod transaction;
