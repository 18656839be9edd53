//! What the game's camera sees in this frame.

use std::any::TypeId;

use bevy::camera::primitives::{Aabb, Frustum, Sphere};
use bevy::camera::visibility::{VisibilityClass, VisibleEntities, add_visibility_class};
use bevy::ecs::entity::EntityHashSet;
use bevy::prelude::*;

use super::list::{Draw, DrawList};
use super::peephole::{OccluderDepth, Peephole};
use super::uniforms::Lens;
use crate::occlusion::{CameraOcclusion, OcclusionSettings};
use crate::view::camera::GameCamera;
use crate::view::{Effect, Graphics};

/// A level of detail may move a surface by this many pixels.
const TOLERANCE_PIXELS: f32 = 1.0;

/// Has an entity culled as a mesh is, by Bevy's frustum and by occlusion. It needs an `Aabb`.
#[derive(Component, Default)]
#[require(Visibility, VisibilityClass, Transform)]
#[component(on_add = add_visibility_class::<Mesh3d>)]
pub struct Cullable;

/// The scene's size as a share of the window's, along each side.
#[derive(Resource, Clone, Copy, Debug, PartialEq)]
pub struct SceneScale(pub f32);

#[derive(Resource, Default)]
pub struct Sight {
    /// In render space.
    pub eye: Vec3,
    /// The pixels of the scene that a metre covers from a metre away.
    pub focal_pixels: f32,
    /// The [`Cullable`] entities that are left.
    pub seen: EntityHashSet,
    frustum: Frustum,
    clip_from_world: Mat4,
    occluders: OccluderDepth,
    tolerance_per_metre: f32,
}

impl Sight {
    /// The error, in metres, that cannot be seen from this far away.
    pub fn tolerance(&self, metres: f32) -> f32 {
        metres.max(0.0) * self.tolerance_per_metre
    }

    pub fn reaches(&self, center: Vec3, radius: f32) -> bool {
        self.frustum.intersects_sphere(&Sphere { center: center.into(), radius }, false)
    }

    /// A draw, cut down to where the hull of `points` can show. A direction has a `w` of zero.
    pub fn trim_to(&self, draw: Draw, points: impl IntoIterator<Item = Vec4>) -> Option<Draw> {
        match self.occluders.peephole(points.into_iter().map(|point| self.clip_from_world * point))
        {
            Peephole::Open => Some(draw),
            Peephole::Within(hole) => Some(Draw { scissor: Some(hole), ..draw }),
            Peephole::Shut => None,
        }
    }

    /// The same for a box in the space of the draw's instance.
    pub fn trim(&self, draw: Draw, bounds: Aabb) -> Option<Draw> {
        let corners = corners(bounds).map(|corner| draw.instance.place(corner).extend(1.0));
        self.trim_to(draw, corners)
    }
}

pub fn corners(bounds: Aabb) -> [Vec3; 8] {
    std::array::from_fn(|n| {
        let signs = Vec3A::from([1, 2, 4].map(|bit| if n & bit == 0 { -1.0 } else { 1.0 }));
        (bounds.center + bounds.half_extents * signs).into()
    })
}

pub(super) fn look(
    camera: Single<(&Camera, &GlobalTransform, &Frustum, &mut VisibleEntities), With<GameCamera>>,
    cullable: Query<(), With<Cullable>>,
    occlusion: Option<Single<&CameraOcclusion>>,
    settings: Res<OcclusionSettings>,
    graphics: Res<Graphics>,
    scale: Res<SceneScale>,
    mut sight: ResMut<Sight>,
    mut list: ResMut<DrawList>,
) {
    let (camera, transform, frustum, mut visible) = camera.into_inner();
    let height = camera.physical_viewport_size().map_or(1.0, |size| size.y as f32) * scale.0;
    sight.focal_pixels = camera.clip_from_view().y_axis.y * height / 2.0;
    sight.tolerance_per_metre =
        if graphics.has(Effect::MeshDetail) { TOLERANCE_PIXELS / sight.focal_pixels } else { 0.0 };
    (sight.eye, sight.frustum) = (transform.translation(), *frustum);
    // They leave Bevy's list, since it would look for their meshes.
    let visible = visible.get_mut(TypeId::of::<Mesh3d>());
    sight.seen.clear();
    sight.seen.extend(visible.extract_if(.., |entity| cullable.contains(*entity)));
    list.eye.lens = Lens::new(camera.clip_from_view(), transform.affine());
    sight.clip_from_world = list.eye.lens.clip_from_world;
    sight.occluders.copy(occlusion.as_ref().filter(|_| settings.enabled).map(|own| own.culler()));
}
