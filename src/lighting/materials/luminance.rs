//! Tells our materials which textures are compressed by luminance correction, and how to decode them.
//!
//! Such a texture is stored as a small colour image, and a full-size ratio that corrects its
//! brightness. glTF streaming makes them, and `luminance.wgsl` multiplies the two back together.

use bevy::platform::collections::HashMap;
use bevy::prelude::*;

/// What `luminance.wgsl` needs beside the ratio, which takes the base colour texture's place. The
/// default is for an ordinary texture.
#[derive(Clone, Debug, Default)]
pub(crate) struct LuminanceCorrection {
    /// The colour image, as RGB565 in two bytes for each texel.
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

/// Every such texture, by the image that holds its ratio.
#[derive(Resource, Default)]
pub(crate) struct LuminanceTextures(pub HashMap<AssetId<Image>, LuminanceCorrection>);

impl LuminanceTextures {
    /// The correction of a material's base colour texture.
    pub(super) fn of(&self, material: &StandardMaterial) -> LuminanceCorrection {
        let texture = material.base_color_texture.as_ref();
        texture.and_then(|texture| self.0.get(&texture.id())).cloned().unwrap_or_default()
    }
}
