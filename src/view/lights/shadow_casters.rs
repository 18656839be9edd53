//! Chooses what is drawn into a shadow map, and at what level of detail.
//!
//! What stands wholly in the shadow of a house adds nothing to the map. So the houses' occluders are drawn from
//! the sun, by the same culler as for the eye, and the models and plants behind them are left out.

use std::hash::BuildHasher;

use bevy::ecs::system::SystemParam;
use bevy::light::NotShadowCaster;
use bevy::platform::hash::FixedHasher;
use bevy::prelude::*;

use crate::frame::Switch;
use crate::occlusion::{Bounds, Culler, Occluder, Sighting};
use crate::render::{Draw, ShadowFrustum, Stage};
use crate::view::scene::{ModelBounds, Moving, materials};
use crate::view::scenery::{ChunkScenery, Plant, SceneryDraws};
use crate::view::terrain::LoadedChunk;
use crate::world::ChunkKey;

/// Most of a house's trim stands out this far from its wall.
const TRIM_METRES: f32 = 0.06;
/// The size of the buffer in which the sun's view is culled.
const CULLING_PIXELS: UVec2 = UVec2::splat(192);

/// Something that casts a shadow, with its box in render space.
type Caster = (Bounds, Vec<Draw>);

#[derive(SystemParam)]
pub struct ShadowCasters<'w, 's> {
    pub chunks: SceneryDraws<'w, 's>,
    moving: Query<'w, 's, Entity, (With<Moving>, Without<NotShadowCaster>)>,
    placed: Query<'w, 's, (&'static GlobalTransform, Option<&'static Occluder>)>,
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
        let (all, mut draws, mut casters) = (&self.chunks, Vec::new(), Vec::<Caster>::new());
        let (has_plants, mut occluders) =
            (stage.materials.contains(&&materials::PLANTS), Vec::new());
        for (key, loaded, own) in self.chunks_in(frustum) {
            let corner = all.corner(key);
            let is_caster =
                |plant: &&Plant| frustum.has_caster(corner + plant.middle(), plant.radius());
            for plant in own.plants.iter().take_while(|_| has_plants).filter(is_caster) {
                let [min, max] =
                    [plant.bounds().min(), plant.bounds().max()].map(|at| corner + Vec3::from(at));
                casters.push((
                    Bounds::new(min, max),
                    vec![all.plants.draw(plant, corner, frustum.tolerance())],
                ));
            }
            for entity in &own.structures {
                let own = Vec::from_iter(self.model(*entity, frustum));
                let is_drawn =
                    own.first().is_some_and(|draw| stage.materials.contains(&draw.material));
                let model = all.models.mesh(*entity).filter(|_| is_drawn);
                let Some((model, (transform, occluder))) = model.zip(self.placed.get(*entity).ok())
                else {
                    continue;
                };
                let bounds =
                    Bounds::new(model.mesh.bounds.min().into(), model.mesh.bounds.max().into());
                casters.push((bounds.transformed(&transform.affine()), own));
                // Only panels are sure to be whole at a shadow map's level of detail.
                if let Some(Occluder::Mesh(shape)) =
                    occluder.filter(|_| !model.mesh.panels.is_empty())
                {
                    occluders.push((shape, transform.affine()));
                }
            }
            draws.push(all.ground(key, loaded, level));
        }
        let (boxes, casters): (Vec<_>, Vec<_>) = casters.into_iter().unzip();
        let mut sightings = vec![Sighting::default(); boxes.len()];
        if all.view.switches.is_on(Switch::Occlusion) && !occluders.is_empty() {
            let (sun, occluders) =
                (frustum.lens().clip_from_world, occluders.iter().map(|(a, b)| (*a, b)));
            Culler::new(CULLING_PIXELS).cull(
                sun.as_dmat4(),
                occluders,
                &boxes,
                &mut sightings,
                None,
            );
        }
        let lit = casters.into_iter().zip(sightings).filter(|(_, sighting)| !sighting.is_hidden());
        draws.extend(lit.flat_map(|(draws, _)| draws));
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
