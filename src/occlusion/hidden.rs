//! [`HiddenMeshes`], through which a game learns what occlusion has hidden.

use std::any::TypeId;

use bevy::camera::visibility::VisibleEntities;
use bevy::ecs::system::SystemParam;
use bevy::prelude::*;

use super::camera::CameraOcclusion;

/// Tells a system which meshes are behind an occluder, so that it can stop animating them or stream them
/// coarsely. Bevy's `ViewVisibility` stays true for them, since they may cast shadows.
///
/// After [`OcclusionSystems`](super::OcclusionSystems) it answers for this frame, and before that for the last.
#[derive(SystemParam)]
#[doc(alias("is occluded", "visibility query"))]
pub struct HiddenMeshes<'w, 's> {
    cameras: Query<'w, 's, (&'static Camera, &'static CameraOcclusion, &'static VisibleEntities)>,
}

impl HiddenMeshes<'_, '_> {
    /// Whether occlusion hides `entity` from some active camera, and no other one draws it.
    pub fn contains(&self, entity: Entity) -> bool {
        let active = || self.cameras.iter().filter(|(camera, ..)| camera.is_active);
        let draws = |visible: &VisibleEntities| {
            visible.get(TypeId::of::<Mesh3d>()).binary_search(&entity).is_ok()
        };
        active().any(|(_, occlusion, _)| occlusion.hides(entity))
            && !active().any(|(.., visible)| draws(visible))
    }
}

impl std::fmt::Debug for HiddenMeshes<'_, '_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.debug_struct("HiddenMeshes").finish_non_exhaustive()
    }
}

/// Lets streamed scenes ask for less detail of what is hidden.
#[cfg(feature = "gltf")]
pub(super) fn tell_streaming(
    mut occluded: If<ResMut<crate::streaming::OccludedMeshes>>,
    hidden: HiddenMeshes,
    meshes: Query<Entity, With<Mesh3d>>,
) {
    occluded.0.0.clear();
    occluded.0.0.extend(meshes.iter().filter(|mesh| hidden.contains(*mesh)));
}
