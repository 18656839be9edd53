//! What stands still and casts a shadow.

use bevy::prelude::*;

use super::fitting::SunBox;
use crate::view::draws::Draw;
use crate::view::materials::GameMaterial;
use crate::view::scenery::{ChunkDraws, LoadedChunk};
use crate::world::{CHUNK_METRES, ChunkKey};

/// The tallest thing on a chunk.
const TALLEST_METRES: f32 = 16.0;

/// The chunks that may reach into the box.
pub(super) fn chunks<'a>(
    all: &'a ChunkDraws,
    sun_box: SunBox,
) -> impl Iterator<Item = (ChunkKey, &'a LoadedChunk)> {
    all.scenery.in_sight().filter(move |(key, loaded)| {
        let [low, high] = loaded.tile.heights;
        let half = vec3(CHUNK_METRES, high + TALLEST_METRES - low, CHUNK_METRES) / 2.0;
        sun_box.holds(all.corner(*key) + half + Vec3::Y * low, half.length())
    })
}

/// Those of `materials`, with the ground at one level of detail.
pub(super) fn draws(
    all: &ChunkDraws,
    sun_box: SunBox,
    materials: &[GameMaterial],
    level: usize,
) -> Vec<Draw> {
    let (mut draws, tolerance) = (Vec::new(), sun_box.tolerance());
    let has_plants = materials.contains(&GameMaterial::Plants);
    for (key, loaded) in chunks(all, sun_box) {
        let corner = all.corner(key);
        let plants = loaded.plants.iter().take_while(|_| has_plants);
        let plants = plants.filter(|plant| sun_box.holds(corner + plant.middle(), plant.radius()));
        draws.extend(plants.map(|plant| all.plants.draw(plant, corner, tolerance)));
        draws.extend(loaded.models.iter().filter_map(|entity| model(all, *entity, sun_box)));
        draws.push(all.ground(key, loaded, level));
    }
    draws.retain(|draw| materials.contains(&draw.material));
    draws
}

pub(super) fn model(all: &ChunkDraws, entity: Entity, sun_box: SunBox) -> Option<Draw> {
    let tolerance = |centre, radius| sun_box.holds(centre, radius).then(|| sun_box.tolerance());
    all.models.draw(entity, tolerance)
}
