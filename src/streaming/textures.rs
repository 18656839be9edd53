//! KTX2 textures, read a few mip levels at a time.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::UNIX_EPOCH;

use bevy::math::UVec2;
use bevy::platform::collections::HashMap;
use ktx2::{Header, LevelIndex, SupercompressionScheme};
use xxhash_rust::xxh3::{Xxh3, xxh3_64};

use super::{LoadError, Source};

/// Log2 of the side of the tiny version that is always resident.
const TINY: u8 = 3;
const LARGEST_SIDE: u32 = 16_384;
const MOST_LAYERS: u32 = 2048;
/// A file's smallest mip stays for good, so it may be no larger than this.
const LARGEST_LAST_SIDE: u32 = 64;

/// A texture in a [`TextureLibrary`]. Files with the same content have the same id.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TextureId(usize);

/// A texture could not be read.
#[derive(Debug, thiserror::Error)]
#[error("{}: {cause}", path.display())]
pub struct TextureError {
    path: PathBuf,
    cause: io::Error,
}

/// The coarse end of a texture's mip chain.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Mips {
    /// The size of the largest level here.
    pub size: UVec2,
    /// The array layers, at least one.
    pub layers: u32,
    /// The levels here.
    pub count: u32,
    /// The file's `VkFormat`: 43 is 8-bit sRGB with alpha.
    pub vulkan_format: u32,
    /// The levels from largest to smallest, each with all its layers.
    pub bytes: Vec<u8>,
}

struct Texture {
    path: PathBuf,
    revision: u64,
    header: Header,
    /// Largest first.
    mips: Vec<LevelIndex>,
}

/// A [`Source`] of KTX2 textures, plain or compressed with Zstandard.
///
/// A level is log2 of a side, as [`MipView::level`](super::MipView::level) gives it, so a far
/// texture costs the same whatever its full size. Level 0 is the 8-pixel version, and is pinned.
#[derive(Default)]
pub struct TextureLibrary(Mutex<Shelf>);

#[derive(Default)]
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
        let texture = self.texture(*id);
        let bytes = |level| {
            texture.mips[texture.first_mip(level)..]
                .iter()
                .map(|mip| mip.uncompressed_byte_length)
                .sum()
        };
        (0..=texture.finest_level()).map(bytes).collect()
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
        let layers = self.texture(*id).header.layer_count.clamp(1, MOST_LAYERS);
        let (vulkan_format, bytes) =
            (ktx2::Format::R8G8B8A8_SRGB.value(), [255, 0, 255, 255].repeat(layers as usize));
        Some(Mips { size: UVec2::ONE, layers, count: 1, vulkan_format, bytes })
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

/// In nanoseconds, and zero for a file that is missing.
fn saved_at(path: &Path) -> u64 {
    let time = path.metadata().and_then(|file| file.modified()).ok();
    time.and_then(|time| time.duration_since(UNIX_EPOCH).ok())
        .map_or(0, |age| age.as_nanos() as u64)
}

fn invalid(cause: &str) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, cause)
}

impl Texture {
    fn open(path: &Path) -> io::Result<Self> {
        let mut file = File::open(path)?;
        let mut start = [0; Header::LENGTH];
        let header =
            file.read_exact(&mut start).ok().and_then(|()| Header::from_bytes(&start).ok());
        let header = header.ok_or_else(|| invalid("not a KTX2 file"))?;
        if header.format.is_none()
            || header
                .supercompression_scheme
                .is_some_and(|scheme| scheme != SupercompressionScheme::Zstandard)
        {
            return Err(invalid("Basis and zlib are not read: save it plain or with Zstandard"));
        }
        let side = header.pixel_width.max(header.pixel_height);
        if header.pixel_depth > 1
            || header.face_count != 1
            || side > LARGEST_SIDE
            || header.level_count > side.ilog2() + 1
        {
            return Err(invalid(
                "only 2D textures and arrays, up to 16,384 pixels a side, are read",
            ));
        }
        if side >> header.level_count.saturating_sub(1) > LARGEST_LAST_SIDE {
            return Err(invalid(
                "it cannot be streamed without mip levels: save it with a full chain",
            ));
        }
        let length = file.metadata()?.len();
        let mips = (0..header.level_count.max(1)).map(|mip| {
            let mut entry = [0; LevelIndex::LENGTH];
            file.read_exact(&mut entry)?;
            let index = LevelIndex::from_bytes(&entry);
            // No format takes more than 32 bytes a pixel, nor has blocks over 12 pixels wide.
            let most = u64::from((side >> mip) + 12).pow(2)
                * 32
                * u64::from(header.layer_count.clamp(1, MOST_LAYERS));
            let sound = index.byte_offset.saturating_add(index.byte_length) <= length
                && index.uncompressed_byte_length <= most;
            sound.then_some(index).ok_or_else(|| invalid("the file is cut short or damaged"))
        });
        Ok(Self {
            path: path.to_owned(),
            revision: saved_at(path),
            header,
            mips: mips.collect::<io::Result<_>>()?,
        })
    }

    fn finest_level(&self) -> u8 {
        self.header.pixel_width.max(self.header.pixel_height).next_power_of_two().ilog2() as u8
    }

    fn first_mip(&self, level: u8) -> usize {
        usize::from(self.finest_level().saturating_sub(level.max(TINY))).min(self.mips.len() - 1)
    }

    fn read(&self, level: u8) -> io::Result<Mips> {
        let (mut file, first, mut bytes) =
            (File::open(&self.path)?, self.first_mip(level), Vec::new());
        for mip in &self.mips[first..] {
            file.seek(SeekFrom::Start(mip.byte_offset))?;
            let stored = (&mut file).take(mip.byte_length);
            let plain: Box<dyn Read> = match self.header.supercompression_scheme {
                None => Box::new(stored),
                Some(_) => Box::new(
                    ruzstd::decoding::StreamingDecoder::new(stored).map_err(io::Error::other)?,
                ),
            };
            if plain.take(mip.uncompressed_byte_length).read_to_end(&mut bytes)? as u64
                != mip.uncompressed_byte_length
            {
                return Err(invalid("a mip level is cut short"));
            }
        }
        Ok(Mips {
            size: (UVec2::new(self.header.pixel_width, self.header.pixel_height) >> first as u32)
                .max(UVec2::ONE),
            layers: self.header.layer_count.max(1),
            count: (self.mips.len() - first) as u32,
            vulkan_format: self.header.format.map_or(0, |format| format.value()),
            bytes,
        })
    }

    fn content(&self) -> io::Result<u128> {
        let (mut file, mut hash, mut block) =
            (File::open(&self.path)?, Xxh3::new(), vec![0; 1 << 16]);
        loop {
            match file.read(&mut block)? {
                0 => return Ok(hash.digest128()),
                read => hash.update(&block[..read]),
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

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
