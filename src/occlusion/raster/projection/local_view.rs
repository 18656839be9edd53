//! The camera in the local space of one occluder.
//!
//! Moving the camera into a mesh's space once is cheaper than moving each of its planes, bounds and
//! normal cones into the world.

use bevy::math::{Affine3A, DMat4, DVec3, DVec4, Vec4};

use super::view::{Projector, View};

/// A mesh that is scaled to zero along an axis is given this share of its width there, so that its
/// transform has an inverse. That is less than the rounding of an `f32`.
const LEAST_THICKNESS: f64 = 1e-8;

#[derive(Clone, Debug)]
pub struct LocalView {
    pub projector: Projector,
    /// The projection's rows, for points measured from the middle of the near plane. That keeps
    /// vertices near the camera precise.
    pub rows_from_origin: [Vec4; 4],
    pub screen_from_local: DMat4,
    pub local_from_screen: DMat4,
    /// `View::eye` in local space.
    pub eye: DVec4,
    /// Whether fronts are clockwise on the screen.
    pub is_mirrored: bool,
}

impl LocalView {
    /// `None` if the transform shrinks the mesh to a line, or is not finite.
    #[inline(always)]
    pub fn new(view: &View, world_from_local: &Affine3A) -> Option<Self> {
        let mut world_from_local = world_from_local.as_daffine3();
        for axis in 0..3 {
            let matrix = &mut world_from_local.matrix3;
            if matrix.col(axis) == DVec3::ZERO {
                let normal = matrix.col((axis + 1) % 3).cross(matrix.col((axis + 2) % 3));
                *matrix.col_mut(axis) = normal * (LEAST_THICKNESS / normal.length().sqrt());
            }
        }
        let determinant = world_from_local.matrix3.determinant();
        if !determinant.is_normal() {
            return None;
        }
        let local_from_world = DMat4::from(world_from_local.inverse());
        let screen_from_local = view.screen_from_world * DMat4::from(world_from_local);
        let local_from_screen = local_from_world * view.world_from_screen;
        let projector = Projector::new(view.projector.size, &screen_from_local, &local_from_screen);
        let origin = (screen_from_local * projector.origin.as_dvec3().extend(1.0)).as_vec4();
        origin.is_finite().then(|| Self {
            rows_from_origin: std::array::from_fn(|row| projector.rows[row].with_w(origin[row])),
            projector,
            screen_from_local,
            local_from_screen,
            eye: local_from_world * view.eye,
            is_mirrored: (determinant < 0.0) != view.is_mirrored,
        })
    }
}
