//! One KTX2 file, read a few mip levels at a time.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::time::UNIX_EPOCH;

use bevy::math::UVec2;
use ktx2::{Header, LevelIndex, SupercompressionScheme};
use xxhash_rust::xxh3::Xxh3;

/// Log2 of the side of the tiny version that is always resident.
const TINY: u8 = 3;
const MAX_SIDE: u32 = 16_384;
const MAX_LAYERS: u32 = 2048;
/// A file's smallest mip stays for good, so it may be no larger than this.
const MAX_LAST_SIDE: u32 = 64;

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

#[derive(Debug)]
pub(super) struct Texture {
    pub path: PathBuf,
    pub revision: u64,
    pub header: Header,
    /// Largest first.
    mips: Vec<LevelIndex>,
}

impl Texture {
    pub fn open(path: &Path) -> io::Result<Self> {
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
            || side > MAX_SIDE
            || header.level_count > side.ilog2() + 1
        {
            return Err(invalid(
                "only 2D textures and arrays, up to 16,384 pixels a side, are read",
            ));
        }
        if side >> header.level_count.saturating_sub(1) > MAX_LAST_SIDE {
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
            let max = u64::from((side >> mip) + 12).pow(2)
                * 32
                * u64::from(header.layer_count.clamp(1, MAX_LAYERS));
            let sound = index.byte_offset.saturating_add(index.byte_length) <= length
                && index.uncompressed_byte_length <= max;
            sound.then_some(index).ok_or_else(|| invalid("the file is cut short or damaged"))
        });
        Ok(Self {
            path: path.to_owned(),
            revision: saved_at(path),
            header,
            mips: mips.collect::<io::Result<_>>()?,
        })
    }

    pub fn level_bytes(&self) -> Vec<u64> {
        let bytes = |level| {
            self.mips[self.first_mip(level)..].iter().map(|mip| mip.uncompressed_byte_length).sum()
        };
        (0..=self.finest_level()).map(bytes).collect()
    }

    /// One magenta pixel in each layer.
    pub fn placeholder(&self) -> Mips {
        let layers = self.header.layer_count.clamp(1, MAX_LAYERS);
        let vulkan_format = ktx2::Format::R8G8B8A8_SRGB.value();
        let bytes = [255, 0, 255, 255].repeat(layers as usize);
        Mips { size: UVec2::ONE, layers, count: 1, vulkan_format, bytes }
    }

    fn finest_level(&self) -> u8 {
        self.header.pixel_width.max(self.header.pixel_height).next_power_of_two().ilog2() as u8
    }

    fn first_mip(&self, level: u8) -> usize {
        usize::from(self.finest_level().saturating_sub(level.max(TINY))).min(self.mips.len() - 1)
    }

    pub fn read(&self, level: u8) -> io::Result<Mips> {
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

    pub fn content(&self) -> io::Result<u128> {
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

/// In nanoseconds, and zero for a file that is missing.
pub(super) fn saved_at(path: &Path) -> u64 {
    let time = path.metadata().and_then(|file| file.modified()).ok();
    time.and_then(|time| time.duration_since(UNIX_EPOCH).ok())
        .map_or(0, |age| age.as_nanos() as u64)
}

fn invalid(cause: &str) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, cause)
}
