//! PNG and JPEG cannot be read a mip at a time, so they are first turned into KTX2.

use std::path::PathBuf;

use backburn::streaming::{LoadError, Mips};
use bevy::asset::RenderAssetUsages;
use bevy::image::{Image, ImageAddressMode, ImageSampler, ImageSamplerDescriptor};
use bevy::render::render_resource::{Extent3d, TextureDimension, TextureFormat};
use image::imageops::{FilterType, resize};
use ktx2::{Format, Header, Index, LevelIndex};

/// Writes only the parts of KTX2 that `TextureLibrary` reads. Real assets come from a KTX tool.
pub fn to_ktx2(picture: &[u8], path: PathBuf) -> Result<PathBuf, LoadError> {
    let mut mips = vec![image::load_from_memory(picture)?.into_rgba8()];
    while let Some(last) = mips.last().filter(|mip| mip.width().max(mip.height()) > 1) {
        mips.push(resize(
            last,
            (last.width() / 2).max(1),
            (last.height() / 2).max(1),
            FilterType::Triangle,
        ));
    }
    let header = Header {
        format: Some(Format::R8G8B8A8_SRGB),
        type_size: 1,
        pixel_width: mips[0].width(),
        pixel_height: mips[0].height(),
        pixel_depth: 0,
        layer_count: 0,
        face_count: 1,
        level_count: mips.len() as u32,
        supercompression_scheme: None,
        index: Index {
            dfd_byte_offset: 0,
            dfd_byte_length: 0,
            kvd_byte_offset: 0,
            kvd_byte_length: 0,
            sgd_byte_offset: 0,
            sgd_byte_length: 0,
        },
    };
    let mut file = header.as_bytes().to_vec();
    let mut byte_offset = (Header::LENGTH + LevelIndex::LENGTH * mips.len()) as u64;
    for byte_length in mips.iter().map(|mip| mip.len() as u64) {
        file.extend(
            LevelIndex { byte_offset, byte_length, uncompressed_byte_length: byte_length }
                .as_bytes(),
        );
        byte_offset += byte_length;
    }
    mips.iter().for_each(|mip| file.extend(mip.as_raw()));
    std::fs::write(&path, file)?;
    Ok(path)
}

pub fn to_image(mips: Mips) -> Image {
    let size = Extent3d { width: mips.size.x, height: mips.size.y, depth_or_array_layers: 1 };
    let mut image = Image::new_uninit(
        size,
        TextureDimension::D2,
        TextureFormat::Rgba8UnormSrgb,
        RenderAssetUsages::RENDER_WORLD,
    );
    let mut sampler = ImageSamplerDescriptor::linear();
    sampler.set_address_mode(ImageAddressMode::Repeat);
    image.texture_descriptor.mip_level_count = mips.count;
    Image { data: Some(mips.bytes), sampler: ImageSampler::Descriptor(sampler), ..image }
}
