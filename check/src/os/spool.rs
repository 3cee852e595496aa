//! Storage for the lists of a JSON report, which grow with the capture.

/// Bytes in memory, which move to a temporary file once there are many.
#[cfg(not(target_family = "wasm"))]
pub type ListStorage = tempfile::SpooledTempFile;

/// Bytes in memory. A browser has no temporary files.
#[cfg(target_family = "wasm")]
pub type ListStorage = std::io::Cursor<Vec<u8>>;

#[cfg(not(target_family = "wasm"))]
pub fn empty() -> ListStorage {
    const IN_MEMORY: usize = 1 << 20;
    ListStorage::new(IN_MEMORY)
}

#[cfg(target_family = "wasm")]
pub fn empty() -> ListStorage {
    ListStorage::default()
}
