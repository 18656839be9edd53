//! The ground: the chunks around the camera, their grass, and the tracks in their mud.
//!
//! [`Terrain`] holds the chunks that streaming has delivered, and other features learn from it what is in
//! range. Every chunk is drawn with one shared grid, which the vertex shader displaces by the chunk's
//! tile in an atlas. Two textures follow the eye and are painted over it: one of roads, stone, wheat and
//! ponds, and one of fire, wetness and digging.
//!
//! The grid has three levels of detail, and a vertex has eight bytes of height and colour. Each level morphs
//! into the next with distance, and has finished doing so wherever it meets a coarser chunk, so there are no
//! cracks and no skirts. Roads and the like are cut out of a blurred texture by a threshold, which keeps their
//! borders round and sharp at any distance. The ground's shader also draws puddles and ponds.
//!
//! Grass is one mesh of tufts for a square of 4 m, drawn once for each square in view. A distant square draws
//! only its first few tufts, and draws them wider. A tuft takes its height, colour and light from the ground.

mod burn_texture;
mod chunks;
mod colors;
mod cover_map;
pub mod detail_textures;
mod drawing;
mod grass;
mod hills;
mod tile;
mod tile_atlas;
mod tracks;

use bevy::prelude::*;

pub use self::chunks::{
    ATLAS_SLOTS, BuiltChunk, ChunkRange, LoadedChunk, Terrain, atlas_slot, metres_to,
};
pub use self::colors::GroundColors;
pub use self::drawing::TerrainDraws;
use super::scene::ViewSystems;
use crate::render::GroundLayers;

pub fn plugin(app: &mut App) {
    let update_atlas = tile_atlas::update.run_if(resource_changed::<Terrain>);
    let update =
        (hills::rebuild, burn_texture::update, update_atlas, cover_map::update, tracks::add_faces);
    let blank = app.world_mut().add_asset(detail_textures::blank());
    app.world_mut().spawn(hills::Hills);
    app.insert_resource(GroundLayers(blank))
        .init_resource::<Terrain>()
        .init_resource::<burn_texture::BurnTexture>()
        .init_resource::<ChunkRange>()
        .init_resource::<cover_map::CoverMap>()
        .init_resource::<grass::GrassMesh>()
        .init_resource::<drawing::GroundGrid>()
        .add_systems(Update, chunks::update_range.in_set(ViewSystems::Range))
        .add_systems(Update, update.in_set(ViewSystems::Derive))
        .add_systems(
            PostUpdate,
            (drawing::write_globals, grass::write_globals).in_set(ViewSystems::RenderSpace),
        )
        .add_systems(PostUpdate, (drawing::draw, grass::draw).in_set(ViewSystems::Draws));
}
