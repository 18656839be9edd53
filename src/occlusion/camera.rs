//! Culling each camera's list of meshes.

use std::any::TypeId;
use std::time::Duration;

use bevy::camera::visibility::{RenderLayers, VisibleEntities};
use bevy::ecs::entity::EntityHashMap;
use bevy::math::DMat4;

use bevy::platform::time::Instant;
use bevy::prelude::*;
use bevy::tasks::ComputeTaskPool;

use super::occludee::Occludees;
use super::occluder::{Occluders, Viewer};
use super::{Bounds, Culler, NeverOccluded, OcclusionSettings, Sighting};

/// What culling did for one camera in the last frame.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct OcclusionStats {
    /// Pieces of occluders drawn.
    pub occluders: usize,
    /// Meshes left for the GPU.
    pub drawn: usize,
    /// Meshes hidden.
    pub occluded: usize,
    /// The time spent on occluders.
    pub draw_time: Duration,
    /// The time spent on meshes.
    pub test_time: Duration,
}

/// One camera's depth buffer and results. The plugin adds it to every `Camera3d`.
#[derive(Component, Debug)]
pub struct CameraOcclusion {
    culler: Culler,
    sightings: EntityHashMap<Sighting>,
    stats: OcclusionStats,
}

impl CameraOcclusion {
    /// The depth buffer.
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
        });
    }
}

type CameraData = (
    &'static Camera,
    &'static GlobalTransform,
    Option<&'static RenderLayers>,
    Has<NeverOccluded>,
    &'static mut VisibleEntities,
    &'static mut CameraOcclusion,
);

pub(super) fn hide_occluded(
    settings: Res<OcclusionSettings>,
    occluders: Occluders,
    occludees: Occludees,
    mut cameras: Query<CameraData>,
) {
    let pool = ComputeTaskPool::try_get().map(|pool| &**pool);
    let exempt = occludees.exempt();
    for (camera, transform, layers, opted_out, mut visible, occlusion) in &mut cameras {
        if !camera.is_active {
            continue;
        }
        let CameraOcclusion { culler, sightings, stats } = occlusion.into_inner();
        let visible = visible.get_mut(TypeId::of::<Mesh3d>());
        *stats = OcclusionStats { drawn: visible.len(), ..default() };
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
        let viewer =
            Viewer { eye: transform.translation(), layers: layers.unwrap_or_default(), visible };
        let shapes = occluders.shapes(&viewer);
        let placed = shapes.iter().map(|(shape, transform)| (*shape, transform));
        stats.occluders =
            culler.draw(camera.clip_from_view().as_dmat4() * view_from_world, placed, pool);
        stats.draw_time = start.elapsed();

        let (tested, boxes): (Vec<Entity>, Vec<Bounds>) = (visible.iter())
            .filter(|entity| !exempt.contains(*entity))
            .filter_map(|&entity| Some((entity, occludees.bounds(entity)?)))
            .unzip();
        let mut results: Vec<Sighting> =
            tested.iter().map(|e| sightings.get(e).copied().unwrap_or_default()).collect();
        culler.test(&boxes, &mut results, pool);
        sightings.clear();
        sightings.extend(tested.into_iter().zip(results));
        visible
            .retain(|entity| !sightings.get(entity).is_some_and(|sighting| sighting.is_hidden()));
        (stats.occluded, stats.drawn) = (stats.drawn - visible.len(), visible.len());
        stats.test_time = start.elapsed() - stats.draw_time;
    }
}
