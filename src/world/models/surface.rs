//! The colour of a glTF material at a point.

use std::sync::Arc;

use bevy::color::{ColorToComponents, LinearRgba, Srgba};
use bevy::math::{Affine2, Vec2, Vec3, Vec4};
use gltf::json::material::AlphaMode;
use gltf::json::texture::{Info, WrappingMode};
use gltf::json::{Material, Root};
use image::RgbaImage;
use serde::Deserialize;

use super::json::{extension, get, valid};

/// What colours a material, in either of glTF's two kinds of them.
pub(super) struct BaseColor {
    /// Linear, with alpha.
    pub factor: Vec4,
    pub texture: Option<Info>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct SpecularGlossiness {
    diffuse_factor: Option<[f32; 4]>,
    diffuse_texture: Option<Info>,
    specular_factor: Option<[f32; 3]>,
}

impl BaseColor {
    pub fn of(material: &Material) -> Result<Self, String> {
        let others = material.extensions.as_ref().map(|all| &all.others);
        let own: Option<SpecularGlossiness> =
            extension(others, "KHR_materials_pbrSpecularGlossiness")?;
        let Some(own) = own else {
            let own = &material.pbr_metallic_roughness;
            return Ok(Self {
                factor: own.base_color_factor.0.into(),
                texture: own.base_color_texture.clone(),
            });
        };
        let diffuse = own.diffuse_factor.map_or(Vec4::ONE, Vec4::from);
        // A metal has no diffuse colour, and takes that of its reflections.
        Ok(match own.specular_factor.filter(|_| diffuse.truncate() == Vec3::ZERO) {
            Some(specular) => {
                Self { factor: Vec3::from(specular).extend(diffuse.w), texture: None }
            }
            None => Self { factor: diffuse, texture: own.diffuse_texture },
        })
    }
}

pub(super) struct Texture {
    pub uv_set: u32,
    picture: Arc<RgbaImage>,
    transform: Affine2,
    wraps: [WrappingMode; 2],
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

    /// `factor` is that of its [`BaseColor`].
    pub fn new(material: &Material, factor: Vec4) -> Result<Self, String> {
        let strength = material.extensions.as_ref().and_then(|all| all.emissive_strength.as_ref());
        let glow = Vec3::from(material.emissive_factor.0)
            * strength.map_or(1.0, |own| own.emissive_strength.0);
        Ok(Self {
            factor,
            texture: None,
            cutoff: match valid(&material.alpha_mode, "an alpha mode")? {
                AlphaMode::Opaque => f32::MIN,
                AlphaMode::Mask => material.alpha_cutoff.map_or(0.5, |cutoff| cutoff.0),
                // What is mostly clear, such as glass, is left out.
                AlphaMode::Blend => 0.35,
            },
            glow: (glow.max_element() > 0.2 && material.emissive_texture.is_none())
                .then(|| glow / glow.max_element().max(1.0)),
            is_double_sided: material.double_sided,
        })
    }

    /// Linear, with alpha.
    pub fn color(&self, uv: Vec2) -> Vec4 {
        self.factor * self.texture.as_ref().map_or(Vec4::ONE, |texture| texture.sample(uv))
    }
}

impl Texture {
    pub fn new(root: &Root, info: &Info, picture: Arc<RgbaImage>) -> Result<Self, String> {
        let moved = info.extensions.as_ref().and_then(|all| all.texture_transform.as_ref());
        let transform = moved.map_or(Affine2::IDENTITY, |moved| {
            Affine2::from_scale_angle_translation(
                moved.scale.0.into(),
                -moved.rotation.0,
                moved.offset.0.into(),
            )
        });
        let wraps =
            match get(root, info.index)?.sampler.map(|index| get(root, index)).transpose()? {
                Some(own) => {
                    [valid(&own.wrap_s, "a wrapping mode")?, valid(&own.wrap_t, "a wrapping mode")?]
                }
                None => [WrappingMode::Repeat; 2],
            };
        let uv_set = moved.and_then(|moved| moved.tex_coord).unwrap_or(info.tex_coord);
        Ok(Self { uv_set, picture, transform, wraps })
    }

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
