//! The renderer. It draws lists of meshes through the stages of `assets/render/stages.toml`, and
//! knows nothing of what they depict.
//!
//! The game must be playable with no GPU, where Bevy's own passes and materials are far too slow. So
//! this takes the place of those passes, and keeps the rest of Bevy's rendering. In each frame:
//!
//! 1. Bevy and the occlusion plugin cull, and [`CameraCulling`] gathers what is left.
//! 2. The caller adds [`Draw`]s to the [`DrawList`]. Each has a [`Material`] and a range of a mesh.
//! 3. The render world takes the list, and each stage draws the materials that it names.
//!
//! `meshes` builds meshes with levels of detail, `shadows` fits and caches shadow maps, and
//! `billboard` places impostors. `docs/rendering.md` shows how to add a stage.

mod billboard;
mod camera;
mod draws;
mod material;
mod meshes;
mod settings;
mod shadows;
mod stages;
mod texture_patches;
mod textures;

use bevy::prelude::*;

pub use self::billboard::Billboard;
pub use self::camera::GameCamera;
pub use self::draws::{
    CameraCulling, Cullable, CullingSystems, Draw, DrawList, Instance, Lens, QUAD_CORNERS,
    QUAD_VERTEX, Quad, SceneScale, ShadowMap, TargetRegion, ViewDraws, ViewKind, screen_quad,
};
pub use self::material::{BEVY_MESHES, Material};
pub use self::meshes::{
    BuiltMesh, DynamicMesh, FLOOR_CORNERS, LodMesh, MeshBuilder, Rgb, SOLID_VERTEX, Shading,
    TEXTURED_BYTES_PER_TRIANGLE, TEXTURED_VERTEX, Vertices, gpu_mesh, pack_normal, rasterise,
};
pub use self::settings::{Quality, RenderSettings};
pub use self::shadows::{CachedShadowMap, ShadowContents, ShadowFrustum};
#[cfg(test)]
pub use self::stages::plan;
pub use self::stages::{Stage, StageCost, StageSwitches, StageSystems, Stages};
pub use self::texture_patches::{TexturePatch, TexturePatches};
pub use self::textures::{
    CLOUD_MAP, COVER_MAP, GROUND_MAP, GROUND_TILES, GroundLayers, gpu_image, square_image,
};

/// Insert [`RenderSettings`] before adding it.
pub fn plugin(app: &mut App) {
    app.add_plugins((camera::plugin, textures::plugin, texture_patches::plugin))
        .add_plugins((draws::plugin, stages::plugin));
}
