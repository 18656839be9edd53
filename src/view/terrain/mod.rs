//! The ground: the chunks around the camera, their grass and puddles, and a landscape's horizon beyond them.
//!
//! [`Terrain`] holds the chunks that streaming has delivered, and other features learn from it what is in
//! range. Every chunk is drawn with one shared grid, which the vertex shader displaces by the chunk's
//! tile in an atlas. Fire, water and digging are painted over it from one texture that follows the eye.

mod burn_texture;
mod chunks;
pub mod detail_textures;
mod drawing;
mod grass;
mod hills;
mod horizon;
mod horizon_mesh;
mod puddles;
mod tile;
mod tile_atlas;

use bevy::prelude::*;

pub use self::chunks::{
    ATLAS_SLOTS, BuiltChunk, LoadedChunk, Terrain, atlas_slot, chunk_level, metres_to,
};
pub use self::drawing::TerrainDraws;
use super::scene::ViewSystems;
use crate::render::GroundLayers;

pub fn plugin(app: &mut App) {
    let update_atlas = tile_atlas::update.run_if(resource_changed::<Terrain>);
    let update = (
        hills::rebuild,
        burn_texture::update,
        update_atlas,
        horizon::follow_eye,
        puddles::add_faces,
    );
    let blank = app.world_mut().add_asset(detail_textures::blank());
    app.world_mut().spawn(hills::Hills);
    app.insert_resource(GroundLayers(blank))
        .init_resource::<Terrain>()
        .init_resource::<burn_texture::BurnTexture>()
        .init_resource::<drawing::GroundGrid>()
        .add_systems(Update, chunks::update_range.in_set(ViewSystems::Range))
        .add_systems(Update, update.in_set(ViewSystems::Derive))
        .add_systems(PostUpdate, drawing::write_globals.in_set(ViewSystems::RenderSpace))
        .add_systems(PostUpdate, (drawing::draw, horizon::draw).in_set(ViewSystems::Draws));
}
