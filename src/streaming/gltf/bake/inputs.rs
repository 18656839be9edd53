//! Reading a scene's files, and telling later whether any has changed.

use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use bevy::asset::io::AssetSourceId;
use bevy::asset::{AssetPath, AssetServer};
use bevy::tasks::block_on;
use serde::{Deserialize, Serialize};

use crate::streaming::LoadError;
use crate::streaming::ktx::saved_at;

/// Where the app's assets are.
#[derive(Debug)]
pub struct Folder {
    pub server: AssetServer,
    /// Of the default source, on disk.
    pub root: PathBuf,
    pub allows_outside: bool,
}

/// Each file that was read, with its time and length. Both are zero for one that was missing.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Stamps(Vec<(String, (u64, u64))>);

fn stamp(path: &Path) -> (u64, u64) {
    (saved_at(path), path.metadata().map_or(0, |file| file.len()))
}

impl Stamps {
    pub fn are_current(&self, folder: &Folder) -> bool {
        self.0.iter().all(|(path, known)| stamp(&folder.root.join(path)) == *known)
    }

    /// Whether the scene's own file is on disk, so that these can stand for its content.
    pub fn are_on_disk(&self) -> bool {
        self.0.first().is_some_and(|(_, (saved_at, _))| *saved_at != 0)
    }
}

/// The reads of one bake.
pub struct Inputs<'a> {
    folder: &'a Folder,
    stamps: Mutex<Stamps>,
}

impl<'a> Inputs<'a> {
    pub fn new(folder: &'a Folder) -> Self {
        Self { folder, stamps: Mutex::default() }
    }

    pub fn read(&self, path: &AssetPath) -> Result<Vec<u8>, LoadError> {
        if path.is_unapproved() && !self.folder.allows_outside {
            return Err(format!(
                "{path} is outside the asset folder: move it, or see Bevy's `UnapprovedPathMode`"
            )
            .into());
        }
        // Stamped first, so that a save during the read is noticed.
        if *path.source() == AssetSourceId::Default {
            let known = stamp(&self.folder.root.join(path.path()));
            let mut stamps = self.stamps.lock().unwrap_or_else(PoisonError::into_inner);
            stamps.0.push((path.path().to_string_lossy().into_owned(), known));
        }
        let source = self.folder.server.get_source(path.source())?;
        block_on(async {
            let mut bytes = Vec::new();
            let mut reader = source.reader().read(path.path()).await?;
            reader.read_to_end(&mut bytes).await.map_err(|cause| format!("{path}: {cause}"))?;
            Ok(bytes)
        })
    }

    pub fn into_stamps(self) -> Stamps {
        self.stamps.into_inner().unwrap_or_else(PoisonError::into_inner)
    }
}
