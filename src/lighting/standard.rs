//! These lights on Bevy's own material.

use bevy::asset::embedded_asset;
use bevy::material::OpaqueRendererMethod;
use bevy::pbr::{ExtendedMaterial, MaterialExtension};
use bevy::prelude::*;
use bevy::render::render_resource::AsBindGroup;
use bevy::render::storage::ShaderBuffer;
use bevy::shader::ShaderRef;

use super::SH_BUFFER;
use super::luminance::{LuminanceCorrection, LuminanceTextures};

/// A `StandardMaterial` that is lit by [`ShLight`](super::ShLight)s and the [`Sky`](super::Sky) as
/// well as by Bevy's lights. It must be drawn forward, so in a deferred app set its base's
/// `opaque_render_method`.
pub type ShStandardMaterial = ExtendedMaterial<StandardMaterial, ShExtension>;

/// The half of [`ShStandardMaterial`] that adds the light.
#[derive(Asset, TypePath, AsBindGroup, Clone, Debug)]
pub struct ShExtension {
    #[storage(100, read_only)]
    lighting: Handle<ShaderBuffer>,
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
        "embedded://backburn/lighting/standard.wgsl".into()
    }
}

pub(super) fn plugin(app: &mut App) {
    embedded_asset!(app, "standard.wgsl");
    app.add_plugins(MaterialPlugin::<ShStandardMaterial>::default());
}

pub(super) fn copy_of(
    original: &StandardMaterial,
    source: Handle<StandardMaterial>,
    corrections: &LuminanceTextures,
) -> ShStandardMaterial {
    let (opaque_render_method, source) = (OpaqueRendererMethod::Forward, Some(source));
    let LuminanceCorrection { color, decoding } = corrections.of(original);
    ShStandardMaterial {
        base: StandardMaterial { opaque_render_method, ..original.clone() },
        extension: ShExtension { lighting: SH_BUFFER, decoding, color, source },
    }
}
