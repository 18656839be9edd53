use bevy::asset::{embedded_asset, uuid_handle};
use bevy::mesh::MeshVertexBufferLayoutRef;
use bevy::pbr::{MaterialPipeline, MaterialPipelineKey};
use bevy::prelude::*;
use bevy::render::render_resource::{
    AsBindGroup, RenderPipelineDescriptor, SpecializedMeshPipelineError,
};
use bevy::render::storage::ShaderBuffer;
use bevy::shader::{ShaderRef, load_shader_library};

/// Every object's light. A material that imports `backburn::sh` binds it as
/// `#[storage(100, read_only)]`. It is one buffer for all, so meshes still batch.
pub const SH_BUFFER: Handle<ShaderBuffer> = uuid_handle!("0d5f4a52-7f0e-4b0b-9c55-3a1e6b1c2f90");

/// A lean material lit by [`ShLight`](super::ShLight)s and the [`Sky`](super::Sky).
///
/// It uses vertex colours where the mesh has them, and follows skins and morphs. It does no
/// blending or tone mapping: [`ShStandardMaterial`](super::ShStandardMaterial) does.
#[derive(Asset, TypePath, AsBindGroup, Clone, Debug)]
#[bind_group_data(ShMaterialKey)]
pub struct ShMaterial {
    /// The matte colour.
    #[uniform(0)]
    pub base_color: LinearRgba,
    /// Light that it gives off itself.
    #[uniform(0)]
    pub emissive: LinearRgba,
    /// The strength of highlights.
    #[uniform(0)]
    pub specular: f32,
    /// The tightness of highlights, as a Blinn-Phong exponent.
    #[uniform(0)]
    pub gloss: f32,
    /// Where alpha is under this, the surface is cut out, in shadows too. At zero it is whole.
    #[uniform(0)]
    pub alpha_cutoff: f32,
    /// Multiplies the base colour.
    #[texture(1)]
    #[sampler(2)]
    pub base_color_texture: Option<Handle<Image>>,
    #[storage(100, read_only)]
    lighting: Handle<ShaderBuffer>,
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
            lighting: SH_BUFFER,
        }
    }
}

impl From<Handle<Image>> for ShMaterial {
    fn from(texture: Handle<Image>) -> Self {
        Self { base_color_texture: Some(texture), ..default() }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ShMaterialKey {
    textured: bool,
    is_cut_out: bool,
}

impl From<&ShMaterial> for ShMaterialKey {
    fn from(material: &ShMaterial) -> Self {
        Self {
            textured: material.base_color_texture.is_some(),
            is_cut_out: material.alpha_cutoff > 0.0,
        }
    }
}

impl Material for ShMaterial {
    fn vertex_shader() -> ShaderRef {
        "embedded://backburn/lighting/material.wgsl".into()
    }

    fn fragment_shader() -> ShaderRef {
        Self::vertex_shader()
    }

    fn prepass_fragment_shader() -> ShaderRef {
        "embedded://backburn/lighting/prepass.wgsl".into()
    }

    fn alpha_mode(&self) -> AlphaMode {
        if self.alpha_cutoff > 0.0 { AlphaMode::Mask(self.alpha_cutoff) } else { AlphaMode::Opaque }
    }

    fn specialize(
        _: &MaterialPipeline,
        descriptor: &mut RenderPipelineDescriptor,
        _: &MeshVertexBufferLayoutRef,
        key: MaterialPipelineKey<Self>,
    ) -> Result<(), SpecializedMeshPipelineError> {
        let ShMaterialKey { textured, is_cut_out } = key.bind_group_data;
        if let Some(fragment) = &mut descriptor.fragment {
            fragment.shader_defs.extend(textured.then(|| "TEXTURED".into()));
            fragment.shader_defs.extend(is_cut_out.then(|| "CUT_OUT".into()));
        }
        Ok(())
    }
}

pub(super) fn plugin(app: &mut App) {
    load_shader_library!(app, "sh.wgsl");
    load_shader_library!(app, "surface.wgsl");
    embedded_asset!(app, "material.wgsl");
    embedded_asset!(app, "prepass.wgsl");
    app.add_plugins(MaterialPlugin::<ShMaterial>::default());
}
