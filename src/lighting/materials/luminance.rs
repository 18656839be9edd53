//! Telling our materials which textures are compressed by luminance correction.

use bevy::platform::collections::HashMap;
use bevy::prelude::*;

/// What `luminance.wgsl` needs beside the ratio, which takes the base colour texture's place. The
/// default is for an ordinary texture.
#[derive(Clone, Debug, Default)]
pub(crate) struct LuminanceCorrection {
    /// 565, as two bytes to a texel.
    pub color: Option<Handle<Image>>,
    /// The ratio's scale and bias, then how U and V wrap.
    pub decoding: Vec4,
}

#[cfg(feature = "gltf")]
impl LuminanceCorrection {
    pub fn new(
        color: Handle<Image>,
        scale_and_bias: Vec2,
        sampler: &bevy::image::ImageSampler,
    ) -> Self {
        use bevy::image::{ImageAddressMode, ImageSampler};
        let modes = match sampler {
            ImageSampler::Descriptor(sampler) => [sampler.address_mode_u, sampler.address_mode_v],
            ImageSampler::Default => default(),
        };
        let [u, v] = modes.map(|mode| match mode {
            ImageAddressMode::ClampToEdge | ImageAddressMode::ClampToBorder => 0.0,
            ImageAddressMode::Repeat => 1.0,
            ImageAddressMode::MirrorRepeat => 2.0,
        });
        Self { color: Some(color), decoding: scale_and_bias.extend(u).extend(v) }
    }
}

/// By the image that holds the ratio.
#[derive(Resource, Default)]
pub(crate) struct LuminanceTextures(pub HashMap<AssetId<Image>, LuminanceCorrection>);

impl LuminanceTextures {
    pub(super) fn of(&self, material: &StandardMaterial) -> LuminanceCorrection {
        let texture = material.base_color_texture.as_ref();
        texture.and_then(|texture| self.0.get(&texture.id())).cloned().unwrap_or_default()
    }
}
