//! The mip levels that a load hands over, and writing them as a KTX2 file that Bevy can read.

use bevy::math::UVec2;
use ktx2::{Format, Header, Index, LevelIndex};

use super::format::{TexelFormat, mip_size};

/// The coarse end of a texture's mip chain. It always makes a valid texture: its size is in whole
/// blocks, and each level has the bytes that a GPU expects of it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[doc(alias("mipmap", "mip chain"))]
pub struct Mips {
    /// The size of the largest level here.
    pub size: UVec2,
    /// Its slices: one, but for a 3D texture.
    pub depth: u32,
    /// The array layers, at least one.
    pub layers: u32,
    /// In each layer: one, or six for a cube map.
    pub faces: u32,
    /// The levels here.
    pub count: u32,
    /// The file's `VkFormat`: 43 is 8-bit sRGB with alpha, and 0 is UASTC.
    pub vulkan_format: u32,
    /// The levels from largest to smallest, each with all its layers and their faces.
    pub bytes: Vec<u8>,
    pub(super) format: TexelFormat,
}

impl Mips {
    pub(in crate::streaming) fn new_2d(
        format: Format,
        size: UVec2,
        count: u32,
        bytes: Vec<u8>,
    ) -> Self {
        let vulkan_format = format.value();
        let format = TexelFormat::new(Some(format), Vec::new()).expect("our own formats are known");
        Self { size, depth: 1, layers: 1, faces: 1, count, vulkan_format, bytes, format }
    }

    /// The size and bytes of each level, from the largest.
    ///
    /// # Panics
    ///
    /// If the fields have been changed, and `bytes` no longer holds the levels that they describe.
    pub fn levels(&self) -> impl Iterator<Item = (UVec2, &[u8])> {
        let (size, mut rest) = (self.size.extend(self.depth), &self.bytes[..]);
        (0..self.count as usize).map(move |mip| {
            let length = self.format.bytes(size, mip) * u64::from(self.layers * self.faces);
            let level;
            (level, rest) = rest.split_at(length as usize);
            (mip_size(size, mip).truncate(), level)
        })
    }

    /// These levels as a KTX2 file. Bevy's `Image::from_buffer` makes a texture of it, and
    /// transcodes UASTC to what the GPU has.
    ///
    /// # Panics
    ///
    /// If the fields have been changed, and `bytes` no longer holds the levels that they describe.
    pub fn to_ktx2(&self) -> Vec<u8> {
        let descriptor_at = Header::LENGTH + LevelIndex::LENGTH * self.count as usize;
        let header = Header {
            format: Format::new(self.vulkan_format),
            type_size: self.format.type_size,
            pixel_width: self.size.x,
            pixel_height: self.size.y,
            pixel_depth: if self.depth > 1 { self.depth } else { 0 },
            layer_count: if self.layers > 1 { self.layers } else { 0 },
            face_count: self.faces,
            level_count: self.count,
            supercompression_scheme: None,
            index: Index {
                dfd_byte_offset: descriptor_at as u32,
                dfd_byte_length: self.format.descriptor.len() as u32,
                kvd_byte_offset: 0,
                kvd_byte_length: 0,
                sgd_byte_offset: 0,
                sgd_byte_length: 0,
            },
        };
        let mut file = header.as_bytes().to_vec();
        file.resize(descriptor_at, 0);
        file.extend(&self.format.descriptor);

        // The smallest level comes first, and each starts on a multiple of both a block and four.
        let block_bytes = self.format.block_bytes as usize;
        let alignment = block_bytes * (4 >> block_bytes.trailing_zeros().min(2));
        let levels: Vec<_> = self.levels().collect();
        for (mip, (_, level)) in levels.into_iter().enumerate().rev() {
            let byte_length = level.len() as u64;
            file.resize(file.len().next_multiple_of(alignment), 0);
            let entry = LevelIndex {
                byte_offset: file.len() as u64,
                byte_length,
                uncompressed_byte_length: byte_length,
            };
            file[Header::LENGTH + LevelIndex::LENGTH * mip..][..LevelIndex::LENGTH]
                .copy_from_slice(&entry.as_bytes());
            file.extend(level);
        }
        file
    }
}
