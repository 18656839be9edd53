//! Checks whether a position is in a pond, or within reach of a well or a pump. The player's water
//! tank and the water cart can be refilled there.

use bevy::prelude::*;

use crate::fire::Cell;
use crate::position::WorldPosition;
use crate::world::{ChunkKey, ChunkStore, Cover, Thing, chunk_at, corner};

/// From the rim of a round thing as wide as the well.
const REACH_METRES: f32 = 2.5;

/// A well or a pump that is in reach, with the chunk that it is counted from.
pub(super) fn well_at(store: &ChunkStore, feet: WorldPosition) -> Option<(ChunkKey, Thing)> {
    let (key, within) = (chunk_at(feet), (feet - corner(chunk_at(feet))).as_vec3().xz());
    let is_near = |well: &&Thing| {
        let radius = well.metres().xz().max_element() / 2.0;
        well.centre().distance(within) < radius + REACH_METRES
            && well.metres_to(within) < REACH_METRES
    };
    store
        .chunk(key)
        .all_things()
        .filter(|thing| thing.traits.gives_water)
        .find(is_near)
        .map(|well| (key, *well))
}

pub(super) fn is_in_pond(store: &ChunkStore, at: WorldPosition) -> bool {
    let (key, cell) = ChunkKey::locate(Cell::containing(at));
    store.chunk(key).cover_of(cell) == Cover::Water
}

/// Whether there is a well here, or a pond that can be reached from here.
pub(super) fn has_water_at(store: &ChunkStore, feet: WorldPosition) -> bool {
    const BANK_METRES: f32 = 2.5;
    let ways = [Vec3::ZERO, Vec3::X, Vec3::NEG_X, Vec3::Z, Vec3::NEG_Z];
    well_at(store, feet).is_some()
        || ways.into_iter().any(|way| is_in_pond(store, feet + way * BANK_METRES))
}
