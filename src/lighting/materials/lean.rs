//! [`ShMaterial`], a small material that is lit by these lights alone. Its shader is `material.wgsl`.

use bevy::math::Affine2;
use bevy::mesh::{MeshVertexBufferLayoutRef, UvChannel};
use bevy::pbr::{MaterialPipeline, MaterialPipelineKey};
use bevy::prelude::*;
use bevy::render::render_resource::{
    AsBindGroup, Face, RenderPipelineDescriptor, ShaderType, SpecializedMeshPipelineError,
};
use bevy::render::storage::ShaderBuffer;
use bevy::shader::ShaderRef;

use super::luminance::{LuminanceCorrection, LuminanceTextures};
use crate::lighting::SH_BUFFER;

/// A lean material lit by [`ShLight`](crate::lighting::ShLight)s and the [`Sky`](crate::lighting::Sky).
///
/// It uses vertex colours where the mesh has them, and follows skins and morphs. It does no
/// blending or tone mapping: [`ShStandardMaterial`](crate::lighting::ShStandardMaterial) does.
#[derive(Asset, TypePath, AsBindGroup, Clone, Debug)]
#[bind_group_data(ShMaterialKey)]
#[uniform(0, ShMaterialUniform)]
#[doc(alias = "Blinn-Phong")]
pub struct ShMaterial {
    /// The matte colour.
    pub base_color: LinearRgba,
    /// Light that it gives off itself.
    pub emissive: LinearRgba,
    /// The strength of highlights.
    pub specular: f32,
    /// The tightness of highlights, as a Blinn-Phong exponent.
    pub gloss: f32,
    /// Where alpha is under this, the surface is cut out, in shadows too. At zero it is whole.
    pub alpha_cutoff: f32,
    /// Multiplies the base colour.
    #[texture(1)]
    #[sampler(2)]
    #[dependency]
    pub base_color_texture: Option<Handle<Image>>,
    /// The set of UVs that the texture is read by.
    pub base_color_channel: UvChannel,
    /// Moves, turns and scales those UVs.
    pub uv_transform: Affine2,
    /// The side of each triangle that is not drawn. Both sides take the light of the front.
    pub cull_mode: Option<Face>,
    #[storage(100, read_only)]
    lighting: Handle<ShaderBuffer>,
    /// This and the next field are those of the base colour's [`LuminanceCorrection`].
    decoding: Vec4,
    #[texture(3)]
    #[dependency]
    corrected_color: Option<Handle<Image>>,
    /// What it is a copy of, kept loaded so that changes to it can be followed.
    #[expect(dead_code, reason = "it is only held")]
    source: Option<Handle<StandardMaterial>>,
}

/// The material's numbers, laid out as `surface.wgsl` reads them.
#[derive(ShaderType)]
struct ShMaterialUniform {
    base_color: LinearRgba,
    emissive: LinearRgba,
    decoding: Vec4,
    uv_transform: Mat3,
    specular: f32,
    gloss: f32,
    alpha_cutoff: f32,
}

impl From<&ShMaterial> for ShMaterialUniform {
    fn from(material: &ShMaterial) -> Self {
        let ShMaterial { base_color, emissive, decoding, specular, gloss, alpha_cutoff, .. } =
            *material;
        let uv_transform = material.uv_transform.into();
        Self { base_color, emissive, decoding, uv_transform, specular, gloss, alpha_cutoff }
    }
}

impl ShMaterial {
    /// Whether this material can stand in for `original`.
    pub(super) fn can_copy(original: &StandardMaterial) -> bool {
        matches!(original.alpha_mode, AlphaMode::Opaque | AlphaMode::Mask(_))
            && !original.unlit
            && original.specular_transmission == 0.0
            && original.emissive_texture.is_none()
    }

    pub(super) fn copy_of(
        original: &StandardMaterial,
        source: Handle<StandardMaterial>,
        corrections: &LuminanceTextures,
    ) -> Self {
        let LuminanceCorrection { color, decoding } = corrections.of(original);
        Self {
            base_color: original.base_color.into(),
            emissive: original.emissive,
            // These two are what `standard.wgsl` makes of the same values.
            specular: 0.16 * original.reflectance.powi(2),
            gloss: 2.0 / original.perceptual_roughness.max(0.1).powi(4) - 1.0,
            alpha_cutoff: match original.alpha_mode {
                AlphaMode::Mask(cutoff) => cutoff,
                _ => 0.0,
            },
            base_color_texture: original.base_color_texture.clone(),
            base_color_channel: original.base_color_channel.clone(),
            uv_transform: original.uv_transform,
            cull_mode: original.cull_mode,
            lighting: SH_BUFFER,
            decoding,
            corrected_color: color,
            source: Some(source),
        }
    }
}

impl Default for ShMaterial {
    fn default() -> Self {
        Color::WHITE.into()
    }
}

impl From<Color> for ShMaterial {
    fn from(color: Color) -> Self {
        Self {
            base_color: color.into(),
            emissive: LinearRgba::BLACK,
            specular: 0.04,
            gloss: 32.0,
            alpha_cutoff: 0.0,
            base_color_texture: None,
            base_color_channel: UvChannel::Uv0,
            uv_transform: Affine2::IDENTITY,
            cull_mode: Some(Face::Back),
            lighting: SH_BUFFER,
            decoding: Vec4::ZERO,
            corrected_color: None,
            source: None,
        }
    }
}

impl From<Handle<Image>> for ShMaterial {
    fn from(texture: Handle<Image>) -> Self {
        Self { base_color_texture: Some(texture), ..default() }
    }
}

/// What a [`ShMaterial`] needs a pipeline of its own for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ShMaterialKey {
    textured: bool,
    is_cut_out: bool,
    is_corrected: bool,
    reads_second_uvs: bool,
    cull_mode: Option<Face>,
}

impl From<&ShMaterial> for ShMaterialKey {
    fn from(material: &ShMaterial) -> Self {
        Self {
            textured: material.base_color_texture.is_some(),
            is_cut_out: material.alpha_cutoff > 0.0,
            is_corrected: material.corrected_color.is_some(),
            reads_second_uvs: material.base_color_channel == UvChannel::Uv1,
            cull_mode: material.cull_mode,
        }
    }
}

impl Material for ShMaterial {
    fn vertex_shader() -> ShaderRef {
        "embedded://backburn/lighting/materials/material.wgsl".into()
    }

    fn fragment_shader() -> ShaderRef {
        Self::vertex_shader()
    }

    fn prepass_fragment_shader() -> ShaderRef {
        "embedded://backburn/lighting/materials/prepass.wgsl".into()
    }

    fn alpha_mode(&self) -> AlphaMode {
        if self.alpha_cutoff > 0.0 { AlphaMode::Mask(self.alpha_cutoff) } else { AlphaMode::Opaque }
    }

    fn specialize(
        _: &MaterialPipeline,
        descriptor: &mut RenderPipelineDescriptor,
        layout: &MeshVertexBufferLayoutRef,
        key: MaterialPipelineKey<Self>,
    ) -> Result<(), SpecializedMeshPipelineError> {
        let key = key.bind_group_data;
        let defs = [
            ("TEXTURED", key.textured),
            ("CUT_OUT", key.is_cut_out),
            ("LUMINANCE_CORRECTED", key.is_corrected),
            ("SECOND_UV_SET", key.reads_second_uvs && layout.0.contains(Mesh::ATTRIBUTE_UV_1)),
        ];
        let defs = defs.into_iter().filter(|(_, is_set)| *is_set).map(|(name, _)| name.into());
        descriptor.vertex.shader_defs.extend(defs.clone());
        if let Some(fragment) = &mut descriptor.fragment {
            fragment.shader_defs.extend(defs);
        }
        descriptor.primitive.cull_mode = key.cull_mode;
        Ok(())
    }
}
