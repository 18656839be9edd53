//! Culls the shadow casters of directional lights, from the light's own view.
//!
//! A mesh that stands wholly in an occluder's shadow adds nothing to the shadow map. So for each cascade, the
//! occluders are drawn again through that cascade's matrix, and the casters behind them are dropped from its
//! list. Only the occluders that the camera draws are used, since the renderer is known to have those, and of
//! them only the ones that cast a shadow themselves.

use std::any::TypeId;

use bevy::camera::visibility::{CascadesVisibleEntities, RenderLayers, VisibleEntities};
use bevy::ecs::entity::EntityHashSet;
use bevy::ecs::query::QueryData;
use bevy::platform::time::Instant;
use bevy::prelude::*;
use bevy::tasks::ComputeTaskPool;
use bevy_light::cascade::Cascades;

use super::bounds::Bounds;
use super::camera::CameraOcclusion;
use super::culler::Culler;
use super::occludees::{NeverOccluded, Occludees};
use super::occluders::{CameraView, Occluders, PlacedOccluder, Readiness};
use super::raster::{Instance, Sighting};
use super::settings::OcclusionSettings;

#[derive(QueryData)]
#[query_data(mutable)]
pub(super) struct LitCamera {
    camera: &'static Camera,
    transform: &'static GlobalTransform,
    layers: Option<&'static RenderLayers>,
    readiness: &'static Readiness,
    visible: &'static VisibleEntities,
    occlusion: &'static mut CameraOcclusion,
}

pub(super) fn hide_shadowed(
    settings: Res<OcclusionSettings>,
    occluders: Occluders,
    occludees: Occludees,
    mut cameras: Query<LitCamera, Without<NeverOccluded>>,
    mut lights: Query<(&Cascades, &mut CascadesVisibleEntities), Without<NeverOccluded>>,
    mut culler: Local<Culler>,
) {
    if !settings.enabled || !settings.culls_shadow_casters || lights.is_empty() {
        return;
    }
    let (pool, exempt) = (ComputeTaskPool::try_get().map(|pool| &**pool), occludees.exempt());
    for (cascades, mut lists) in &mut lights {
        for (&camera, lists) in &mut lists.entities {
            let view = cameras.get_mut(camera).ok().filter(|view| view.camera.is_active);
            let Some((mut view, cascades)) = view.zip(cascades.cascades.get(&camera)) else {
                continue;
            };
            let shapes = occluders.shapes(&CameraView {
                camera,
                eye: view.transform.translation(),
                layers: view.layers.unwrap_or_default(),
                visible: view.visible.get(TypeId::of::<Mesh3d>()),
                missing: &view.readiness.missing,
            });
            let deadline = Instant::now().checked_add(settings.automatic.budget);
            for (cascade, list) in cascades.iter().zip(lists).filter(|_| !shapes.is_empty()) {
                let casters = &mut list.entities;
                let all = EntityHashSet::from_iter(casters.iter().copied());
                let casting = shapes.iter().filter(|shape| all.contains(&shape.owner));
                let instances = casting.map(|PlacedOccluder { tree, transform, sides, .. }| {
                    Instance { tree, transform, sides: *sides }
                });
                let (tested, boxes): (Vec<Entity>, Vec<Bounds>) = (casters.iter())
                    .filter(|entity| !exempt.contains(*entity))
                    .filter_map(|&entity| Some((entity, occludees.bounds(entity)?)))
                    .unzip();
                let mut sightings = vec![Sighting::default(); boxes.len()];
                culler.draw_for(
                    cascade.clip_from_world.as_dmat4(),
                    instances,
                    Some(&boxes),
                    deadline,
                    pool,
                );
                culler.test_projected(&boxes, &mut sightings, pool);
                let hidden = tested.into_iter().zip(sightings).filter(|(_, it)| it.is_hidden());
                let hidden = EntityHashSet::from_iter(hidden.map(|(entity, _)| entity));
                casters.retain(|entity| !hidden.contains(entity));
                view.occlusion.stats.shadow_casters_occluded += hidden.len();
            }
        }
    }
}
