//! Adds the scenery to the draw list. The main camera skips whatever an impostor stands in for.

use std::hash::BuildHasher;

use bevy::ecs::system::SystemParam;
use bevy::platform::collections::HashSet;
use bevy::platform::hash::FixedHasher;
use bevy::prelude::*;

use super::chunks::{ChunkScenery, Scenery};
use super::plants::{Plant, PlantMeshes};
use crate::render::{CameraCulling, DrawList};
use crate::view::scene::ModelDraws;
use crate::view::terrain::{LoadedChunk, TerrainDraws};
use crate::world::ChunkKey;

/// A plant's impostor fades in over its mesh across this share of their distance.
const FADE: f32 = 0.12;

/// Where impostors take the place of meshes in this frame.
#[derive(Resource, Default)]
pub struct ImpostorChoices {
    /// None of the scenery of these chunks is drawn as meshes.
    pub chunks: HashSet<ChunkKey>,
    /// A plant is an impostor once it is further off than both so many metres, and so many times its
    /// height. It is `None` while plants have no impostors.
    pub plant_distances: Option<(f32, f32)>,
}

impl ImpostorChoices {
    /// From 0 for a plant that is only a mesh, to 1 for one that is only an impostor.
    pub fn impostor_share(&self, plant: &Plant, metres: f32) -> f32 {
        let Some((least, heights)) = self.plant_distances else { return 0.0 };
        ((metres / least.max(heights * plant.size.y) - 1.0) / FADE).clamp(0.0, 1.0)
    }
}

/// All that a camera needs to draw the chunks. It dereferences to the terrain's part.
#[derive(SystemParam, Deref)]
pub struct SceneryDraws<'w, 's> {
    #[deref]
    land: TerrainDraws<'w>,
    pub scenery: Res<'w, Scenery>,
    pub models: ModelDraws<'w, 's>,
    pub plants: Res<'w, PlantMeshes>,
}

impl SceneryDraws<'_, '_> {
    /// Each chunk that is in range.
    pub fn iter(&self) -> impl Iterator<Item = (ChunkKey, &LoadedChunk, &ChunkScenery)> {
        let both = self.terrain.in_range().zip(self.scenery.0.values());
        both.map(|((key, loaded), scenery)| (key, loaded, scenery))
    }

    /// A hash that changes whenever the look of a chunk's scenery does, so that cached pictures of it
    /// can be redrawn.
    pub fn signature(&self, key: ChunkKey) -> u64 {
        let own = &self.scenery.0[&key];
        let mesh =
            |id: &Entity| Some((self.models.mesh(*id)?.mesh.mesh.id(), self.models.texture(*id)));
        let meshes =
            own.structures.iter().map(mesh).fold(0, |hash, id| FixedHasher.hash_one((hash, id)));
        FixedHasher.hash_one((
            own.ground,
            meshes,
            own.plants.len(),
            self.view.frame.burn.patch(key),
        ))
    }
}

pub fn draw(
    chunks: SceneryDraws,
    culling: Res<CameraCulling>,
    choices: Res<ImpostorChoices>,
    mut list: ResMut<DrawList>,
) {
    let draws = &mut list.eye.draws;
    for (key, _, own) in chunks.iter().filter(|(key, ..)| !choices.chunks.contains(key)) {
        draws.extend(own.structures.iter().flat_map(|id| chunks.models.visible(*id, &culling)));
        let corner = chunks.corner(key);
        for plant in own.plants.iter().take_while(|_| culling.visible.contains(&own.plant_box)) {
            let (middle, radius) = (corner + plant.middle(), plant.radius());
            let metres = middle.distance(culling.eye);
            if choices.impostor_share(plant, metres) < 1.0 && culling.is_in_frustum(middle, radius)
            {
                draws.push(chunks.plants.draw(plant, corner, culling.tolerance(metres - radius)));
            }
        }
    }
}
