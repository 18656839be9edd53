//! The asset server's way into an [`AssetFolder`], and noticing that a file has been saved.
//!
//! Bevy's own watcher follows whole trees, and a scenario may lie in the home folder. This asks
//! after only the files that the server has wanted, whether or not they were there.

use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, SystemTime};

use bevy::asset::AssetPath;
use bevy::asset::io::{AssetReader, AssetReaderError, AssetSourceId, PathStream, VecReader};
use bevy::platform::collections::HashMap;
use bevy::platform::sync::{Mutex, PoisonError};
use bevy::prelude::*;

use super::folder::AssetFolder;
use crate::files::text;

/// An editor may take this long to finish writing.
pub(super) const SETTLING: Duration = Duration::from_millis(200);
/// Room for the largest ground textures.
const MAX_BINARY_BYTES: u64 = 2 << 30;

/// Each asset's file, and when that had been saved as it was last read.
#[derive(Resource, Clone, Default)]
pub(super) struct Watched(Arc<Mutex<HashMap<AssetPath<'static>, (PathBuf, Option<SystemTime>)>>>);

#[derive(Clone)]
pub(super) struct FolderReader(pub AssetSourceId<'static>, pub AssetFolder, pub Watched);

type Outcome<T> = Result<T, AssetReaderError>;

fn saved_at(file: &Path) -> Option<SystemTime> {
    file.metadata().and_then(|file| file.modified()).ok()
}

impl AssetReader for FolderReader {
    async fn read<'a>(&'a self, path: &'a Path) -> Outcome<VecReader> {
        let Self(source, folder, Watched(watched)) = self;
        let asset = AssetPath::from_path_buf(path.to_owned()).with_source(source.clone());
        if let Some(file) = folder.file(&asset) {
            let mut watched = watched.lock().unwrap_or_else(PoisonError::into_inner);
            watched.insert(asset.clone(), (file.clone(), saved_at(&file)));
        }
        let mut bytes = Vec::new();
        let is_binary = *source == AssetSourceId::Default && path.starts_with("textures");
        if let Some(file) = folder.file(&asset).filter(|_| is_binary) {
            let (mut file, _) = text::open(&file, MAX_BINARY_BYTES).map_err(io::Error::other)?;
            file.read_to_end(&mut bytes)?;
        } else {
            bytes = folder.text(&asset).map_err(io::Error::other)?.into();
        }
        Ok(VecReader::new(bytes))
    }

    async fn read_meta<'a>(&'a self, path: &'a Path) -> Outcome<VecReader> {
        Err(AssetReaderError::NotFound(path.to_owned()))
    }

    async fn read_directory<'a>(&'a self, path: &'a Path) -> Outcome<Box<PathStream>> {
        Err(AssetReaderError::NotFound(path.to_owned()))
    }

    async fn is_directory<'a>(&'a self, _: &'a Path) -> Outcome<bool> {
        Ok(false)
    }
}

pub(super) fn reload_saved_files(watched: Res<Watched>, server: Res<AssetServer>) {
    let is_settled = |time: &SystemTime| !time.elapsed().is_ok_and(|age| age <= SETTLING);
    for (asset, (file, known)) in &mut *watched.0.lock().unwrap_or_else(PoisonError::into_inner) {
        if saved_at(file).filter(is_settled).is_some_and(|time| known.replace(time) != Some(time)) {
            server.reload(asset);
        }
    }
}
