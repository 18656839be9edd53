//! Files, by path. A browser has no file system, so there the page keeps one in IndexedDB
//! (`page/storage.js`).

#[cfg(not(target_family = "wasm"))]
mod atomic;
#[cfg(target_family = "wasm")]
mod browser;
#[cfg(not(target_family = "wasm"))]
mod desktop;
mod entry;

use std::io;
use std::path::Path;

#[cfg(not(target_family = "wasm"))]
pub use self::atomic::{check_writable, destination, write_together};
#[cfg(target_family = "wasm")]
pub use self::browser::*;
#[cfg(not(target_family = "wasm"))]
pub use self::desktop::*;
pub use self::entry::{Entry, EntryKind};

pub fn exists(path: &Path) -> bool {
    entry(path).is_ok()
}

pub fn is_file(path: &Path) -> bool {
    entry(path).is_ok_and(|entry| entry.kind == EntryKind::File)
}

pub fn is_folder(path: &Path) -> bool {
    entry(path).is_ok_and(|entry| entry.kind == EntryKind::Folder)
}

pub fn is_stream(path: &Path) -> bool {
    entry(path).is_ok_and(|entry| entry.kind == EntryKind::Stream)
}

/// Writes a file whole or not at all, and creates its folder if need be.
pub fn write_atomically(path: &Path, bytes: &[u8]) -> io::Result<()> {
    write_together(&[(path, bytes)])
}
