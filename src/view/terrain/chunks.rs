//! The chunks that have been streamed in, and which of them are near enough to draw.

use std::collections::BTreeMap;
use std::sync::Arc;

use bevy::camera::primitives::Aabb;
use bevy::prelude::*;

use super::tile::GroundTile;
use crate::position::WorldPosition;
use crate::render::Cullable;
use crate::view::scene::{ViewState, visible_if};
use crate::world::{CHUNK_METRES, Chunk, ChunkKey, ChunkStore, SIGHT_CHUNKS, chunk_at, corner};

/// From the ground, a chunk is drawn when any of it is this near.
const RANGE_METRES: f32 = (SIGHT_CHUNKS as f32 - 0.6) * CHUNK_METRES;
/// Between these heights of the eye the range shrinks to nothing, and the far land takes over.
const HANDOVER_METRES: [f32; 2] = [50.0, 200.0];
/// No more chunks than this are in range along either axis.
pub const ATLAS_SLOTS: u32 = 2 * SIGHT_CHUNKS as u32;
/// Grass stands no further than this out of the ground.
const GRASS_HEIGHT_METRES: f32 = 1.2;

/// What streaming makes of a chunk, on any thread.
pub struct BuiltChunk {
    pub chunk: Arc<Chunk>,
    pub tile: GroundTile,
}

impl BuiltChunk {
    pub fn new(store: &ChunkStore, key: ChunkKey) -> Self {
        let chunk = store.load(key);
        Self { tile: GroundTile::new(key, &chunk), chunk }
    }
}

/// How high the eye is, and so how far from it chunks are drawn.
#[derive(Resource, Clone, Copy, Default)]
pub struct ChunkRange {
    /// Above the ground under it.
    pub altitude_metres: f32,
    pub metres: f32,
}

impl ChunkRange {
    pub const ON_FOOT: Self = Self { altitude_metres: 0.0, metres: RANGE_METRES };

    fn at(altitude_metres: f32) -> Self {
        let share = f32::inverse_lerp(HANDOVER_METRES[0], HANDOVER_METRES[1], altitude_metres);
        let share = share.clamp(0.0, 1.0);
        Self { altitude_metres, metres: RANGE_METRES * (1.0 - share * share).sqrt() }
    }
}

pub struct LoadedChunk {
    pub chunk: Arc<Chunk>,
    pub tile: GroundTile,
    /// It is only a box round the ground and its grass, to be culled. It is new each time that the
    /// chunk is loaded, so it also tells one loading from another.
    pub ground: Entity,
    is_in_range: bool,
}

/// It is marked as changed when a chunk arrives, leaves, or passes into or out of range.
#[derive(Resource, Default)]
pub struct Terrain(pub BTreeMap<ChunkKey, LoadedChunk>);

/// The horizontal distance from `eye` to the nearest point of a chunk.
pub fn metres_to(key: ChunkKey, eye: WorldPosition) -> f32 {
    let within = (eye - corner(key)).as_vec3().xz();
    within.distance(within.clamp(Vec2::ZERO, Vec2::splat(CHUNK_METRES)))
}

/// A chunk's place in an atlas of [`ATLAS_SLOTS`] a side. No two chunks in range have the same one.
pub fn atlas_slot(key: ChunkKey) -> UVec2 {
    [key.x, key.z].map(|n| n.rem_euclid(ATLAS_SLOTS.into()) as u32).into()
}

/// The same as one number, which is how shaders are given it.
pub fn atlas_tag(key: ChunkKey) -> f32 {
    atlas_slot(key).dot(uvec2(1, ATLAS_SLOTS)) as f32
}

impl Terrain {
    pub fn in_range(&self) -> impl Iterator<Item = (ChunkKey, &LoadedChunk)> {
        self.0.iter().filter(|(_, loaded)| loaded.is_in_range).map(|(key, loaded)| (*key, loaded))
    }

    /// A chunk, if it is loaded and in range.
    pub fn get(&self, key: ChunkKey) -> Option<&LoadedChunk> {
        self.0.get(&key).filter(|loaded| loaded.is_in_range)
    }

    /// The chunk under `position` if it is in range, and the vector from its corner to there.
    pub fn under(&self, position: WorldPosition) -> Option<(&Chunk, Vec3)> {
        let key = chunk_at(position);
        Some((&self.get(key)?.chunk, (position - corner(key)).as_vec3()))
    }
}

impl LoadedChunk {
    /// `place` is the absolute position of its corner.
    pub fn spawn(
        commands: &mut Commands,
        place: WorldPosition,
        chunk: Arc<Chunk>,
        tile: GroundTile,
    ) -> Self {
        let [min, max] = [tile.bounds().min(), tile.bounds().max()].map(Vec3::from);
        let bounds = Aabb::from_min_max(min - GRASS_HEIGHT_METRES / 2.0, max + GRASS_HEIGHT_METRES);
        let ground = commands.spawn((place, Visibility::Hidden, Cullable, bounds)).id();
        Self { chunk, tile, ground, is_in_range: false }
    }
}

pub fn update_range(
    mut commands: Commands,
    view: Res<ViewState>,
    mut terrain: ResMut<Terrain>,
    mut range: ResMut<ChunkRange>,
) {
    let within = (view.eye.position - corner(view.eye.chunk())).as_vec3();
    *range = ChunkRange::at(within.y - view.store.peek(view.eye.chunk()).height(within.xz()));
    let mut has_changed = false;
    for (key, loaded) in &mut terrain.bypass_change_detection().0 {
        let is_in_range = metres_to(*key, view.eye.position) < range.metres;
        if loaded.is_in_range != is_in_range {
            (loaded.is_in_range, has_changed) = (is_in_range, true);
            commands.entity(loaded.ground).insert(visible_if(is_in_range));
        }
    }
    if has_changed {
        terrain.set_changed();
    }
}
