//! KTX2 textures, read a few mip levels at a time.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use bevy::math::UVec2;
use bevy::platform::collections::HashMap;
use ktx2::{Header, LevelIndex, SupercompressionScheme};
use xxhash_rust::xxh3::{Xxh3, xxh3_64};

use super::{LoadError, Source};

/// Log2 of the side of the tiny version that is always resident.
const TINY: u8 = 3;
const LARGEST_SIDE: u32 = 16_384;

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
    header: Header,
    /// Largest first.
    mips: Vec<LevelIndex>,
}

/// A [`Source`] of KTX2 textures, plain or compressed with Zstandard.
///
/// A level is log2 of a side, as [`MipView::level`](super::MipView::level) gives it, so a far
/// texture costs the same whatever its full size. Level 0 is the 8-pixel version, and is pinned.
#[derive(Default)]
pub struct TextureLibrary {
    textures: Vec<Texture>,
    by_thumbnail: HashMap<u64, Vec<TextureId>>,
}

impl TextureLibrary {
    /// Reads a file's header and its tiny version. The rest is read now only if those match another
    /// file's, to see whether the two are the same.
    pub fn add(&mut self, path: impl AsRef<Path>) -> Result<TextureId, TextureError> {
        let path = path.as_ref();
        self.try_add(path).map_err(|cause| TextureError { path: path.to_owned(), cause })
    }

    fn try_add(&mut self, path: &Path) -> io::Result<TextureId> {
        let texture = Texture::open(path)?;
        let alike = self.by_thumbnail.entry(xxh3_64(&texture.read(0)?.bytes)).or_default();
        for id in alike.iter() {
            let other = &self.textures[id.0];
            if other.header == texture.header && other.content()? == texture.content()? {
                return Ok(*id);
            }
        }
        alike.push(TextureId(self.textures.len()));
        self.textures.push(texture);
        Ok(TextureId(self.textures.len() - 1))
    }
}

impl Source for TextureLibrary {
    type Key = TextureId;
    type Data = Mips;

    fn level_bytes(&self, id: &TextureId) -> Vec<u64> {
        let texture = &self.textures[id.0];
        let bytes = |level| {
            texture.mips[texture.first_mip(level)..]
                .iter()
                .map(|mip| mip.uncompressed_byte_length)
                .sum()
        };
        (0..=texture.finest_level()).map(bytes).collect()
    }

    fn load(&self, id: &TextureId, level: u8) -> Result<Mips, LoadError> {
        let texture = &self.textures[id.0];
        texture
            .read(level)
            .map_err(|cause| TextureError { path: texture.path.clone(), cause }.into())
    }

    fn is_pinned(&self, _: &TextureId) -> bool {
        true
    }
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
        let length = file.metadata()?.len();
        let mips = (0..header.level_count.max(1)).map(|mip| {
            let mut entry = [0; LevelIndex::LENGTH];
            file.read_exact(&mut entry)?;
            let index = LevelIndex::from_bytes(&entry);
            // No format takes more than 32 bytes a pixel, nor has blocks over 12 pixels wide.
            let most = u64::from((side >> mip) + 12).pow(2)
                * 32
                * u64::from(header.layer_count.clamp(1, 2048));
            let sound = index.byte_offset.saturating_add(index.byte_length) <= length
                && index.uncompressed_byte_length <= most;
            sound.then_some(index).ok_or_else(|| invalid("the file is cut short or damaged"))
        });
        Ok(Self { path: path.to_owned(), header, mips: mips.collect::<io::Result<_>>()? })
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
    use super::*;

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
        let (folder, mut library) = (tempfile::tempdir().unwrap(), TextureLibrary::default());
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
        let (folder, mut library) = (tempfile::tempdir().unwrap(), TextureLibrary::default());
        let [a, b, c] = [("a", 1), ("b", 1), ("c", 2)]
            .map(|(name, byte)| library.add(write(folder.path().join(name), 6, byte)).unwrap());
        assert!(a == b && a != c);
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
