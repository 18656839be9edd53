//! The coarse level of a cluster: a plane just behind it, seen through the cluster's own contour.

use super::buffer::{TILE, lesser};
use super::frame::Frame;
use super::lanes::Lanes;
use super::outline::{Rounding, is_beyond_near_plane};
use super::view::{Footprint, MARGIN, View};
use crate::occlusion::mesh::Shape;

/// A patch is drawn whole if that moves none of it back by more than this share of its distance.
const MAX_SETBACK: f32 = 0.125;
/// A patch thinner than this share of its mesh's size, such as the ground at one's feet, has little
/// room to hide anything in. It may be moved back by the second share.
const SLIGHT: f32 = 0.002;
const MAX_SLIGHT_SETBACK: f32 = 1.0;
/// Rounds a depth away from the eye.
const SHORT_OF_ONE: f32 = 0.99999;
/// Surfaces whose depths differ by less than this factor may be one.
const SLACK: f32 = 1.001;

/// A depth that lies behind a cluster, over the pixels that it may touch.
#[derive(Clone, Copy)]
pub struct Backing {
    pub area: Footprint,
    /// The depth at pixel (x, y) is a x + (b y + c), but never past the area's farthest.
    pub plane: [f32; 3],
    /// Where that depth is d, the cluster's own is no more than a d + b.
    thickness: [f32; 2],
}

impl Backing {
    /// For cluster `index`, which lies within `area`. `None` if it is too deep to be drawn whole.
    #[inline(always)]
    pub fn new(
        view: &View,
        frame: &Frame,
        shape: &Shape,
        index: usize,
        area: Footprint,
    ) -> Option<Self> {
        let (cluster, size) = (&shape.clusters[index], frame.lens.size);
        if cluster.faces.is_empty() {
            return None;
        }
        let normal = shape.cones[index].truncate().as_dvec3();
        let ([low, high], eye) = (cluster.slab, normal.dot(frame.eye.truncate()));
        let (above, below) = (eye - high * frame.eye.w, low * frame.eye.w - eye);
        let (away, front, back) =
            if above > below { (-normal, high, low) } else { (normal, -low, -high) };
        let on_screen = |at: f64| frame.local_from_screen.mul_transpose_vec4(away.extend(at));
        // Every ray is set back by the slab's thickness over the eye's height above it.
        let (thickness, height) = ((high - low) as f32, above.max(below) as f32);
        let [scale, offset] = view.depth_scale;

        if !cluster.children.is_empty() {
            let is_slight = thickness <= shape.bounds[0].min.distance(shape.bounds[0].max) * SLIGHT;
            let is_thin =
                thickness <= height * if is_slight { MAX_SLIGHT_SETBACK } else { MAX_SETBACK };
            if !(is_thin
                || area.nearest - area.farthest <= MAX_SETBACK * (scale * area.farthest + offset))
            {
                return None;
            }
            // Where the near plane cuts a patch is known only roughly, so that must be off the screen.
            if area.nearest >= 1.0
                && !is_beyond_near_plane(Rounding::Outward.depth_of(on_screen(front), size)?, size)
            {
                return None;
            }
        }

        let area = Footprint { farthest: area.farthest * SHORT_OF_ONE, ..area };
        let Some([a, b, c]) =
            Rounding::Inward.depth_of(on_screen(back), size).filter(|_| height > 0.0)
        else {
            return Some(Self { area, plane: [0.0; 3], thickness: [0.0, f32::MAX] });
        };
        let within_pixel = (a.abs() + b.abs()) * (1.0 + 4.0 * MARGIN);
        let setback = (thickness / height).min(1e6);
        Some(Self {
            area,
            plane: [a * SHORT_OF_ONE, b * SHORT_OF_ONE, c * SHORT_OF_ONE],
            thickness: [
                SLACK + scale * setback,
                within_pixel * (1.0 + scale * setback) + offset * setback,
            ],
        })
    }

    #[inline(always)]
    pub fn over(self, area: Footprint) -> Self {
        Self { area, ..self }
    }

    /// The nearest that it draws in each of eight tiles, from the one at (x, y) on.
    #[inline(always)]
    pub fn nearest_in_tiles<L: Lanes>(&self, x: usize, y: usize) -> L {
        let ([a, b, c], last) = (self.plane, (TILE - 1) as f32);
        let columns =
            L::ramp(x / TILE) * L::splat(TILE as f32) + L::splat(if a > 0.0 { last } else { 0.0 });
        let row = y as i32 as f32 + if b > 0.0 { last } else { 0.0 };
        let own = (L::splat(a) * columns + L::splat(b * row + c)).max(L::splat(self.area.farthest));
        own.min(L::splat(lesser(self.area.nearest, f32::MAX)))
    }

    /// The depths that the cluster lies between, farthest first, at eight pixels of a row.
    #[inline(always)]
    pub fn depths<L: Lanes>(&self, x: usize, y: usize) -> [L; 2] {
        let ([a, b, c], nearest) = (self.plane, L::splat(self.area.nearest));
        let own = L::splat(a) * L::ramp(x) + L::splat(b * y as i32 as f32 + c);
        let own = own.max(L::splat(self.area.farthest));
        [
            own,
            (own * L::splat(self.thickness[0]) + L::splat(self.thickness[1]))
                .min(nearest * L::splat(SLACK)),
        ]
    }
}
