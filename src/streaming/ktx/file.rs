//! Opening and checking a KTX2 file, and reading the end of its mip chain.
//!
//! Streaming level n of a texture is the smallest mip with a side of at least 2^n, together with
//! all smaller mips. That mip must also be a valid size for a texture of its own, which for a
//! compressed format means whole blocks.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use bevy::math::{UVec2, UVec3};
use ktx2::{Format, Header, LevelIndex, SupercompressionScheme};
use miniz_oxide::inflate::decompress_to_vec_zlib_with_limit;
use ruzstd::decoding::StreamingDecoder;
use xxhash_rust::xxh3::Xxh3;

use super::format::{TexelFormat, mip_size};
use super::mips::Mips;
use crate::streaming::file_stamp::FileStamp;

/// Log2 of the side of the smallest version that is ever loaded, which is 8 pixels.
const TINY: u8 = 3;
/// The most pixels a side, and array layers, that desktop GPUs take.
const MAX_SIDE: u32 = 16_384;
const MAX_LAYERS: u32 = 2048;
/// No more of a data format descriptor is read. Real ones have under 200 bytes.
const MAX_DESCRIPTOR_BYTES: u32 = 4096;
/// A file's coarsest version stays for good only if it is no larger than this.
const MAX_PINNED_SIDE: u32 = 64;
const DAMAGED: &str = "the file is cut short or damaged";

/// The checked header and index of a file. The mips stay on disk.
#[derive(Debug)]
pub struct KtxFile {
    pub path: PathBuf,
    pub stamp: FileStamp,
    pub header: Header,
    /// In texels, rounded up to whole blocks.
    size: UVec3,
    format: TexelFormat,
    /// Where each mip is in the file, largest first.
    mips: Vec<LevelIndex>,
}

/// Refuses what cannot be streamed, and returns the texture's size.
fn check_header(header: &Header) -> Result<UVec3, String> {
    use SupercompressionScheme as Scheme;
    match header.supercompression_scheme {
        None | Some(Scheme::Zstandard | Scheme::ZLIB) => {}
        Some(scheme) => {
            return Err(format!(
                "{scheme:?} supercompression is not read: save it plain, or with Zstandard or zlib"
            ));
        }
    }
    let size =
        UVec3::new(header.pixel_width, header.pixel_height, header.pixel_depth).max(UVec3::ONE);
    if size.max_element() > MAX_SIDE || header.layer_count > MAX_LAYERS {
        return Err(format!("the limit is {MAX_SIDE} pixels a side and {MAX_LAYERS} layers"));
    }
    if size.z > 1 && header.layer_count > 1 {
        return Err("arrays of 3D textures are not read".into());
    }
    let is_cube = header.face_count == 6 && size.x == size.y && size.z == 1;
    let is_valid =
        (header.face_count == 1 || is_cube) && header.level_count <= size.max_element().ilog2() + 1;
    is_valid.then_some(size).ok_or(DAMAGED.into())
}

/// Reads exactly `length` bytes. Memory grows only as they arrive, so a false length costs nothing.
pub fn read_at(file: &mut File, offset: u64, length: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    file.seek(SeekFrom::Start(offset))?;
    let is_whole = file.take(length).read_to_end(&mut bytes)? as u64 == length;
    is_whole.then_some(bytes).ok_or_else(|| invalid(DAMAGED))
}

impl KtxFile {
    pub fn open(path: &Path) -> io::Result<Self> {
        let mut file = File::open(path)?;
        let mut start = [0; Header::LENGTH];
        let header =
            file.read_exact(&mut start).ok().and_then(|()| Header::from_bytes(&start).ok());
        let header = header.ok_or_else(|| invalid("not a KTX2 file"))?;
        let stored_size = check_header(&header).map_err(invalid)?;

        let index_bytes = LevelIndex::LENGTH as u64 * u64::from(header.level_count.max(1));
        let index = read_at(&mut file, Header::LENGTH as u64, index_bytes)?;
        let mut mips: Vec<_> = index.as_chunks().0.iter().map(LevelIndex::from_bytes).collect();
        let (offset, length) = (header.index.dfd_byte_offset, header.index.dfd_byte_length);
        let descriptor =
            read_at(&mut file, offset.into(), length.min(MAX_DESCRIPTOR_BYTES).into())?;
        let format = TexelFormat::new(header.format, descriptor).map_err(invalid)?;

        let (length, images) =
            (file.metadata()?.len(), header.layer_count.max(1) * header.face_count);
        let is_valid = |(n, mip): (usize, &LevelIndex)| {
            mip.byte_offset.saturating_add(mip.byte_length) <= length
                && mip.uncompressed_byte_length == format.bytes(stored_size, n) * u64::from(images)
        };
        if !mips.iter().enumerate().all(is_valid) {
            return Err(invalid(DAMAGED));
        }
        // A GPU takes only whole blocks, so the padding in the last ones becomes part of the
        // picture. Mips are kept for as long as that leaves their count of blocks as it was.
        let size = format.blocks(stored_size, 0) * format.block;
        if size.max_element() > MAX_SIDE || (header.face_count > 1 && size.x != size.y) {
            return Err(invalid(format!(
                "in whole blocks it is {} by {}, which no such texture can be",
                size.x, size.y
            )));
        }
        let agrees = |n: &usize| format.blocks(size, *n) == format.blocks(stored_size, *n);
        mips.truncate((0..mips.len()).take_while(agrees).count());
        Ok(Self { path: path.to_owned(), stamp: FileStamp::of(path), header, size, format, mips })
    }

    /// The bytes of each streaming level, up to the first that is the whole texture.
    pub fn level_bytes(&self) -> Vec<u64> {
        let coarser = (0..).map(|level| self.first_mip(level)).take_while(|first| *first > 0);
        coarser.chain([0]).map(|first| self.bytes_from(first)).collect()
    }

    /// The bytes of mip `first` and all smaller ones.
    pub fn bytes_from(&self, first: usize) -> u64 {
        self.mips[first..].iter().map(|mip| mip.uncompressed_byte_length).sum()
    }

    /// Whether level 0 is small enough to keep for good. It may not be if the file has no mips, or
    /// few that are in whole blocks.
    pub fn has_tiny_version(&self) -> bool {
        mip_size(self.size, self.first_mip(0)).max_element() <= MAX_PINNED_SIDE
    }

    /// A magenta texture of the same kind, as small as that can be.
    pub fn placeholder(&self) -> Mips {
        let (layers, faces) = (self.header.layer_count.max(1), self.header.face_count);
        let (size, depth) = (UVec2::splat(self.size.y.min(2)), self.size.z.min(2));
        let bytes =
            [255, 0, 255, 255].repeat((size.element_product() * layers * faces * depth) as usize);
        Mips { depth, layers, faces, ..Mips::new_2d(Format::R8G8B8A8_SRGB, size, 1, bytes) }
    }

    /// The smallest mip that is as sharp as asked, and can be the top of a texture of the same
    /// kind.
    pub fn first_mip(&self, level: u8) -> usize {
        let side = 1 << level.clamp(TINY, MAX_SIDE.ilog2() as u8);
        // Bevy takes a texture one slice deep as 2D, and one pixel high as 1D.
        let least = self.size.min(UVec3::splat(2)).with_x(1);
        let can_be_top = |mip: &usize| {
            let size = mip_size(self.size, *mip);
            size.max_element() >= side
                && size % self.format.block == UVec3::ZERO
                && size.cmpge(least).all()
        };
        (0..self.mips.len()).rfind(can_be_top).unwrap_or(0)
    }

    pub fn read(&self, level: u8) -> io::Result<Mips> {
        self.read_from(self.first_mip(level))
    }

    /// Reads mip `first` and all smaller ones.
    pub fn read_from(&self, first: usize) -> io::Result<Mips> {
        let (mut file, mut bytes) = (File::open(&self.path)?, Vec::new());
        for mip in &self.mips[first..] {
            let stored = read_at(&mut file, mip.byte_offset, mip.byte_length)?;
            let (start, length) = (bytes.len(), mip.uncompressed_byte_length);
            match self.header.supercompression_scheme {
                None => bytes.extend(stored),
                Some(SupercompressionScheme::ZLIB) => {
                    let plain = decompress_to_vec_zlib_with_limit(&stored, length as usize);
                    bytes.extend(plain.map_err(|_| invalid(DAMAGED))?);
                }
                Some(_) => {
                    let plain = StreamingDecoder::new(&stored[..]).map_err(io::Error::other)?;
                    plain.take(length).read_to_end(&mut bytes)?;
                }
            }
            if (bytes.len() - start) as u64 != length {
                return Err(invalid("a mip level is cut short"));
            }
        }
        let size = mip_size(self.size, first);
        Ok(Mips {
            size: size.truncate(),
            depth: size.z,
            layers: self.header.layer_count.max(1),
            faces: self.header.face_count,
            count: (self.mips.len() - first) as u32,
            vulkan_format: self.header.format.map_or(0, |format| format.value()),
            bytes,
            format: self.format.clone(),
        })
    }

    /// A hash of the whole file.
    pub fn content_hash(&self) -> io::Result<u128> {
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

fn invalid(cause: impl Into<String>) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, cause.into())
}
