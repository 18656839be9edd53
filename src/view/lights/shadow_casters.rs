//! What casts a shadow.

use bevy::light::NotShadowCaster;
use bevy::prelude::*;

use super::fitting::SunBox;
use crate::view::draws::Draw;
use crate::view::materials::GameMaterial;
use crate::view::meshes::Model;
use crate::view::models::Moving;
use crate::view::scenery::{ChunkDraws, LoadedChunk};
use crate::world::ChunkKey;

/// Most of a house's trim stands out this far.
const TRIM_METRES: f32 = 0.06;

/// The chunks that may reach into the box.
pub(super) fn chunks<'a>(
    all: &'a ChunkDraws,
    sun_box: SunBox,
) -> impl Iterator<Item = (ChunkKey, &'a LoadedChunk)> {
    all.scenery.in_sight().filter(move |(key, loaded)| {
        let mut boxes = loaded.standing.into_iter().chain([loaded.tile.bounds()]);
        boxes.any(|bounds| {
            sun_box
                .holds(all.corner(*key) + Vec3::from(bounds.center), bounds.half_extents.length())
        })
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
        draws.extend(loaded.models.iter().flat_map(|entity| model(all, *entity, sun_box)));
        draws.push(all.ground(key, loaded, level));
        draws.extend(all.grass(key, loaded));
    }
    draws.retain(|draw| materials.contains(&draw.material));
    draws
}

pub(super) fn model(
    all: &ChunkDraws,
    entity: Entity,
    sun_box: SunBox,
) -> impl Iterator<Item = Draw> {
    all.models.whole(entity, move |model, centre, radius| {
        // Trim shadows only its own wall.
        let is_seen = sun_box.tolerance() < TRIM_METRES && sun_box.surrounds(centre);
        let is_wanted = is_seen || !matches!(model, Model::Trim(..));
        (is_wanted && sun_box.holds(centre, radius)).then(|| sun_box.tolerance())
    })
}

/// Those that move.
pub(super) type MovingCasters<'w, 's> =
    Query<'w, 's, Entity, (With<Moving>, Without<NotShadowCaster>)>;
