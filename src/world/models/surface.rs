//! The colour of a glTF material at a point.

use std::sync::Arc;

use bevy::color::{ColorToComponents, LinearRgba, Srgba};
use bevy::math::{Affine2, Vec2, Vec3, Vec4};
use gltf::material::AlphaMode;
use gltf::texture::WrappingMode;
use image::RgbaImage;

pub(super) struct Texture {
    pub picture: Arc<RgbaImage>,
    pub transform: Affine2,
    pub wraps: [WrappingMode; 2],
}

pub(super) struct Surface {
    /// Linear, with alpha.
    factor: Vec4,
    pub texture: Option<Texture>,
    /// Where alpha is under this, there is nothing.
    pub cutoff: f32,
    /// Its own light, if that is the same all over.
    pub glow: Option<Vec3>,
    pub is_double_sided: bool,
}

impl Surface {
    pub fn sides(&self) -> usize {
        1 + usize::from(self.is_double_sided)
    }

    pub fn new(material: &gltf::Material) -> Self {
        let glow = Vec3::from(material.emissive_factor());
        Self {
            factor: material.pbr_metallic_roughness().base_color_factor().into(),
            texture: None,
            cutoff: match material.alpha_mode() {
                AlphaMode::Opaque => f32::MIN,
                AlphaMode::Mask => material.alpha_cutoff().unwrap_or(0.5),
                // What is mostly clear, such as glass, is left out.
                AlphaMode::Blend => 0.35,
            },
            glow: (glow.max_element() > 0.2 && material.emissive_texture().is_none())
                .then_some(glow),
            is_double_sided: material.double_sided(),
        }
    }

    /// Linear, with alpha.
    pub fn color(&self, uv: Vec2) -> Vec4 {
        self.factor * self.texture.as_ref().map_or(Vec4::ONE, |texture| texture.sample(uv))
    }
}

impl Texture {
    fn sample(&self, uv: Vec2) -> Vec4 {
        let (uv, sides) =
            (self.transform.transform_point2(uv), [self.picture.width(), self.picture.height()]);
        let [x, y] = [0, 1].map(|axis| {
            let share = match self.wraps[axis] {
                WrappingMode::ClampToEdge => uv[axis],
                WrappingMode::Repeat => uv[axis].rem_euclid(1.0),
                WrappingMode::MirroredRepeat => 1.0 - (uv[axis].rem_euclid(2.0) - 1.0).abs(),
            };
            ((share * sides[axis] as f32) as u32).min(sides[axis] - 1)
        });
        let [r, g, b, a] = self.picture.get_pixel(x, y).0;
        LinearRgba::from(Srgba::rgba_u8(r, g, b, a)).to_vec4()
    }
}
