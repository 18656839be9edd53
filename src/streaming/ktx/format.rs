//! The size of a texture's blocks, from its Vulkan format and its data format descriptor.

use bevy::math::UVec3;
use ktx2::dfd::{Basic, Block};
use ktx2::{ColorModel, Format};

/// Byte offsets in a descriptor, counted from its own length field (Khronos Data Format 1.3,
/// section 5).
const COLOR_MODEL: usize = 12;
const BLOCK_SIZE: usize = 16;
const BLOCK_BYTES: usize = 20;
const MIN_DESCRIPTOR_BYTES: usize = 28;
/// ASTC has the largest blocks.
const MAX_BLOCK_SIDE: u8 = 12;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct TexelFormat {
    /// The size of a block in texels, which is one for a format that is not compressed.
    pub block: UVec3,
    pub block_bytes: u32,
    /// The header's `typeSize`, which is the unit for swapping byte order.
    pub type_size: u32,
    pub descriptor: Vec<u8>,
}

impl TexelFormat {
    /// `stored` is the file's descriptor, which some writers leave out.
    pub fn new(format: Option<Format>, stored: Vec<u8>) -> Result<Self, String> {
        let is_uastc = stored.get(COLOR_MODEL) == Some(&ColorModel::UASTC.value());
        let (block, block_bytes, type_size, usual) = match format {
            None if is_uastc => (UVec3::new(4, 4, 1), 16, 1, Vec::new()),
            None => return Err("it has no Vulkan format, and is not UASTC".into()),
            Some(format) => {
                // PVRTC pads every level to two blocks each way, and wgpu does not have it.
                let known = Basic::from_format(format).ok().filter(|(basic, _)| {
                    ![Some(ColorModel::PVRTC), Some(ColorModel::PVRTC2)]
                        .contains(&basic.color_model)
                });
                let (basic, type_size) =
                    known.ok_or(format!("the format {format:?} is not read"))?;
                let [x, y, z, _] = basic.texel_block_dimensions.map(|side| side.get().into());
                let (block_bytes, block) = (basic.bytes_planes[0], Block::Basic(basic).to_vec());
                let usual = [&(block.len() as u32 + 4).to_le_bytes()[..], &block].concat();
                (UVec3::new(x, y, z), block_bytes, type_size, usual)
            }
        };
        let mut descriptor = if stored.is_empty() { usual } else { stored };
        if descriptor.len() < MIN_DESCRIPTOR_BYTES
            || descriptor[BLOCK_SIZE..BLOCK_BYTES].iter().any(|side| *side >= MAX_BLOCK_SIDE)
        {
            return Err("its data format descriptor is damaged".into());
        }
        // A supercompressed file may leave this at zero.
        descriptor[BLOCK_BYTES] = block_bytes;
        Ok(Self { block, block_bytes: block_bytes.into(), type_size, descriptor })
    }

    /// The blocks each way in mip `index` of a texture of this size.
    pub fn blocks(&self, size: UVec3, index: usize) -> UVec3 {
        (mip_size(size, index) + self.block - 1) / self.block
    }

    /// The bytes of one layer or face of that mip.
    pub fn bytes(&self, size: UVec3, index: usize) -> u64 {
        self.blocks(size, index).as_u64vec3().element_product() * u64::from(self.block_bytes)
    }
}

pub(super) fn mip_size(size: UVec3, index: usize) -> UVec3 {
    (size >> index as u32).max(UVec3::ONE)
}
