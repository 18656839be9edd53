//! A source of KTX2 textures that reads only the mip levels asked for, and holds identical files
//! once.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use bevy::platform::collections::HashMap;
use xxhash_rust::xxh3::xxh3_64;

use super::file_stamp::FileStamp;
use super::ktx::{KtxFile, Mips};
use super::source::{LoadError, Source};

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
///
/// `Mips::to_ktx2` gives what a `TextureLibrary` loaded as a file, which Bevy's `Image::from_buffer` turns into a texture.
///
/// | KTX2 | |
/// |---|---|
/// | Read | 1D, 2D, 3D, arrays and cube maps; UASTC, and the Vulkan formats that the `ktx2` crate describes; plain, Zstandard or zlib; with or without mips |
/// | Refused by name | BasisLZ, which Bevy does not read either; PVRTC; arrays of 3D textures; a cube map that is not square in whole blocks; over 16,384 pixels a side or 2,048 layers |
/// | A level | The smallest mip that is as sharp as asked and is in whole blocks. So 1000x600 in BC1 has only two versions, since 250x150 is not. |
/// | The coarsest version | Stays for good if it is at most 64 pixels a side |
/// | A size that is not in whole blocks | Is rounded up, as Bevy does, because a GPU takes only whole blocks. It keeps the mips that still have the right number of blocks. |
///
/// A KTX2 file with no mips is loaded whole or not at all. Bevy transcodes only the first slice of 3D UASTC, and takes
/// a picture one pixel high as a 1D texture, which can have no mips or layers.
#[derive(Debug, Default)]
#[doc(alias("texture streaming", "mip streaming", "KTX2"))]
pub struct TextureLibrary(Mutex<Catalogue>);

#[derive(Debug, Default)]
struct Catalogue {
    textures: Vec<Arc<KtxFile>>,
    /// By a hash of the smallest mips, which quickly rules out most files as duplicates.
    by_thumbnail: HashMap<u64, Vec<TextureId>>,
}

impl TextureLibrary {
    /// Reads a file's header and its tiny version. The rest is read now only if those match another
    /// file's, to see whether the two are the same. Of identical files, only the first is watched
    /// for changes.
    pub fn add(&self, path: impl AsRef<Path>) -> Result<TextureId, TextureError> {
        let path = path.as_ref();
        self.try_add(path).map_err(|cause| TextureError { path: path.to_owned(), cause })
    }

    fn try_add(&self, path: &Path) -> io::Result<TextureId> {
        let texture = KtxFile::open(path)?;
        let thumbnail = match texture.has_tiny_version() {
            true => xxh3_64(&texture.read(0)?.bytes),
            false => xxh3_64(&texture.header.as_bytes()),
        };
        let alike = self.catalogue().by_thumbnail.get(&thumbnail).cloned().unwrap_or_default();
        for (id, other) in alike.into_iter().map(|id| (id, self.texture(id))) {
            if other.header == texture.header
                && other.content_hash().ok() == Some(texture.content_hash()?)
            {
                return Ok(id);
            }
        }
        let mut catalogue = self.catalogue();
        let id = TextureId(catalogue.textures.len());
        catalogue.by_thumbnail.entry(thumbnail).or_default().push(id);
        catalogue.textures.push(Arc::new(texture));
        Ok(id)
    }

    fn catalogue(&self) -> MutexGuard<'_, Catalogue> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn texture(&self, id: TextureId) -> Arc<KtxFile> {
        Arc::clone(&self.catalogue().textures[id.0])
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
        KtxFile::open(&path)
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
        let stamp = FileStamp::of(&known.path);
        if stamp != known.stamp
            && let Ok(texture) = KtxFile::open(&known.path)
        {
            self.catalogue().textures[id.0] = Arc::new(texture);
        }
        Some(stamp.modified_nanos)
    }
}
