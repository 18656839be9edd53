//! Lets Bevy's asset server read from an [`AssetFolder`], and reloads each asset that is saved.
//!
//! Each file that the server asks for is watched from then on, whether or not it exists yet.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use bevy::asset::AssetPath;
use bevy::asset::io::{AssetReader, AssetReaderError, AssetSourceId, PathStream, VecReader};
use bevy::platform::collections::HashMap;
use bevy::platform::sync::{Mutex, PoisonError};
use bevy::prelude::*;
use jiff::Timestamp;

use super::folder::AssetFolder;
use crate::files::{FileStamp, read_bytes};

/// How often files are checked. A file is reloaded only once it is this old, so that the program
/// that saves it has time to finish.
pub(super) const POLL_INTERVAL: Duration = Duration::from_millis(200);
/// The size limit of a texture, which leaves room for the largest ground textures.
const MAX_BINARY_BYTES: u64 = 2 << 30;

/// The file of each asset that was asked for, and its stamp when it was last read.
#[derive(Resource, Clone, Default)]
pub(super) struct WatchedFiles(
    Arc<Mutex<HashMap<AssetPath<'static>, (PathBuf, Option<FileStamp>)>>>,
);

/// The reader of one asset source.
#[derive(Clone)]
pub(super) struct FolderReader {
    pub source: AssetSourceId<'static>,
    pub folder: AssetFolder,
    pub watched: WatchedFiles,
}

type ReadResult<T> = Result<T, AssetReaderError>;

impl AssetReader for FolderReader {
    async fn read<'a>(&'a self, path: &'a Path) -> ReadResult<VecReader> {
        let asset = AssetPath::from_path_buf(path.to_owned()).with_source(self.source.clone());
        let file = self.folder.file(&asset);
        if let Some(file) = &file {
            let mut watched = self.watched.0.lock().unwrap_or_else(PoisonError::into_inner);
            watched.insert(asset.clone(), (file.clone(), FileStamp::of(file)));
        }
        let is_binary = self.source == AssetSourceId::Default && path.starts_with("textures");
        let bytes = match file.filter(|_| is_binary) {
            Some(file) => read_bytes(&file, MAX_BINARY_BYTES),
            None => self.folder.text(&asset).map(String::into_bytes),
        };
        Ok(VecReader::new(bytes.map_err(io::Error::other)?))
    }

    async fn read_meta<'a>(&'a self, path: &'a Path) -> ReadResult<VecReader> {
        Err(AssetReaderError::NotFound(path.to_owned()))
    }

    async fn read_directory<'a>(&'a self, path: &'a Path) -> ReadResult<Box<PathStream>> {
        Err(AssetReaderError::NotFound(path.to_owned()))
    }

    async fn is_directory<'a>(&'a self, _: &'a Path) -> ReadResult<bool> {
        Ok(false)
    }
}

pub(super) fn reload_saved_files(watched: Res<WatchedFiles>, server: Res<AssetServer>) {
    let age =
        |stamp: &FileStamp| Duration::try_from(Timestamp::now().duration_since(stamp.modified));
    let is_complete = |stamp: &FileStamp| !age(stamp).is_ok_and(|age| age <= POLL_INTERVAL);
    for (asset, (file, known)) in &mut *watched.0.lock().unwrap_or_else(PoisonError::into_inner) {
        let stamp = FileStamp::of(file).filter(is_complete);
        if stamp.is_some() && stamp != *known {
            *known = stamp;
            server.reload(asset);
        }
    }
}
