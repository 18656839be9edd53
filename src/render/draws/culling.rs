//! What the camera sees in this frame, once frustum culling and occlusion culling are done.
//!
//! Code that adds draws asks this which entities survived, whether a sphere is in the frustum, how
//! coarse a level of detail may be, and what scissor a draw can have.

use std::any::TypeId;

use bevy::camera::primitives::{Aabb, Frustum, Sphere};
use bevy::camera::visibility::{VisibilityClass, VisibleEntities, add_visibility_class};
use bevy::ecs::entity::EntityHashSet;
use bevy::math::Affine3A;
use bevy::prelude::*;

use super::list::Draw;
use super::scissor::{OccluderDepth, VisibleRegion};
use super::uniforms::Lens;
use crate::occlusion::{CameraOcclusion, OcclusionSettings};
use crate::render::camera::GameCamera;
use crate::render::settings::RenderSettings;

/// A level of detail may move a surface by this many pixels.
const TOLERANCE_PIXELS: f32 = 1.0;

/// In `PostUpdate`, this fills [`CameraCulling`] and sets the eye's lens. Add draws after it.
#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct CullingSystems;

/// Has an entity culled as a mesh is, by Bevy's frustum and by occlusion. It needs an `Aabb`.
#[derive(Component, Default)]
#[require(Visibility, VisibilityClass, Transform)]
#[component(on_add = add_visibility_class::<Mesh3d>)]
pub struct Cullable;

/// The scene's size as a share of the window's, along each side.
#[derive(Resource, Clone, Copy, Debug, PartialEq)]
pub struct SceneScale(pub f32);

#[derive(Resource, Default)]
pub struct CameraCulling {
    /// The camera's position in render space.
    pub eye: Vec3,
    /// The focal length: how many pixels of the scene a metre covers from a metre away.
    pub focal_pixels: f32,
    /// The [`Cullable`] entities that survived culling.
    pub visible: EntityHashSet,
    frustum: Frustum,
    pub(super) lens: Lens,
    occluders: OccluderDepth,
    tolerance_per_metre: f32,
}

impl CameraCulling {
    /// The largest error of a level of detail, in metres, that cannot be seen from this far away.
    pub fn tolerance(&self, metres: f32) -> f32 {
        metres.max(0.0) * self.tolerance_per_metre
    }

    pub fn is_in_frustum(&self, center: Vec3, radius: f32) -> bool {
        self.frustum.intersects_sphere(&Sphere { center: center.into(), radius }, false)
    }

    pub fn is_box_in_frustum(&self, center: Vec3, half_extents: Vec3) -> bool {
        let bounds = Aabb { center: center.into(), half_extents: half_extents.into() };
        self.frustum.intersects_obb(&bounds, &Affine3A::IDENTITY, true, false)
    }

    /// Gives a draw a scissor round where the convex hull of `points` can show, or drops it if that is
    /// nowhere. The points are in render space, and one with a `w` of zero is a direction.
    pub fn scissor_to_hull(
        &self,
        draw: Draw,
        points: impl IntoIterator<Item = Vec4>,
    ) -> Option<Draw> {
        match self
            .occluders
            .visible_region(points.into_iter().map(|point| self.lens.clip_from_world * point))
        {
            VisibleRegion::Whole => Some(draw),
            VisibleRegion::Within(region) => Some(Draw { scissor: Some(region), ..draw }),
            VisibleRegion::Hidden => None,
        }
    }

    /// The same for a box in the space of the draw's instance.
    pub fn scissor_to_box(&self, draw: Draw, bounds: Aabb) -> Option<Draw> {
        let corners =
            box_corners(bounds).map(|corner| draw.instance.transform_point(corner).extend(1.0));
        self.scissor_to_hull(draw, corners)
    }
}

pub fn box_corners(bounds: Aabb) -> [Vec3; 8] {
    std::array::from_fn(|n| {
        let signs = Vec3A::from([1, 2, 4].map(|bit| if n & bit == 0 { -1.0 } else { 1.0 }));
        (bounds.center + bounds.half_extents * signs).into()
    })
}

pub fn gather_visible(
    camera: Single<(&Camera, &GlobalTransform, &Frustum, &mut VisibleEntities), With<GameCamera>>,
    cullable: Query<(), With<Cullable>>,
    occlusion: Option<Single<&CameraOcclusion>>,
    settings: Res<OcclusionSettings>,
    renderer: Res<RenderSettings>,
    scale: Res<SceneScale>,
    mut culling: ResMut<CameraCulling>,
) {
    let (camera, transform, frustum, mut visible) = camera.into_inner();
    let height = camera.physical_viewport_size().map_or(1.0, |size| size.y as f32) * scale.0;
    culling.focal_pixels = camera.clip_from_view().y_axis.y * height / 2.0;
    culling.tolerance_per_metre =
        if renderer.has_lod { TOLERANCE_PIXELS / culling.focal_pixels } else { 0.0 };
    (culling.eye, culling.frustum) = (transform.translation(), *frustum);
    // They are taken out of Bevy's list, since Bevy would look for their meshes.
    let visible = visible.get_mut(TypeId::of::<Mesh3d>());
    culling.visible.clear();
    culling.visible.extend(visible.extract_if(.., |entity| cullable.contains(*entity)));
    culling.lens = Lens::new(camera.clip_from_view(), transform.affine());
    culling.occluders.copy(occlusion.as_ref().filter(|_| settings.enabled).map(|own| own.culler()));
}
