//! [`ShStandardMaterial`], which adds these lights to Bevy's own material. Its shader is
//! `standard.wgsl`.
//!
//! With all of Bevy's texture features, `StandardMaterial` binds 15 textures and 15 samplers, and a
//! view adds at least three of each. Metal and WebGPU allow 16 samplers. Bevy's own material gets
//! round that by being bindless, which one with a storage buffer of its own cannot be, and an
//! `ExtendedMaterial` cannot leave out any binding of its base. So this is a material of its own,
//! which does without the optional textures on such a device.

use std::ops::RangeInclusive;

use bevy::ecs::system::SystemParamItem;
use bevy::material::OpaqueRendererMethod;
use bevy::mesh::MeshVertexBufferLayoutRef;
use bevy::pbr::{
    ExtendedMaterial, MATERIAL_BIND_GROUP_INDEX, MaterialExtension, MaterialPipeline,
    MaterialPipelineKey, StandardMaterialKey,
};
use bevy::prelude::*;
use bevy::render::render_resource::{
    AsBindGroup, AsBindGroupError, BindGroupLayout, BindGroupLayoutEntry, OwnedBindingResource,
    RenderPipelineDescriptor, SpecializedMeshPipelineError, UnpreparedBindGroup,
};
use bevy::render::renderer::RenderDevice;
use bevy::render::storage::ShaderBuffer;
use bevy::shader::{ShaderDefVal, ShaderRef};

use super::luminance::{LuminanceCorrection, LuminanceTextures};
use crate::lighting::SH_BUFFER;

/// Where `StandardMaterial` binds the textures and samplers that Bevy's cargo features add.
const OPTIONAL_BINDINGS: RangeInclusive<u32> = 13..=30;
/// The definitions under which Bevy's shaders read those.
const OPTIONAL_DEFINITIONS: [&str; 4] = [
    "PBR_ANISOTROPY_TEXTURE_SUPPORTED",
    "PBR_MULTI_LAYER_MATERIAL_TEXTURES_SUPPORTED",
    "PBR_SPECULAR_TEXTURES_SUPPORTED",
    "PBR_TRANSMISSION_TEXTURES_SUPPORTED",
];
/// This many textures, and as many samplers, hold every slot beside all that a view may bind.
const ROOM_FOR_EVERY_SLOT: u32 = 32;

/// A `StandardMaterial` that is lit by [`ShLight`](crate::lighting::ShLight)s and the
/// [`Sky`](crate::lighting::Sky) as well as by Bevy's lights. It is always drawn forward.
///
/// Metal and WebGPU have no room for anisotropy, or for textures of transmission, clearcoat or
/// specular. There a material that has any of those is drawn without them, and an error is logged.
#[derive(Asset, TypePath, Clone, Debug, Default)]
#[doc(alias = "PBR")]
pub struct ShStandardMaterial {
    /// All that Bevy's material has.
    #[dependency]
    pub base: StandardMaterial,
    /// What adds the light. Leave it at its default.
    pub extension: ShExtension,
}

/// The half of [`ShStandardMaterial`] that adds the light.
#[derive(Asset, TypePath, AsBindGroup, Clone, Debug)]
pub struct ShExtension {
    #[storage(100, read_only)]
    lighting: Handle<ShaderBuffer>,
    /// This and the next field are those of the base colour's [`LuminanceCorrection`].
    #[uniform(101)]
    decoding: Vec4,
    #[texture(102)]
    color: Option<Handle<Image>>,
    /// What it is a copy of, kept loaded so that changes to it can be followed.
    #[expect(dead_code, reason = "it is only held")]
    source: Option<Handle<StandardMaterial>>,
}

impl Default for ShExtension {
    fn default() -> Self {
        Self { lighting: SH_BUFFER, decoding: Vec4::ZERO, color: None, source: None }
    }
}

impl MaterialExtension for ShExtension {
    fn fragment_shader() -> ShaderRef {
        "embedded://backburn/lighting/materials/standard.wgsl".into()
    }
}

/// Bevy's own way to join the two halves, which has every binding.
type Extended = ExtendedMaterial<StandardMaterial, ShExtension>;

/// Whether a binding is one of the optional ones, on a device that has no room for them.
fn is_left_out(binding: u32, device: &RenderDevice) -> bool {
    let limits = device.limits();
    let room =
        limits.max_samplers_per_shader_stage.min(limits.max_sampled_textures_per_shader_stage);
    OPTIONAL_BINDINGS.contains(&binding) && room < ROOM_FOR_EVERY_SLOT
}

impl AsBindGroup for ShStandardMaterial {
    type Data = StandardMaterialKey;
    type Param = <Extended as AsBindGroup>::Param;

    fn label() -> &'static str {
        "sh_standard_material"
    }

    fn bind_group_data(&self) -> StandardMaterialKey {
        self.base.bind_group_data()
    }

    fn bind_group_layout_entries(device: &RenderDevice, _: bool) -> Vec<BindGroupLayoutEntry> {
        let mut entries = Extended::bind_group_layout_entries(device, true);
        entries.retain(|entry| !is_left_out(entry.binding, device));
        entries
    }

    fn unprepared_bind_group(
        &self,
        layout: &BindGroupLayout,
        device: &RenderDevice,
        param: &mut SystemParamItem<'_, '_, Self::Param>,
        _: bool,
    ) -> Result<UnpreparedBindGroup, AsBindGroupError> {
        let Self { base, extension } = self.clone();
        let mut group =
            Extended { base, extension }.unprepared_bind_group(layout, device, param, true)?;
        let ((_, fallback, _), _) = param;
        let is_used = |resource: &OwnedBindingResource| {
            matches!(resource, OwnedBindingResource::TextureView(_, view)
                if self.base.anisotropy_strength > 0.0 || view.id() != fallback.d2.texture_view.id())
        };
        let left_out: Vec<_> =
            group.bindings.extract_if(.., |(binding, _)| is_left_out(*binding, device)).collect();
        if left_out.iter().any(|(_, resource)| is_used(resource)) {
            error_once!(
                "this GPU has too few samplers for a `ShStandardMaterial` with anisotropy, or with \
                 a texture of transmission, clearcoat or specular, so it is drawn without: keep \
                 `StandardMaterial` on that mesh"
            );
        }
        Ok(group)
    }
}

impl Material for ShStandardMaterial {
    fn fragment_shader() -> ShaderRef {
        ShExtension::fragment_shader()
    }

    fn prepass_fragment_shader() -> ShaderRef {
        StandardMaterial::prepass_fragment_shader()
    }

    fn alpha_mode(&self) -> AlphaMode {
        self.base.alpha_mode()
    }

    fn opaque_render_method(&self) -> OpaqueRendererMethod {
        OpaqueRendererMethod::Forward
    }

    fn depth_bias(&self) -> f32 {
        self.base.depth_bias()
    }

    fn reads_view_transmission_texture(&self) -> bool {
        self.base.reads_view_transmission_texture()
    }

    fn specialize(
        pipeline: &MaterialPipeline,
        descriptor: &mut RenderPipelineDescriptor,
        layout: &MeshVertexBufferLayoutRef,
        MaterialPipelineKey { mesh_key, bind_group_data }: MaterialPipelineKey<Self>,
    ) -> Result<(), SpecializedMeshPipelineError> {
        let key = MaterialPipelineKey { mesh_key, bind_group_data };
        StandardMaterial::specialize(pipeline, descriptor, layout, key)?;
        let has_optional_textures =
            descriptor.layout.get(MATERIAL_BIND_GROUP_INDEX).is_some_and(|group| {
                group.entries.iter().any(|entry| OPTIONAL_BINDINGS.contains(&entry.binding))
            });
        if let Some(fragment) = descriptor.fragment.as_mut().filter(|_| !has_optional_textures) {
            // Bevy sets anisotropy's directions only where it reads its texture.
            let unread = OPTIONAL_DEFINITIONS.into_iter().chain(["STANDARD_MATERIAL_ANISOTROPY"]);
            let unread: Vec<_> = unread.map(ShaderDefVal::from).collect();
            fragment.shader_defs.retain(|definition| !unread.contains(definition));
        }
        Ok(())
    }
}

/// Makes a copy of `original` that has these lights too.
pub(super) fn copy_of(
    original: &StandardMaterial,
    source: Handle<StandardMaterial>,
    corrections: &LuminanceTextures,
) -> ShStandardMaterial {
    let LuminanceCorrection { color, decoding } = corrections.of(original);
    ShStandardMaterial {
        base: original.clone(),
        extension: ShExtension { lighting: SH_BUFFER, decoding, color, source: Some(source) },
    }
}
