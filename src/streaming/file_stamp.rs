//! Telling whether a file has changed without reading it.
//!
//! Everything in this plugin that reloads on a save compares two of these stamps. It polls, where
//! Bevy's `file_watcher` would need a cargo feature and would follow whole folders.

use std::path::Path;
use std::time::UNIX_EPOCH;

/// What the file system says of a file. Both fields are zero if it is missing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "gltf", derive(serde::Serialize, serde::Deserialize))]
pub struct FileStamp {
    /// When it was last saved, since the Unix epoch.
    pub modified_nanos: u64,
    bytes: u64,
}

impl FileStamp {
    pub fn of(path: &Path) -> Self {
        let Ok(file) = path.metadata() else { return Self::default() };
        let modified = file.modified().ok().and_then(|time| time.duration_since(UNIX_EPOCH).ok());
        Self { modified_nanos: modified.unwrap_or_default().as_nanos() as u64, bytes: file.len() }
    }
}
