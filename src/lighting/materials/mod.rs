//! The materials that draw with these lights, and the markers that put them on a scene.
//!
//! Each reads its object's light from the one shared buffer, by the mesh's `MeshTag`. `lean` is a
//! small material that has no other light, and `standard` adds these lights to Bevy's own.
//! `replacing` swaps a scene's `StandardMaterial`s for copies of either kind. `luminance` lets both
//! read the compressed textures that glTF streaming makes.

mod lean;
mod luminance;
mod replacing;
mod standard;

use bevy::asset::embedded_asset;
use bevy::prelude::*;
use bevy::shader::load_shader_library;

pub use self::lean::ShMaterial;
#[cfg(feature = "gltf")]
pub(crate) use self::luminance::{LuminanceCorrection, LuminanceTextures};
pub use self::replacing::{AddShLighting, UseShMaterial};
pub use self::standard::{ShExtension, ShStandardMaterial};

pub(super) fn plugin(app: &mut App) {
    load_shader_library!(app, "luminance.wgsl");
    load_shader_library!(app, "surface.wgsl");
    embedded_asset!(app, "material.wgsl");
    embedded_asset!(app, "prepass.wgsl");
    embedded_asset!(app, "standard.wgsl");
    app.add_plugins(MaterialPlugin::<ShMaterial>::default())
        .add_plugins(MaterialPlugin::<ShStandardMaterial>::default())
        .add_plugins(replacing::plugin);
}
