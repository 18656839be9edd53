//! The bind groups of the textures that single draws have, such as a model's. Each is kept for as long as
//! every frame draws with it.

use bevy::platform::collections::HashMap;
use bevy::prelude::*;
use bevy::render::render_asset::RenderAssets;
use bevy::render::render_resource::{BindGroup, BindGroupEntries, BindGroupLayout, TextureViewId};
use bevy::render::renderer::RenderDevice;
use bevy::render::texture::{FallbackImage, GpuImage};

use super::frame::StagedFrame;
use super::layouts::texture_layout;

#[derive(Resource)]
pub struct DrawTextures {
    layout: BindGroupLayout,
    /// `None` is the key of a white texture.
    groups: HashMap<Option<AssetId<Image>>, (TextureViewId, BindGroup)>,
}

impl DrawTextures {
    pub fn new(device: &RenderDevice) -> Self {
        Self { layout: texture_layout(device), groups: default() }
    }

    pub fn get(&self, texture: Option<AssetId<Image>>) -> Option<&BindGroup> {
        self.groups.get(&texture).map(|(_, group)| group)
    }
}

pub fn bind(
    frame: If<Res<StagedFrame>>,
    images: Res<RenderAssets<GpuImage>>,
    white: Res<FallbackImage>,
    device: Res<RenderDevice>,
    textures: ResMut<DrawTextures>,
) {
    let DrawTextures { layout, groups } = textures.into_inner();
    let mut before = std::mem::take(groups);
    let draws = frame.views.iter().flat_map(|view| &view.draws);
    for id in draws.filter_map(|draw| draw.texture).map(Some).chain([None]) {
        let image = id.and_then(|id| images.get(id)).unwrap_or(&white.d2);
        groups.entry(id).or_insert_with(|| {
            let known = before.remove(&id).filter(|(view, _)| *view == image.texture_view.id());
            known.unwrap_or_else(|| {
                let entries = BindGroupEntries::sequential((&image.texture_view, &image.sampler));
                (image.texture_view.id(), device.create_bind_group("texture", layout, &entries))
            })
        });
    }
}
