//! A set of KTX2 textures as a source, with identical files held once.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use bevy::platform::collections::HashMap;
use xxhash_rust::xxh3::xxh3_64;

use super::ktx::{Texture, saved_at};
use super::{LoadError, Mips, Source};

/// A texture in the [`TextureLibrary`] that gave it, and in no other. Files with the same content
/// have the same id.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TextureId(usize);

/// A texture could not be read.
#[derive(Debug, thiserror::Error)]
#[error("{}: {cause}", path.display())]
pub struct TextureError {
    path: PathBuf,
    cause: io::Error,
}

/// A [`Source`] of KTX2 textures, in any format that has whole blocks, plain or with Zstandard
/// or zlib.
///
/// A level is log2 of a side, as [`MipView::level`](super::MipView::level) gives it, so a far
/// texture costs the same whatever its full size. Level 0 is the 8-pixel version, or the
/// smallest that is in whole blocks, and is pinned unless it is over 64 pixels a side.
#[derive(Debug, Default)]
pub struct TextureLibrary(Mutex<Shelf>);

#[derive(Debug, Default)]
struct Shelf {
    textures: Vec<Arc<Texture>>,
    by_thumbnail: HashMap<u64, Vec<TextureId>>,
}

impl TextureLibrary {
    /// Reads a file's header and its tiny version. The rest is read now only if those match another
    /// file's, to see whether the two are the same; only the first of such twins is watched for changes.
    pub fn add(&self, path: impl AsRef<Path>) -> Result<TextureId, TextureError> {
        let path = path.as_ref();
        self.try_add(path).map_err(|cause| TextureError { path: path.to_owned(), cause })
    }

    fn try_add(&self, path: &Path) -> io::Result<TextureId> {
        let texture = Texture::open(path)?;
        let thumbnail = match texture.has_tiny_version() {
            true => xxh3_64(&texture.read(0)?.bytes),
            false => xxh3_64(&texture.header.as_bytes()),
        };
        let alike = self.shelf().by_thumbnail.get(&thumbnail).cloned().unwrap_or_default();
        for (id, other) in alike.into_iter().map(|id| (id, self.texture(id))) {
            if other.header == texture.header && other.content().ok() == Some(texture.content()?) {
                return Ok(id);
            }
        }
        let mut shelf = self.shelf();
        let id = TextureId(shelf.textures.len());
        shelf.by_thumbnail.entry(thumbnail).or_default().push(id);
        shelf.textures.push(Arc::new(texture));
        Ok(id)
    }

    fn shelf(&self) -> MutexGuard<'_, Shelf> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn texture(&self, id: TextureId) -> Arc<Texture> {
        Arc::clone(&self.shelf().textures[id.0])
    }
}

impl Source for TextureLibrary {
    type Key = TextureId;
    type Data = Mips;

    fn level_bytes(&self, id: &TextureId) -> Vec<u64> {
        self.texture(*id).level_bytes()
    }

    fn load(&self, id: &TextureId, level: u8) -> Result<Mips, LoadError> {
        let path = self.texture(*id).path.clone();
        Texture::open(&path)
            .and_then(|texture| texture.read(level))
            .map_err(|cause| TextureError { path, cause }.into())
    }

    fn is_pinned(&self, id: &TextureId) -> bool {
        self.texture(*id).has_tiny_version()
    }

    /// Magenta, and two pixels a side.
    fn placeholder(&self, id: &TextureId) -> Option<Mips> {
        Some(self.texture(*id).placeholder())
    }

    fn revision(&self, id: &TextureId) -> Option<u64> {
        let known = self.texture(*id);
        let revision = saved_at(&known.path);
        if revision != known.revision
            && let Ok(texture) = Texture::open(&known.path)
        {
            self.shelf().textures[id.0] = Arc::new(texture);
        }
        Some(revision)
    }
}
