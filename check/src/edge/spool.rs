//! Storage for the lists of a JSON report, which grow with the capture.

/// Bytes in memory, which move to a temporary file once there are many.
#[cfg(not(target_family = "wasm"))]
pub type Spool = tempfile::SpooledTempFile;

/// Bytes in memory. A browser has no temporary files.
#[cfg(target_family = "wasm")]
pub type Spool = std::io::Cursor<Vec<u8>>;

#[cfg(not(target_family = "wasm"))]
pub fn empty() -> Spool {
    const IN_MEMORY: usize = 1 << 20;
    Spool::new(IN_MEMORY)
}

#[cfg(target_family = "wasm")]
pub fn empty() -> Spool {
    Spool::default()
}
