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

/// A [`Source`] of KTX2 textures, plain or compressed with Zstandard.
///
/// A level is log2 of a side, as [`MipView::level`](super::MipView::level) gives it, so a far
/// texture costs the same whatever its full size. Level 0 is the 8-pixel version, and is pinned.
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
        let thumbnail = xxh3_64(&texture.read(0)?.bytes);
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

    fn is_pinned(&self, _: &TextureId) -> bool {
        true
    }

    /// One magenta pixel.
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

#[cfg(test)]
mod tests {
    use std::fs::File;
    use std::time::Duration;

    use ktx2::{Header, LevelIndex};

    use super::*;
    use crate::streaming::{Change, Streamer, StreamingSettings, Want};

    /// Each mip is filled with log2 of its side, but for the first byte of the largest.
    fn write(path: PathBuf, log2_side: u8, first_byte: u8) -> PathBuf {
        let header = Header {
            format: Some(ktx2::Format::R8_UNORM),
            type_size: 1,
            pixel_width: 1 << log2_side,
            pixel_height: 1 << log2_side,
            pixel_depth: 0,
            layer_count: 0,
            face_count: 1,
            level_count: u32::from(log2_side) + 1,
            supercompression_scheme: None,
            index: ktx2::Index {
                dfd_byte_offset: 0,
                dfd_byte_length: 0,
                kvd_byte_offset: 0,
                kvd_byte_length: 0,
                sgd_byte_offset: 0,
                sgd_byte_length: 0,
            },
        };
        let (mut file, mut pixels) = (header.as_bytes().to_vec(), Vec::new());
        for level in (0..=log2_side).rev() {
            let byte_offset = (Header::LENGTH
                + LevelIndex::LENGTH * header.level_count as usize
                + pixels.len()) as u64;
            let byte_length = 1 << (2 * level);
            file.extend(
                LevelIndex { byte_offset, byte_length, uncompressed_byte_length: byte_length }
                    .as_bytes(),
            );
            pixels.resize(pixels.len() + byte_length as usize, level);
        }
        pixels[0] = first_byte;
        std::fs::write(&path, [file, pixels].concat()).unwrap();
        path
    }

    #[test]
    fn a_far_4096_texture_costs_the_same_as_a_256_one() {
        let (folder, library) = (tempfile::tempdir().unwrap(), TextureLibrary::default());
        let [large, small] = [12, 8]
            .map(|side| library.add(write(folder.path().join(side.to_string()), side, 0)).unwrap());
        let far = library.load(&large, 5).unwrap();
        assert_eq!(far, library.load(&small, 5).unwrap());
        assert_eq!(
            (far.size.x, far.count, far.bytes.len() as u64),
            (32, 6, library.level_bytes(&large)[5])
        );
    }

    #[test]
    fn identical_files_are_held_once_and_near_twins_are_not() {
        let (folder, library) = (tempfile::tempdir().unwrap(), TextureLibrary::default());
        let [a, b, c] = [("a", 1), ("b", 1), ("c", 2)]
            .map(|(name, byte)| library.add(write(folder.path().join(name), 6, byte)).unwrap());
        assert!(a == b && a != c);
    }

    /// Streams until something happens, and says what.
    fn next_changes(streamer: &mut Streamer<TextureLibrary>, id: TextureId) -> Vec<Option<u8>> {
        loop {
            streamer.prod(&id, Want::new(1.0, 0));
            streamer.update(Duration::ZERO);
            let first_byte = |change| match change {
                Change::Loaded { data: Mips { bytes, .. }, .. } => Some(Some(bytes[0])),
                Change::Failed(..) => Some(None),
                Change::Evicted(_) => None,
            };
            let changes: Vec<_> = streamer.changes().filter_map(first_byte).collect();
            if !changes.is_empty() {
                return changes;
            }
        }
    }

    #[test]
    fn a_changed_file_reloads_and_a_missing_one_gives_a_warning_and_a_placeholder() {
        let (folder, library) = (tempfile::tempdir().unwrap(), TextureLibrary::default());
        let path = write(folder.path().join("a"), 2, 7);
        let id = library.add(&path).unwrap();
        let mut streamer = Streamer::new(library, StreamingSettings::default());
        assert_eq!(next_changes(&mut streamer, id), [Some(7)]);
        std::fs::remove_file(&path).unwrap();
        assert_eq!(next_changes(&mut streamer, id), [None, Some(255)]);
        write(path, 3, 9);
        assert_eq!(next_changes(&mut streamer, id), [Some(9)]);
    }

    #[test]
    fn a_cut_file_is_refused_by_name() {
        let folder = tempfile::tempdir().unwrap();
        let path = write(folder.path().join("cut.ktx2"), 6, 0);
        File::options().write(true).open(&path).unwrap().set_len(900).unwrap();
        let message = TextureLibrary::default().add(&path).unwrap_err().to_string();
        assert!(message.ends_with("cut.ktx2: the file is cut short or damaged"), "{message}");
    }
}
