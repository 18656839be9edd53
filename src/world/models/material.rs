//! Reads a glTF material, and samples its colour at a texture coordinate.

use std::sync::Arc;

use bevy::color::{ColorToComponents, LinearRgba, Srgba};
use bevy::math::{Affine2, Vec2, Vec3, Vec4};
use gltf::json::material::AlphaMode;
use gltf::json::texture::{Info, MagFilter, WrappingMode};
use gltf::json::validation::Checked;
use gltf::json::{Material, Root};
use image::RgbaImage;
use serde::Deserialize;

use super::json::{extension, get, valid};

/// A material's base colour, from the metallic-roughness or the specular-glossiness model.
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
            let pbr = &material.pbr_metallic_roughness;
            let texture = pbr.base_color_texture.clone();
            return Ok(Self { factor: pbr.base_color_factor.0.into(), texture });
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

/// An image, and how texture coordinates are mapped onto it.
pub(super) struct Texture {
    pub uv_set: u32,
    pub image: Arc<RgbaImage>,
    pub transform: Affine2,
    pub wraps: [WrappingMode; 2],
    pub is_pixelated: bool,
}

/// What baking needs of a glTF material.
pub(super) struct PartMaterial {
    /// Linear, with alpha.
    pub factor: Vec4,
    pub texture: Option<Texture>,
    /// The material is transparent where its alpha is under this.
    pub alpha_cutoff: f32,
    /// The colour that it emits, if that is bright and the same all over.
    pub emissive: Option<Vec3>,
    pub is_double_sided: bool,
}

impl PartMaterial {
    /// How many triangles are drawn for each one of the mesh.
    pub fn sides(&self) -> usize {
        1 + usize::from(self.is_double_sided)
    }

    /// `factor` is that of its [`BaseColor`].
    pub fn new(material: &Material, factor: Vec4) -> Result<Self, String> {
        let strength = material.extensions.as_ref().and_then(|all| all.emissive_strength.as_ref());
        let emissive = Vec3::from(material.emissive_factor.0)
            * strength.map_or(1.0, |own| own.emissive_strength.0);
        Ok(Self {
            factor,
            texture: None,
            alpha_cutoff: match valid(&material.alpha_mode, "an alpha mode")? {
                AlphaMode::Opaque => f32::MIN,
                AlphaMode::Mask => material.alpha_cutoff.map_or(0.5, |alpha_cutoff| alpha_cutoff.0),
                // What is mostly clear, such as glass, is left out.
                AlphaMode::Blend => 0.35,
            },
            emissive: (emissive.max_element() > 0.2 && material.emissive_texture.is_none())
                .then(|| emissive / emissive.max_element().max(1.0)),
            is_double_sided: material.double_sided,
        })
    }

    /// The linear colour and alpha at a texture coordinate.
    pub fn color(&self, uv: Vec2) -> Vec4 {
        self.factor * self.texture.as_ref().map_or(Vec4::ONE, |texture| texture.sample(uv))
    }
}

impl Texture {
    pub fn new(root: &Root, info: &Info, image: Arc<RgbaImage>) -> Result<Self, String> {
        let uv_transform = info.extensions.as_ref().and_then(|all| all.texture_transform.as_ref());
        let transform = uv_transform.map_or(Affine2::IDENTITY, |uv_transform| {
            let (scale, offset) = (uv_transform.scale.0.into(), uv_transform.offset.0.into());
            Affine2::from_scale_angle_translation(scale, -uv_transform.rotation.0, offset)
        });
        let sampler = get(root, info.index)?.sampler.map(|index| get(root, index)).transpose()?;
        let wraps = match sampler {
            Some(own) => {
                [valid(&own.wrap_s, "a wrapping mode")?, valid(&own.wrap_t, "a wrapping mode")?]
            }
            None => [WrappingMode::Repeat; 2],
        };
        let uv_set =
            uv_transform.and_then(|uv_transform| uv_transform.tex_coord).unwrap_or(info.tex_coord);
        let is_pixelated =
            sampler.is_some_and(|own| own.mag_filter == Some(Checked::Valid(MagFilter::Nearest)));
        Ok(Self { uv_set, image, transform, wraps, is_pixelated })
    }

    /// Takes the nearest texel, in linear light.
    fn sample(&self, uv: Vec2) -> Vec4 {
        let (uv, sides) =
            (self.transform.transform_point2(uv), [self.image.width(), self.image.height()]);
        let [x, y] = [0, 1].map(|axis| {
            let share = match self.wraps[axis] {
                WrappingMode::ClampToEdge => uv[axis],
                WrappingMode::Repeat => uv[axis].rem_euclid(1.0),
                WrappingMode::MirroredRepeat => 1.0 - (uv[axis].rem_euclid(2.0) - 1.0).abs(),
            };
            ((share * sides[axis] as f32) as u32).min(sides[axis] - 1)
        });
        let [r, g, b, a] = self.image.get_pixel(x, y).0;
        LinearRgba::from(Srgba::rgba_u8(r, g, b, a)).to_vec4()
    }
}
