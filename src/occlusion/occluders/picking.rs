//! Picking occluders automatically: each camera takes the meshes that it sees and that are wide
//! enough on its screen.

use std::any::TypeId;

use bevy::camera::primitives::Aabb;
use bevy::camera::visibility::VisibleEntities;
use bevy::ecs::entity::EntityHashSet;
use bevy::ecs::entity_disabling::Disabled;
use bevy::prelude::*;

use super::candidates::{Candidate, Candidates, NeverOccludes};
use super::mesh_cache::Rigid;
use crate::occlusion::occludees::NeverOccluded;
use crate::occlusion::settings::OcclusionSettings;
use crate::occlusion::throttle::Throttle;

pub fn pick_occluders(
    settings: Res<OcclusionSettings>,
    mut candidates: ResMut<Candidates>,
    cameras: Query<
        (Entity, &Camera, &GlobalTransform, &VisibleEntities, &Throttle),
        Without<NeverOccluded>,
    >,
    meshes: Query<(&Aabb, &GlobalTransform), Rigid>,
    exempt: Query<Entity, (With<NeverOccludes>, Allow<Disabled>)>,
    children: Query<&Children, Allow<Disabled>>,
) {
    let mut passed_over: EntityHashSet =
        exempt.iter().flat_map(|root| children.iter_descendants(root).chain([root])).collect();
    candidates
        .0
        .retain(|candidate| candidate.has_marker || !passed_over.contains(&candidate.owner));
    if !(settings.enabled && settings.automatic.enabled) {
        return;
    }
    // What has a stand-in is not picked as well.
    passed_over.extend(candidates.0.iter().map(|candidate| candidate.owner));

    for (picker, camera, eye, visible, throttle) in &cameras {
        if !camera.is_active || throttle.is_resting() {
            continue;
        }
        let (projection, min_size) =
            (camera.clip_from_view(), throttle.min_size.max(settings.automatic.min_size));
        for &entity in visible.get(TypeId::of::<Mesh3d>()) {
            let Ok((aabb, transform)) = meshes.get(entity) else { continue };
            let distance =
                transform.affine().transform_point3a(aabb.center).distance(eye.translation_vec3a());
            // The w of clip space: one for an orthographic camera, and the distance for any other.
            let w = projection.w_axis.w - projection.z_axis.w * distance;
            if half_width(aabb, transform) * projection.y_axis.y.abs() >= min_size * w
                && !passed_over.contains(&entity)
            {
                candidates.0.push(Candidate::unmarked(entity, Some(picker)));
            }
        }
    }
}

/// Half of the middle one of a box's three sides, so that a wall counts as wide and a pole does
/// not.
fn half_width(aabb: &Aabb, transform: &GlobalTransform) -> f32 {
    let axes = transform.affine().matrix3;
    let [a, b, c] = [0, 1, 2].map(|axis| axes.col(axis).length() * aabb.half_extents[axis]);
    a.min(b).max(a.max(b).min(c))
}
