//! Projecting a small convex solid, such as a box, from the planes of its faces.
//!
//! In screen space each face's plane is a linear function that bounds depth from one side. A pixel
//! sees the solid where every front face is nearer than every back face, and it is enough to ask
//! that of the pairs of faces that share an edge. Each such pair gives a line of the silhouette,
//! and the lines together give a span on each row. No vertex is projected, so nothing needs
//! clipping.
//!
//! This serves both to draw convex occluders and to test a box by its exact outline.

use arrayvec::ArrayVec;
use bevy::math::{DMat4, DVec3, DVec4, UVec2, Vec4Swizzles};

use crate::occlusion::mesh::MAX_FACES;
use crate::occlusion::raster::depth_buffer::{fast_max, fast_min};
use crate::occlusion::raster::projection::MARGIN;

/// The most front faces, and silhouette edges on each side, that a solid may have. One with more is
/// drawn by its contour.
const MAX_LINES: usize = 12;

/// Which way to round so that the result is conservative.
#[derive(Clone, Copy)]
pub enum Rounding {
    /// For occluders: pixels wholly inside, at the farthest depth within each.
    Inward,
    /// For queries: pixels touched at all, at the nearest depth within each.
    Outward,
}

impl Rounding {
    #[inline]
    fn sign(self) -> f64 {
        match self {
            Self::Inward => -1.0,
            Self::Outward => 1.0,
        }
    }

    /// The constant term that makes the linear function `f` give its extreme over a whole pixel and
    /// its margin, in place of its value at the corner.
    #[inline]
    fn extreme(self, f: DVec3) -> f64 {
        let spread = (f.x.abs() + f.y.abs()) * (0.5 + f64::from(MARGIN));
        f.z + (f.x + f.y) * 0.5 + self.sign() * spread
    }

    /// Turns a plane in screen space into `[a, b, c]`, such that its depth at pixel (x, y) is a x +
    /// (b y + c). Returns `None` unless the eye is on its negative side. A plane that is almost
    /// edge-on does not count, which keeps slopes finite.
    #[inline]
    pub fn depth_of(self, plane: DVec4, size: UVec2) -> Option<[f32; 3]> {
        (-plane.z > 1e-12 * plane.xyw().abs().element_sum()).then(|| {
            let depth = plane.xyw() * (-1.0 / plane.z);
            let f32_error = 1e-6 * depth.abs().dot(size.as_dvec2().extend(1.0));
            [depth.x as f32, depth.y as f32, (self.extreme(depth) + self.sign() * f32_error) as f32]
        })
    }
}

/// Whether a plane from [`Rounding::depth_of`] lies behind the near plane all over the screen.
#[inline]
pub fn is_beyond_near_plane([a, b, c]: [f32; 3], size: UVec2) -> bool {
    let (width, height) = (size.x as f32 + 2.0, size.y as f32 + 2.0);
    fast_max(a * width, -2.0 * a) + fast_max(b * height, -2.0 * b) + c < 0.999
}

/// A convex solid in screen space.
#[derive(Default)]
pub struct ConvexSolid {
    /// Each `[s, t]` says that the span on row y starts at or after column s y + t.
    pub lefts: ArrayVec<[f32; 2], MAX_LINES>,
    /// Each says that the span ends at or before that column.
    pub rights: ArrayVec<[f32; 2], MAX_LINES>,
    /// The depth at pixel (x, y) is the least of a x + (b y + c) over these `[a, b, c]`.
    pub planes: ArrayVec<[f32; 3], MAX_LINES>,
}

impl ConvexSolid {
    /// `edges` has the pairs of `faces` that meet. Returns `None` when the eye is inside the solid,
    /// or the numbers are not finite.
    #[inline]
    pub fn new(
        faces: &[DVec4],
        edges: &[[u8; 2]],
        local_from_screen: &DMat4,
        size: UVec2,
        rounding: Rounding,
    ) -> Option<Self> {
        let mut solid = Self::default();
        let mut on_screen = [DVec4::ZERO; MAX_FACES];
        let mut fronts = 0u32;
        for (index, face) in faces.iter().enumerate() {
            let plane = local_from_screen.mul_transpose_vec4(*face);
            on_screen[index] = plane;
            if !plane.is_finite() {
                return None;
            }
            if let Some(depth) = rounding.depth_of(plane, size) {
                fronts |= 1 << index;
                solid.planes.try_push(depth).ok()?;
            }
        }
        for &[a, b] in edges {
            let (front, back) = match (fronts >> a & 1, fronts >> b & 1) {
                (1, 0) => (on_screen[usize::from(a)], on_screen[usize::from(b)]),
                (0, 1) => (on_screen[usize::from(b)], on_screen[usize::from(a)]),
                _ => continue,
            };
            let line = front.xyw() * back.z - back.xyw() * front.z;
            // A horizontal edge is tilted by far less than the margin, so that it too can be a
            // limit on x.
            let steepness =
                line.x.abs().max(1e-6 * line.y.abs()).max(1e-12 * line.z.abs()).max(1e-300);
            let (side, scale) =
                if line.x >= 0.0 { (&mut solid.lefts, -1.0) } else { (&mut solid.rights, 1.0) };
            let limit = [line.y, rounding.extreme(line)].map(|v| (v * (scale / steepness)) as f32);
            side.try_push(limit).ok()?;
        }
        (fronts != 0).then_some(solid)
    }

    /// Whether the near plane certainly cuts nothing of the solid's front on this screen.
    pub fn is_beyond_near_plane(&self, size: UVec2) -> bool {
        self.planes.iter().any(|plane| is_beyond_near_plane(*plane, size))
    }

    /// The solid's depth at a pixel, if it is there.
    pub fn depth_at(&self, x: i32, y: i32, nearest: f32) -> Option<f32> {
        let (x, y) = (x as f32, y as f32);
        let left = self.lefts.iter().map(|[s, t]| s * y + t).fold(f32::MIN, fast_max);
        let right = self.rights.iter().map(|[s, t]| s * y + t).fold(f32::MAX, fast_min);
        let depth = self.planes.iter().map(|[a, b, c]| a * x + (b * y + c)).fold(nearest, fast_min);
        (left <= x && x <= right).then_some(depth)
    }
}
