//! Computes one plane that lies just behind a cluster, which is a group of neighbouring faces of an
//! occluder. The whole cluster is drawn at that plane's depth.
//!
//! Drawing a cluster further away than it is can only hide less, so it is safe. This is the
//! occluders' level of detail. A cluster that is thin compared with its distance is drawn at once,
//! as its contour filled with this plane. A thicker one has no such plane, and is split into its
//! children. How far the plane lies behind the real surface is called the *setback*.

use super::solid::{Rounding, is_beyond_near_plane};
use crate::occlusion::mesh::ClusterTree;
use crate::occlusion::raster::depth_buffer::{TILE, fast_min};
use crate::occlusion::raster::projection::{LocalView, MARGIN, ScreenBox, View};
use crate::occlusion::raster::simd::Lanes;

/// A patch is drawn whole if no part of it is set back by more than this share of its distance.
const MAX_SETBACK: f32 = 0.125;
/// A patch thinner than this share of its mesh's size, such as the ground underfoot, has little
/// room to hide anything in.
const VERY_THIN: f32 = 0.002;
/// Such a patch may be set back by this share of its distance.
const MAX_VERY_THIN_SETBACK: f32 = 1.0;
/// Multiplying a depth by this moves it away from the eye by more than its rounding error.
const ROUND_AWAY: f32 = 0.99999;
/// When seams are closed, surfaces whose depths differ by less than this factor count as one.
const SAME_SURFACE: f32 = 1.001;

/// A depth that lies behind a cluster, over the pixels that it may touch.
#[derive(Clone, Copy)]
pub struct DepthPlane {
    pub area: ScreenBox,
    /// The depth at pixel (x, y) is a x + (b y + c), but never past the area's farthest.
    pub equation: [f32; 3],
    /// `[a, b]`, such that where the plane's depth is d, the cluster is no nearer than a d + b.
    thickness: [f32; 2],
}

impl DepthPlane {
    /// The plane behind cluster `index`, which lies within `area`. Returns `None` if the cluster is
    /// too thick to be drawn whole.
    #[inline(always)]
    pub fn new(
        view: &View,
        local: &LocalView,
        tree: &ClusterTree,
        index: usize,
        area: ScreenBox,
    ) -> Option<Self> {
        let (cluster, size) = (&tree.clusters[index], local.projector.size);
        if cluster.faces.is_empty() {
            return None;
        }
        let normal = tree.cones[index].truncate().as_dvec3();
        let ([low, high], eye) = (cluster.slab, normal.dot(local.eye.truncate()));
        let (above, below) = (eye - high * local.eye.w, low * local.eye.w - eye);
        let (away, front, back) =
            if above > below { (-normal, high, low) } else { (normal, -low, -high) };
        let on_screen = |at: f64| local.local_from_screen.mul_transpose_vec4(away.extend(at));
        // Every ray is set back by the slab's thickness over the eye's height above it.
        let (thickness, height) = ((high - low) as f32, above.max(below) as f32);
        let [scale, offset] = view.depth_scale;

        if !cluster.children.is_empty() {
            let is_very_thin =
                thickness <= tree.bounds[0].min.distance(tree.bounds[0].max) * VERY_THIN;
            let is_thin = thickness
                <= height * if is_very_thin { MAX_VERY_THIN_SETBACK } else { MAX_SETBACK };
            if !(is_thin
                || area.nearest - area.farthest <= MAX_SETBACK * (scale * area.farthest + offset))
            {
                return None;
            }
            // Where the near plane cuts a patch is known only roughly, so that must be off the
            // screen.
            if area.nearest >= 1.0
                && !is_beyond_near_plane(Rounding::Outward.depth_of(on_screen(front), size)?, size)
            {
                return None;
            }
        }

        let area = ScreenBox { farthest: area.farthest * ROUND_AWAY, ..area };
        let Some([a, b, c]) =
            Rounding::Inward.depth_of(on_screen(back), size).filter(|_| height > 0.0)
        else {
            return Some(Self { area, equation: [0.0; 3], thickness: [0.0, f32::MAX] });
        };
        let within_pixel = (a.abs() + b.abs()) * (1.0 + 4.0 * MARGIN);
        let setback = (thickness / height).min(1e6);
        Some(Self {
            area,
            equation: [a * ROUND_AWAY, b * ROUND_AWAY, c * ROUND_AWAY],
            thickness: [
                SAME_SURFACE + scale * setback,
                within_pixel * (1.0 + scale * setback) + offset * setback,
            ],
        })
    }

    /// The same plane over a smaller area.
    #[inline(always)]
    pub fn over(self, area: ScreenBox) -> Self {
        Self { area, ..self }
    }

    /// The plane's nearest depth in each of eight tiles in a row, from the one at (x, y).
    #[inline(always)]
    pub fn nearest_in_tiles<L: Lanes>(&self, x: usize, y: usize) -> L {
        let ([a, b, c], last) = (self.equation, (TILE - 1) as f32);
        let columns =
            L::ramp(x / TILE) * L::splat(TILE as f32) + L::splat(if a > 0.0 { last } else { 0.0 });
        let row = y as i32 as f32 + if b > 0.0 { last } else { 0.0 };
        let own = (L::splat(a) * columns + L::splat(b * row + c)).max(L::splat(self.area.farthest));
        own.min(L::splat(fast_min(self.area.nearest, f32::MAX)))
    }

    /// The depths that the cluster lies between, farthest first, at eight pixels of a row.
    #[inline(always)]
    pub fn depths<L: Lanes>(&self, x: usize, y: usize) -> [L; 2] {
        let ([a, b, c], nearest) = (self.equation, L::splat(self.area.nearest));
        let own = L::splat(a) * L::ramp(x) + L::splat(b * y as i32 as f32 + c);
        let own = own.max(L::splat(self.area.farthest));
        [
            own,
            (own * L::splat(self.thickness[0]) + L::splat(self.thickness[1]))
                .min(nearest * L::splat(SAME_SURFACE)),
        ]
    }
}
