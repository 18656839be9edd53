//! Opening and reading a file with a limit on its size, and a clear message for each failure.

use std::io::{Read, Take};
use std::path::Path;

use super::BadInput;
use crate::platform::storage::{self, Entry, EntryKind, File};

/// Refuses a folder, an empty file and a file over the limit.
pub fn check_size(path: &Path, max_bytes: u64) -> Result<(), BadInput> {
    let Entry { kind, length, .. } =
        storage::entry(path).map_err(|error| BadInput::unreadable(path, error))?;
    match kind {
        EntryKind::Folder => Err(BadInput::in_file(path, "this is a folder, not a file")),
        EntryKind::File if length == 0 => Err(BadInput::in_file(path, "the file is empty")),
        _ if length > max_bytes => Err(too_large(path, max_bytes)),
        _ => Ok(()),
    }
}

/// Opens a file, a pipe or a device that passes [`check_size`].
///
/// A pipe has no length to check beforehand, so the reader stops one byte past the limit.
pub fn open_file(path: &Path, max_bytes: u64) -> Result<Take<File>, BadInput> {
    check_size(path, max_bytes)?;
    let file = storage::open(path).map_err(|error| BadInput::unreadable(path, error))?;
    Ok(file.take(max_bytes + 1))
}

/// Reads a whole file, unless it is over the limit.
pub fn read_bytes(path: &Path, max_bytes: u64) -> Result<Vec<u8>, BadInput> {
    let mut bytes = Vec::new();
    match open_file(path, max_bytes)?.read_to_end(&mut bytes) {
        Err(error) => Err(BadInput::unreadable(path, error)),
        Ok(length) if length as u64 > max_bytes => Err(too_large(path, max_bytes)),
        Ok(_) => Ok(bytes),
    }
}

fn too_large(path: &Path, max_bytes: u64) -> BadInput {
    BadInput::in_file(path, format!("the file is over the limit of {} MB", max_bytes >> 20))
}
