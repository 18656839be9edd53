//! Noticing that a file has changed, without reading it.
//!
//! Whatever reloads a file keeps its [`FileStamp`], and compares that with a new one from time to
//! time. The system's file watchers are not used, since they follow whole trees of folders, and a
//! level may lie in the home folder.

use std::path::Path;

use jiff::Timestamp;

use crate::platform::storage::{self, Entry};

/// The metadata that changes when a file is saved. Stamps sort from the oldest to the newest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct FileStamp {
    pub modified: Timestamp,
    /// The length in bytes, which may tell two saves apart where the clock is too coarse to.
    pub length: u64,
}

impl FileStamp {
    /// Returns `None` if there is no such file. A folder's stamp changes when an entry is added to
    /// it or removed.
    pub fn of(path: &Path) -> Option<Self> {
        let Entry { modified, length, .. } = storage::entry(path).ok()?;
        Some(Self { modified, length })
    }
}
