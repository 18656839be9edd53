//! The last step of each frame: drawing each camera's occluders, testing its visible meshes against
//! them, and removing the hidden ones from its list.

use std::any::TypeId;

use bevy::camera::visibility::{RenderLayers, VisibleEntities};
use bevy::ecs::entity::EntityHashMap;
use bevy::ecs::query::QueryData;
use bevy::math::DMat4;
use bevy::platform::time::Instant;
use bevy::prelude::*;
use bevy::tasks::ComputeTaskPool;

use super::bounds::Bounds;
use super::culler::Culler;
use super::occludees::{NeverOccluded, Occludees};
use super::occluders::{CameraView, MeshCache, Occluders, PlacedOccluder, Readiness};
use super::raster::{Instance, Sighting};
use super::settings::{OcclusionSettings, OcclusionStats};
use super::throttle::Throttle;

/// One camera's depth buffer and results. The plugin adds it to every `Camera3d`.
#[derive(Component, Reflect, Debug, Default)]
#[reflect(Component)]
#[require(Readiness, Throttle)]
#[doc(alias("depth buffer"))]
pub struct CameraOcclusion {
    #[reflect(ignore)]
    culler: Culler,
    #[reflect(ignore)]
    sightings: EntityHashMap<Sighting>,
    pub(super) stats: OcclusionStats,
}

impl CameraOcclusion {
    /// The depth buffer. While no [`Occluder`](super::Occluder) counts for this camera, it is drawn
    /// only where there is a mesh to hide.
    pub fn culler(&self) -> &Culler {
        &self.culler
    }

    /// Counts and times.
    pub fn stats(&self) -> OcclusionStats {
        self.stats
    }

    /// Whether `entity` was in the frustum but hidden.
    pub fn hides(&self, entity: Entity) -> bool {
        self.sightings.get(&entity).is_some_and(|sighting| sighting.is_hidden())
    }
}

pub(super) fn add_camera_occlusion(
    mut commands: Commands,
    settings: Res<OcclusionSettings>,
    cameras: Query<Entity, (With<Camera3d>, Without<CameraOcclusion>)>,
) {
    for camera in &cameras {
        let culler = Culler::new(settings.size);
        commands.entity(camera).insert(CameraOcclusion { culler, ..default() });
    }
}

#[derive(QueryData)]
#[query_data(mutable)]
pub(super) struct CulledCamera {
    entity: Entity,
    camera: &'static Camera,
    transform: &'static GlobalTransform,
    layers: Option<&'static RenderLayers>,
    is_exempt: Has<NeverOccluded>,
    readiness: &'static Readiness,
    visible: &'static mut VisibleEntities,
    occlusion: &'static mut CameraOcclusion,
    throttle: &'static mut Throttle,
}

pub(super) fn hide_occluded(
    settings: Res<OcclusionSettings>,
    occluders: Occluders,
    occludees: Occludees,
    cache: Res<MeshCache>,
    time: Option<Res<Time<Real>>>,
    mut cameras: Query<CulledCamera>,
) {
    let pool = ComputeTaskPool::try_get().map(|pool| &**pool);
    let exempt = occludees.exempt();
    let frame_time = time.map(|time| time.delta()).unwrap_or_default();
    for mut view in &mut cameras {
        let CulledCameraItem { entity, camera, transform, layers, readiness, .. } = view;
        if !camera.is_active {
            continue;
        }
        let CameraOcclusion { culler, sightings, stats } = view.occlusion.into_inner();
        let throttle = view.throttle.into_inner();
        let visible = view.visible.get_mut(TypeId::of::<Mesh3d>());
        let was_resting = stats.is_resting;
        *stats =
            OcclusionStats { drawn: visible.len(), is_resting: throttle.is_resting(), ..default() };
        let is_mirror = camera.invert_culling || transform.affine().matrix3.determinant() <= 0.0;
        if !settings.enabled || view.is_exempt || is_mirror {
            sightings.clear();
            continue;
        }
        if culler.size() != Culler::fit(settings.size) {
            *culler = Culler::new(settings.size);
        }

        let start = Instant::now();
        let view_from_world = DMat4::from(transform.affine().as_daffine3().inverse());
        let (eye, layers) = (transform.translation(), layers.unwrap_or_default());
        let shapes = occluders.shapes(&CameraView {
            camera: entity,
            eye,
            layers,
            visible,
            missing: &readiness.missing,
        });
        let has_picks = shapes.iter().any(|placed| placed.is_picked);
        let has_marks = shapes.iter().any(|placed| !placed.is_picked);
        let instances = (shapes.iter()).map(|PlacedOccluder { tree, transform, sides, .. }| {
            Instance { tree, transform, sides: *sides }
        });
        let worth_testing = if shapes.is_empty() { &[] } else { &visible[..] };
        let (tested, boxes): (Vec<Entity>, Vec<Bounds>) = (worth_testing.iter())
            .filter(|entity| !exempt.contains(*entity))
            .filter_map(|&entity| Some((entity, occludees.bounds(entity)?)))
            .unzip();

        // What was marked by hand is drawn whole, however long that takes.
        let (drawing, known) = (Instant::now(), (!has_marks).then_some(&boxes[..]));
        let deadline = known.and(drawing.checked_add(settings.automatic.budget));
        let clip_from_world = camera.clip_from_view().as_dmat4() * view_from_world;
        stats.occluders = culler.draw_for(clip_from_world, instances, known, deadline, pool);
        stats.draw_time = drawing.elapsed();

        let mut results: Vec<Sighting> =
            tested.iter().map(|e| sightings.get(e).copied().unwrap_or_default()).collect();
        match known {
            Some(boxes) => culler.test_projected(boxes, &mut results, pool),
            None => culler.test(&boxes, &mut results, pool),
        }
        sightings.clear();
        sightings.extend(tested.into_iter().zip(results));
        visible
            .retain(|entity| !sightings.get(entity).is_some_and(|sighting| sighting.is_hidden()));
        (stats.occluded, stats.drawn) = (stats.drawn - visible.len(), visible.len());
        stats.test_time = start.elapsed() - stats.draw_time;

        let hidden = sightings.iter().filter(|(_, sighting)| has_picks && sighting.is_hidden());
        let vertices = hidden.map(|(entity, _)| occludees.vertices(*entity)).sum();
        // The first occluders picked after a rest wait a frame for the renderer, so this frame does
        // not show what they save.
        if !was_resting || readiness.missing.is_empty() || throttle.is_resting() {
            throttle.review(&settings.automatic, stats, vertices, frame_time);
        }
        if cache.is_busy {
            throttle.wake();
        }
    }
}
