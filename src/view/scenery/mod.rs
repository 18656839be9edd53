//! Each chunk that has been streamed in: its ground, plants and buildings.

mod chunks;
mod drawing;
mod plants;
mod rooftops;

use bevy::prelude::*;

pub(super) use self::chunks::{LoadedChunk, SLOTS, Scenery};
pub(super) use self::chunks::{grass_metres, metres_to, scenery_level, slot};
pub(super) use self::drawing::{ChunkDraws, StandIns, ground_slides};
pub(super) use self::plants::Plant;
pub(super) use self::rooftops::Rooftops;
use super::ViewSystems;

pub(super) fn plugin(app: &mut App) {
    let update =
        (chunks::follow_sight, chunks::ruin_houses, chunks::hide_felled, rooftops::survey).chain();
    app.init_resource::<Scenery>()
        .init_resource::<StandIns>()
        .init_resource::<Rooftops>()
        .init_resource::<plants::PlantMeshes>()
        .init_resource::<drawing::GroundGrid>()
        .add_systems(Update, update.in_set(ViewSystems::Place))
        .add_systems(PostUpdate, drawing::draw_scenery.in_set(ViewSystems::Draws));
}
