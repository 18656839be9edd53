//! The textures that are bound for every shader, as `common.wgsl` declares them. The renderer's user
//! fills them.

use bevy::asset::{RenderAssetUsages, uuid_handle};
use bevy::prelude::*;
use bevy::render::extract_resource::{ExtractResource, ExtractResourcePlugin};
use bevy::render::render_resource::{Extent3d, TextureDataOrder, TextureDimension, TextureFormat};

/// Four channels of data for each square metre round the camera.
pub const GROUND_MAP: Handle<Image> = uuid_handle!("6a0c1d0e-51b7-4c0a-8f3e-1b9d7a2e4c03");
/// Four more channels over the same ground, which change only as the camera moves.
pub const COVER_MAP: Handle<Image> = uuid_handle!("6a0c1d0e-51b7-4c0a-8f3e-1b9d7a2e4c06");
/// A tiling texture for the sky.
pub const CLOUD_MAP: Handle<Image> = uuid_handle!("6a0c1d0e-51b7-4c0a-8f3e-1b9d7a2e4c04");
/// Unsigned integers that displace the ground's grid.
pub const GROUND_TILES: Handle<Image> = uuid_handle!("6a0c1d0e-51b7-4c0a-8f3e-1b9d7a2e4c05");

/// A texture array for the ground. It is a resource because its handle changes with its size.
/// Nothing is drawn until it and the four images above exist.
#[derive(Resource, Clone, ExtractResource)]
pub struct GroundLayers(pub Handle<Image>);

pub fn plugin(app: &mut App) {
    app.add_plugins(ExtractResourcePlugin::<GroundLayers>::default());
}

/// An image that is kept only on the GPU. `size` is its width, height and number of layers.
pub fn gpu_image(size: UVec3, format: TextureFormat, bytes: Vec<u8>) -> Image {
    let size = Extent3d { width: size.x, height: size.y, depth_or_array_layers: size.z };
    let usage = RenderAssetUsages::RENDER_WORLD;
    let empty = Image::new_uninit(size, TextureDimension::D2, format, usage);
    Image { data: Some(bytes), data_order: TextureDataOrder::MipMajor, ..empty }
}

pub fn square_image(side: usize, texels: &[[u8; 4]]) -> Image {
    let size = uvec3(side as u32, side as u32, 1);
    gpu_image(size, TextureFormat::Rgba8Unorm, texels.as_flattened().to_vec())
}
