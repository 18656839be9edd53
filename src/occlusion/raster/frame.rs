//! The camera as one instance of a mesh sees it.

use bevy::math::{Affine3A, DMat4, DVec3, DVec4, Vec4};

use super::view::{Lens, View};

/// A mesh that is pressed flat is given this share of its width, so that its transform has an inverse.
/// That is less than the rounding of an `f32`.
const LEAST_THICKNESS: f64 = 1e-8;

#[derive(Clone, Debug)]
pub struct Frame {
    pub lens: Lens,
    /// The lens's rows for points taken from its origin, which keeps those near the camera precise.
    pub rows_from_origin: [Vec4; 4],
    pub screen_from_local: DMat4,
    pub local_from_screen: DMat4,
    /// As [`View::eye`].
    pub eye: DVec4,
    /// Whether fronts are clockwise on the screen.
    pub is_mirrored: bool,
}

impl Frame {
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
        let lens = Lens::new(view.lens.size, &screen_from_local, &local_from_screen);
        let origin = (screen_from_local * lens.origin.as_dvec3().extend(1.0)).as_vec4();
        origin.is_finite().then(|| Self {
            rows_from_origin: std::array::from_fn(|row| lens.rows[row].with_w(origin[row])),
            lens,
            screen_from_local,
            local_from_screen,
            eye: local_from_world * view.eye,
            is_mirrored: (determinant < 0.0) != view.is_mirrored,
        })
    }
}
