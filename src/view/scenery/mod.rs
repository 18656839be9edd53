//! What stands on the ground and never moves: buildings, walls, fences, wells and plants.
//!
//! When a chunk comes into range, each [`Structure`] on it becomes an entity, so that it is culled and
//! can occlude. Plants are too many for that, and are a plain list of instances of four shared meshes.
//! Every mesh is built from code, but for a level's own glTF models. Each frame, burnt houses are swapped
//! for their ruins, and what has been felled is hidden.
//!
//! The occluders are the houses within 100 m, and one coarse sheet under the hills. Both lie inside every level
//! of detail, so they never hide what would have shown. Each wall's trim is a mesh of its own, so that a house
//! hides its own far side.

mod chunks;
mod drawing;
mod fixtures;
mod houses;
mod imported;
mod plants;
mod species;
mod structure;
pub mod surfaces;

use bevy::prelude::*;

pub use self::chunks::{ChunkScenery, Scenery};
pub use self::drawing::{ImpostorChoices, SceneryDraws};
pub use self::houses::{roof_height, wall_color};
pub use self::plants::{Plant, PlantMeshes};
pub use self::species::Species;
pub use self::structure::Structure;
use super::scene::{ViewSystems, model_plugin};
use super::terrain::Terrain;

pub fn plugin(app: &mut App) {
    let follow_terrain = chunks::follow_terrain.run_if(resource_changed::<Terrain>);
    let update = (follow_terrain, chunks::ruin_houses, chunks::hide_felled).chain();
    app.add_plugins(model_plugin::<Structure>)
        .init_resource::<chunks::Scenery>()
        .init_resource::<ImpostorChoices>()
        .init_resource::<plants::PlantMeshes>()
        .add_systems(Update, update.in_set(ViewSystems::Place))
        .add_systems(PostUpdate, drawing::draw.in_set(ViewSystems::Draws));
}
