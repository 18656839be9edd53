//! Writes to a part of a texture. Replacing an `Image` would make a new texture and upload all of it.

use bevy::prelude::*;
use bevy::render::render_asset::RenderAssets;
use bevy::render::render_resource::{
    Extent3d, Origin3d, TexelCopyBufferLayout, TexelCopyTextureInfo,
};
use bevy::render::renderer::RenderQueue;
use bevy::render::texture::GpuImage;
use bevy::render::{MainWorld, Render, RenderApp, RenderSystems};

/// New texels for a rectangle of an image that has four bytes to a texel.
pub struct TexturePatch {
    pub image: AssetId<Image>,
    pub area: URect,
    /// In rows.
    pub texels: Vec<[u8; 4]>,
}

/// What is added here in a frame is written after that frame's new images are uploaded.
#[derive(Resource, Default)]
pub struct TexturePatches(pub Vec<TexturePatch>);

pub fn plugin(app: &mut App) {
    let extract = |mut main: ResMut<MainWorld>, mut patches: ResMut<TexturePatches>| {
        patches.0.append(&mut main.resource_mut::<TexturePatches>().0);
    };
    app.init_resource::<TexturePatches>();
    app.sub_app_mut(RenderApp)
        .init_resource::<TexturePatches>()
        .add_systems(ExtractSchedule, extract)
        .add_systems(Render, write.in_set(RenderSystems::PrepareResources));
}

fn write(
    mut patches: ResMut<TexturePatches>,
    images: Res<RenderAssets<GpuImage>>,
    queue: Res<RenderQueue>,
) {
    for TexturePatch { image, area, texels } in patches.0.drain(..) {
        let Some(image) = images.get(image) else { continue };
        let origin = Origin3d { x: area.min.x, y: area.min.y, z: 0 };
        queue.write_texture(
            TexelCopyTextureInfo { origin, ..image.texture.as_image_copy() },
            texels.as_flattened(),
            TexelCopyBufferLayout { bytes_per_row: Some(4 * area.width()), ..default() },
            Extent3d { width: area.width(), height: area.height(), depth_or_array_layers: 1 },
        );
    }
}
