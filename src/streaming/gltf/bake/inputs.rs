//! Reading a scene's files through Bevy's asset sources, and noting their stamps so that a later
//! save is noticed.

use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use bevy::asset::io::AssetSourceId;
use bevy::asset::{AssetPath, AssetServer};
use bevy::tasks::block_on;
use serde::{Deserialize, Serialize};

use crate::streaming::file_stamp::FileStamp;
use crate::streaming::source::LoadError;

/// Where the app's assets are.
#[derive(Debug)]
pub struct AssetFolder {
    pub server: AssetServer,
    /// The folder of the default asset source.
    pub root: PathBuf,
    /// Whether the app lets a path lead out of that folder.
    pub allows_outside: bool,
}

/// Each file that a bake read, starting with the scene's own.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct InputStamps(Vec<(String, FileStamp)>);

impl InputStamps {
    pub fn are_current(&self, folder: &AssetFolder) -> bool {
        self.0.iter().all(|(path, known)| FileStamp::of(&folder.root.join(path)) == *known)
    }

    /// Whether the scene's own file is on disk, so that these can stand for its content.
    pub fn are_on_disk(&self) -> bool {
        self.0.first().is_some_and(|(_, stamp)| stamp.modified_nanos != 0)
    }
}

/// The reads of one bake.
pub struct Inputs<'a> {
    folder: &'a AssetFolder,
    stamps: Mutex<InputStamps>,
}

impl<'a> Inputs<'a> {
    pub fn new(folder: &'a AssetFolder) -> Self {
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
            let known = FileStamp::of(&self.folder.root.join(path.path()));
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

    pub fn into_stamps(self) -> InputStamps {
        self.stamps.into_inner().unwrap_or_else(PoisonError::into_inner)
    }
}
