//! Chooses what is drawn into a shadow map, and at what level of detail.

use std::hash::BuildHasher;

use bevy::ecs::system::SystemParam;
use bevy::light::NotShadowCaster;
use bevy::platform::hash::FixedHasher;
use bevy::prelude::*;

use crate::render::{Draw, ShadowFrustum, Stage};
use crate::view::scene::{ModelBounds, Moving, materials};
use crate::view::scenery::{ChunkScenery, Plant, SceneryDraws};
use crate::view::terrain::LoadedChunk;
use crate::world::ChunkKey;

/// Most of a house's trim stands out this far from its wall.
const TRIM_METRES: f32 = 0.06;

#[derive(SystemParam)]
pub struct ShadowCasters<'w, 's> {
    pub chunks: SceneryDraws<'w, 's>,
    moving: Query<'w, 's, Entity, (With<Moving>, Without<NotShadowCaster>)>,
}

impl ShadowCasters<'_, '_> {
    /// The chunks that may cast a shadow in the frustum.
    fn chunks_in(
        &self,
        frustum: ShadowFrustum,
    ) -> impl Iterator<Item = (ChunkKey, &LoadedChunk, &ChunkScenery)> {
        self.chunks.iter().filter(move |(key, loaded, own)| {
            own.bounds.into_iter().chain([loaded.tile.bounds()]).any(|bounds| {
                let centre = self.chunks.corner(*key) + Vec3::from(bounds.center);
                frustum.has_caster(centre, bounds.half_extents.length())
            })
        })
    }

    /// A hash that changes whenever the still casters do.
    pub fn signature(&self, frustum: ShadowFrustum) -> u64 {
        let signatures = self.chunks_in(frustum).map(|(key, ..)| self.chunks.signature(key));
        signatures.fold(0, |hash, next| FixedHasher.hash_one((hash, next)))
    }

    /// The casters that stand still and that the stage draws, with the ground at this level of detail.
    pub fn still(&self, frustum: ShadowFrustum, stage: &Stage, level: usize) -> Vec<Draw> {
        let (all, mut draws) = (&self.chunks, Vec::new());
        let has_plants = stage.materials.contains(&&materials::PLANTS);
        for (key, loaded, own) in self.chunks_in(frustum) {
            let corner = all.corner(key);
            let is_caster =
                |plant: &&Plant| frustum.has_caster(corner + plant.middle(), plant.radius());
            let plants = own.plants.iter().take_while(|_| has_plants).filter(is_caster);
            draws.extend(plants.map(|plant| all.plants.draw(plant, corner, frustum.tolerance())));
            draws.extend(own.structures.iter().flat_map(|entity| self.model(*entity, frustum)));
            draws.push(all.ground(key, loaded, level));
            draws.extend(all.grass(key, loaded));
        }
        draws.retain(|draw| stage.materials.contains(&draw.material));
        draws
    }

    pub fn moving(&self, frustum: ShadowFrustum) -> Vec<Draw> {
        self.moving.iter().flat_map(|entity| self.model(entity, frustum)).collect()
    }

    fn model(&self, entity: Entity, frustum: ShadowFrustum) -> impl Iterator<Item = Draw> {
        self.chunks.models.whole(entity, move |ModelBounds { centre, radius, is_trim }| {
            // Trim shadows only its own wall, so it matters only where the map is fine enough to show that.
            let shows_trim = frustum.tolerance() < TRIM_METRES && frustum.has_receiver(centre);
            ((shows_trim || !is_trim) && frustum.has_caster(centre, radius))
                .then(|| frustum.tolerance())
        })
    }
}
