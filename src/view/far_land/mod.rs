//! The land beyond the chunks: a landscape's horizon from the ground, and all of any level from the air.
//!
//! It is a quadtree of square tiles (`key.rs`). Every tile has the same number of vertices and texels, so a
//! larger one is coarser. `selection.rs` splits each tile that is too coarse for its distance, and streaming
//! makes those that are wanted (`tile.rs`). A tile is drawn until its four quarters have arrived, so there is
//! never a hole. `burn.rs` paints the fire over each tile's texture, and finds the flames that stand on it.
//!
//! Tiles are from 128 m to 33 km wide. The finest are made from real chunks, and the larger ones sample the
//! landscape or the generator. Plants are billboards here, and houses are plain shapes. As the eye climbs from
//! 50 m to 200 m, the range of the chunks shrinks to nothing and these tiles take over.

mod buildings;
mod burn;
mod drawing;
mod key;
mod mesh;
mod revisions;
mod selection;
mod survey;
mod tile;

use bevy::prelude::*;

pub use self::key::FarKey;
pub use self::selection::{FarFlame, FarLand};
pub use self::tile::BuiltFarTile;
use super::scene::ViewSystems;

pub fn plugin(app: &mut App) {
    let draw = (selection::choose, drawing::repaint).chain();
    app.init_resource::<FarLand>()
        .init_resource::<buildings::BuildingMeshes>()
        .add_systems(PostUpdate, drawing::write_globals.in_set(ViewSystems::RenderSpace))
        .add_systems(PostUpdate, draw.in_set(ViewSystems::Offscreen))
        .add_systems(PostUpdate, (drawing::draw, buildings::draw).in_set(ViewSystems::Draws));
}
