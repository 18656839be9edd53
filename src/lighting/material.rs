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

/// An opaque material lit by [`ShLight`](super::ShLight)s and the [`Sky`](super::Sky).
///
/// It uses vertex colours where the mesh has them, and does no skinning or tone mapping.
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
}

impl From<&ShMaterial> for ShMaterialKey {
    fn from(material: &ShMaterial) -> Self {
        Self { textured: material.base_color_texture.is_some() }
    }
}

impl Material for ShMaterial {
    fn vertex_shader() -> ShaderRef {
        "embedded://backburn/lighting/material.wgsl".into()
    }

    fn fragment_shader() -> ShaderRef {
        Self::vertex_shader()
    }

    fn specialize(
        _: &MaterialPipeline,
        descriptor: &mut RenderPipelineDescriptor,
        _: &MeshVertexBufferLayoutRef,
        key: MaterialPipelineKey<Self>,
    ) -> Result<(), SpecializedMeshPipelineError> {
        if let Some(fragment) =
            descriptor.fragment.as_mut().filter(|_| key.bind_group_data.textured)
        {
            fragment.shader_defs.push("TEXTURED".into());
        }
        Ok(())
    }
}

pub(super) fn plugin(app: &mut App) {
    load_shader_library!(app, "sh.wgsl");
    embedded_asset!(app, "material.wgsl");
    app.add_plugins(MaterialPlugin::<ShMaterial>::default());
}
