//! Opening and reading a file with a limit on its size, and a clear message for each failure.

use std::fs::File;
use std::io::{Read, Take};
use std::path::Path;

use super::BadInput;

/// Opens a file, a pipe or a device. A folder, an empty file and a file over the limit are refused.
///
/// A pipe has no length to check beforehand, so the reader stops one byte past the limit.
pub fn open_file(path: &Path, max_bytes: u64) -> Result<Take<File>, BadInput> {
    let unreadable = |error| BadInput::unreadable(path, error);
    match path.metadata().map_err(unreadable)? {
        file if file.is_dir() => Err(BadInput::in_file(path, "this is a folder, not a file")),
        file if file.is_file() && file.len() == 0 => {
            Err(BadInput::in_file(path, "the file is empty"))
        }
        file if file.len() > max_bytes => Err(too_large(path, max_bytes)),
        _ => Ok(File::open(path).map_err(unreadable)?.take(max_bytes + 1)),
    }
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
