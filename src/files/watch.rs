//! Noticing that a file has been saved.

use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

/// An editor may take this long to finish writing.
const SETTLING: Duration = Duration::from_millis(200);

pub struct WatchedFile {
    pub path: PathBuf,
    saved_at: Option<SystemTime>,
}

fn saved_at(path: &Path) -> Option<SystemTime> {
    path.metadata().and_then(|file| file.modified()).ok()
}

impl WatchedFile {
    pub fn new(path: PathBuf) -> Self {
        Self { saved_at: saved_at(&path), path }
    }

    /// True once for each save.
    pub fn was_saved(&mut self) -> bool {
        let is_settled = |time: &SystemTime| !time.elapsed().is_ok_and(|age| age <= SETTLING);
        let time = saved_at(&self.path).filter(is_settled);
        time.is_some_and(|time| self.saved_at.replace(time) != Some(time))
    }
}
