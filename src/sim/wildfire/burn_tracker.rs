//! Keeping the frame's burn layer, and the fire's hash, up to date with the tiles that a step changed.
//! Villagers and houses go by this layer too.

use std::collections::{BTreeMap, BTreeSet};

use bevy::prelude::*;
use serde::Serialize;
use xxhash_rust::xxh3::xxh3_64_with_seed;

use crate::fire::{FireField, TileView};
use crate::frame::{Burn, BurnMap, Patch};
use crate::position::WorldPosition;
use crate::rng::Stream;
use crate::sim::{Level, PhysicsFocus};
use crate::world::{ChunkKey, chunk_at, chunks_apart};

/// Further than this from the player and the village, and where no house stands, the map shows only every so many steps. The
/// fire itself is as exact there as anywhere; this spares recordings what nobody can make out.
const NEAR_CHUNKS: i64 = 5;
const FAR_STEPS: u64 = 18;

#[derive(Resource, Clone, Default, Serialize)]
pub struct BurnTracker {
    #[serde(skip)]
    pub map: BurnMap,
    /// The tiles whose changes the map does not show yet.
    #[serde(skip)]
    unmapped: BTreeSet<ChunkKey>,
    #[serde(skip)]
    tile_hashes: BTreeMap<ChunkKey, u64>,
    /// The sum of `tile_hashes`, kept up as they change so that cold tiles cost nothing.
    hash_sum: u64,
    steps: u64,
}

fn hash_of(key: ChunkKey, tile: TileView) -> u64 {
    let seed = Stream::default().at(key.x, key.z).to_bits();
    let planes = [tile.heat(), tile.fuel(), tile.moisture()];
    planes
        .into_iter()
        .fold(seed, |seed, plane| xxh3_64_with_seed(bytemuck::cast_slice(plane), seed))
}

fn patch_of(field: &FireField, key: ChunkKey) -> Patch {
    // `array::from_fn` is not inlined here, and would cost a call for each cell.
    let (mut patch, materials): (Patch, _) = ([0; _], field.materials());
    let cells = 0..patch.len();
    match field.tile(key) {
        Some(tile) => cells.for_each(|cell| patch[cell] = Burn::of(tile.cell(cell), materials).0),
        // It has been freed, and only the times of arrival are left.
        None => cells
            .filter(|cell| field.arrival(key.cell(*cell)).is_some())
            .for_each(|cell| patch[cell] = Burn::ASH.0),
    }
    patch
}

pub(super) fn track_burn(
    level: Res<Level>,
    mut field: ResMut<FireField>,
    tracker: ResMut<BurnTracker>,
    players: Query<&WorldPosition, With<PhysicsFocus>>,
) {
    let BurnTracker { map, unmapped, tile_hashes, hash_sum, steps } = tracker.into_inner();
    // A rewind restores this survey with the field, so the two still agree.
    field.resume_changes();
    for key in field.take_changed_tiles() {
        let hash = field.tile(key).map(|tile| hash_of(key, tile));
        let before = match hash {
            Some(hash) => tile_hashes.insert(key, hash),
            None => tile_hashes.remove(&key),
        };
        *hash_sum = hash_sum.wrapping_add(hash.unwrap_or(0)).wrapping_sub(before.unwrap_or(0));
        unmapped.insert(key);
    }
    let steps_before = std::mem::replace(steps, field.steps());
    let village = level.store.blueprint().centre.map(|cell| ChunkKey::locate(cell).0);
    let watched = || players.iter().map(|feet| chunk_at(*feet)).chain(village);
    let is_due = |key: &ChunkKey| {
        let turn = |steps: u64| steps.wrapping_add_signed(key.x + key.z) / FAR_STEPS;
        turn(steps_before) != turn(*steps)
            || watched().any(|to| chunks_apart(*key, to) <= NEAR_CHUNKS)
            || level.store.blueprint().has_house_near(*key)
    };
    for key in unmapped.extract_if(.., is_due) {
        let patch = patch_of(&field, key);
        if patch != *map.cells(key) {
            map.set(key, patch);
        }
    }
}
