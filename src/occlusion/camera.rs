//! Culling each camera's list of meshes.

use std::any::TypeId;
use std::time::Duration;

use bevy::camera::visibility::{RenderLayers, VisibleEntities};
use bevy::ecs::entity::EntityHashMap;
use bevy::math::DMat4;
use bevy::platform::time::Instant;
use bevy::prelude::*;
use bevy::tasks::ComputeTaskPool;

use super::automatic::Governor;
use super::drawn::Drawn;
use super::occludee::Occludees;
use super::occluder::{Occluders, Placed, Viewer};
use super::prepared::Prepared;
use super::raster::Instance;
use super::{Bounds, Culler, NeverOccluded, OcclusionSettings, Sighting};

/// What culling did for one camera in the last frame.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct OcclusionStats {
    /// Clusters of occluders' faces drawn.
    pub occluders: usize,
    /// Meshes left for the GPU.
    pub drawn: usize,
    /// Meshes hidden.
    pub occluded: usize,
    /// The time spent drawing occluders.
    pub draw_time: Duration,
    /// The rest of the time, most of it spent on meshes.
    pub test_time: Duration,
    /// Whether no occluders were picked, since they have lately saved less than they cost.
    pub is_resting: bool,
}

/// One camera's depth buffer and results. The plugin adds it to every `Camera3d`.
#[derive(Component, Debug)]
#[require(Drawn)]
pub struct CameraOcclusion {
    culler: Culler,
    sightings: EntityHashMap<Sighting>,
    stats: OcclusionStats,
    pub(super) governor: Governor,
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

pub(super) fn equip_cameras(
    mut commands: Commands,
    settings: Res<OcclusionSettings>,
    cameras: Query<Entity, (With<Camera3d>, Without<CameraOcclusion>)>,
) {
    for camera in &cameras {
        let culler = Culler::new(settings.size);
        commands.entity(camera).insert(CameraOcclusion {
            culler,
            sightings: default(),
            stats: default(),
            governor: default(),
        });
    }
}

type CameraData = (
    Entity,
    &'static Camera,
    &'static GlobalTransform,
    Option<&'static RenderLayers>,
    Has<NeverOccluded>,
    &'static Drawn,
    &'static mut VisibleEntities,
    &'static mut CameraOcclusion,
);

pub(super) fn hide_occluded(
    settings: Res<OcclusionSettings>,
    occluders: Occluders,
    occludees: Occludees,
    prepared: Res<Prepared>,
    time: Option<Res<Time<Real>>>,
    mut cameras: Query<CameraData>,
) {
    let pool = ComputeTaskPool::try_get().map(|pool| &**pool);
    let exempt = occludees.exempt();
    let frame_time = time.map(|time| time.delta()).unwrap_or_default();
    for (entity, camera, transform, layers, opted_out, drawn, mut visible, occlusion) in
        &mut cameras
    {
        if !camera.is_active {
            continue;
        }
        let CameraOcclusion { culler, sightings, stats, governor } = occlusion.into_inner();
        let visible = visible.get_mut(TypeId::of::<Mesh3d>());
        let was_resting = stats.is_resting;
        *stats =
            OcclusionStats { drawn: visible.len(), is_resting: governor.is_resting(), ..default() };
        let is_mirror = camera.invert_culling || transform.affine().matrix3.determinant() <= 0.0;
        if !settings.enabled || opted_out || is_mirror {
            sightings.clear();
            continue;
        }
        if culler.size() != Culler::fit(settings.size) {
            *culler = Culler::new(settings.size);
        }

        let start = Instant::now();
        let view_from_world = DMat4::from(transform.affine().as_daffine3().inverse());
        let (eye, layers) = (transform.translation(), layers.unwrap_or_default());
        let shapes = occluders.shapes(&Viewer {
            camera: entity,
            eye,
            layers,
            visible,
            missing: &drawn.missing,
        });
        let has_picks = shapes.iter().any(|placed| placed.is_picked);
        let has_marks = shapes.iter().any(|placed| !placed.is_picked);
        let instances = (shapes.iter()).map(|Placed { shape, transform, sides, .. }| Instance {
            shape,
            transform,
            sides: *sides,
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
        // The first picks after a rest count a frame late, so this one does not show what they save.
        if !was_resting || drawn.missing.is_empty() || governor.is_resting() {
            governor.review(&settings.automatic, stats, vertices, frame_time);
        }
        if prepared.is_busy {
            governor.forgive();
        }
    }
}
