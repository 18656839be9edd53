//! Clipping the few edges of a contour that cross the near plane or end far off the screen.
//!
//! The contour must stay closed, or its winding numbers would be wrong. So edges that are cut by
//! the near plane are joined up along it, and an edge to the left or right of the screen is moved
//! onto that side rather than dropped. This is rare, and so is done one edge at a time in `f64`.

use bevy::math::{DVec2, DVec4, Vec2, Vec4, Vec4Swizzles};

use super::edge_keys::{EdgeKey, SILHOUETTE};
use crate::occlusion::raster::projection::LocalView;

/// Edges are cut this many pixels outside the screen, where they touch nothing.
const BEYOND: f64 = 2.0;

/// A vertex in its mesh's space, and its position on the screen if that needs no clipping.
type End = (Vec4, Option<Vec2>);

#[derive(Clone, Debug, Default)]
pub struct Clipper {
    /// What is left of the edges: the x and y of both ends, and the key.
    pub pieces: Vec<(Vec4, EdgeKey)>,
    /// Where the contour first met the near plane. Every other cut is joined to it, which closes
    /// the contour along that plane.
    first_cut: Option<DVec2>,
}

impl Clipper {
    #[inline(always)]
    pub fn clear(&mut self) {
        self.pieces.clear();
        self.first_cut = None;
    }

    /// Clips one edge to the near plane, and then to the screen.
    pub fn add(&mut self, local: &LocalView, ends: [End; 2], seam: EdgeKey) {
        let size = local.projector.size.as_dvec2();
        let flat = |vertex: DVec4| vertex.xy() / vertex.w;
        // An end that fits keeps the place that the edges beside it have, so the contour stays
        // closed.
        let [(a, a_kept), (b, b_kept)] = ends.map(|(vertex, fitted)| {
            let exact = local.screen_from_local * vertex.as_dvec4();
            let is_kept = exact.w > exact.z.max(0.0);
            (exact, fitted.map(|at| at.as_dvec2()).or_else(|| is_kept.then(|| flat(exact))))
        });
        // Always from the kept end to the lost one, so that two faces cut their shared edge alike.
        let cut = |kept: DVec4, lost: DVec4| {
            let (inside, outside) = ((kept.w - kept.z).max(0.0), (lost.z - lost.w).max(1e-300));
            flat(kept + (lost - kept) * (inside / (inside + outside)))
        };
        match (a_kept, b_kept) {
            (Some(from), Some(to)) => self.fit(from, to, size, seam),
            (Some(from), None) => {
                let to = cut(a, b);
                let first = *self.first_cut.get_or_insert(to);
                self.fit(from, to, size, seam);
                self.fit(to, first, size, SILHOUETTE);
            }
            (None, Some(to)) => {
                let from = cut(b, a);
                let first = *self.first_cut.get_or_insert(from);
                self.fit(first, from, size, SILHOUETTE);
                self.fit(from, to, size, seam);
            }
            (None, None) => {}
        }
    }

    /// Clips an edge to the screen. What is above or below it is dropped. What is to one side still
    /// counts in the winding numbers of its rows, so it is projected onto that side.
    fn fit(&mut self, from: DVec2, to: DVec2, size: DVec2, seam: EdgeKey) {
        let (low, high) = (DVec2::splat(-BEYOND), size + BEYOND);
        let is_reversed = (to.y, to.x) < (from.y, from.x);
        let (mut top, mut bottom) = if is_reversed { (to, from) } else { (from, to) };
        if from == to || bottom.y <= low.y || top.y >= high.y {
            return;
        }
        let (start, along) = (top, bottom - top);
        for end in [&mut top, &mut bottom].into_iter().filter(|end| end.y < low.y || end.y > high.y)
        {
            let y = end.y.clamp(low.y, high.y);
            *end = DVec2::new(start.x + (y - start.y) * (along.x / along.y), y);
        }
        let enters = |end: DVec2| {
            let x = end.x.clamp(low.x, high.x);
            let y = if x == end.x || along.x == 0.0 {
                end.y
            } else {
                start.y + (x - start.x) * (along.y / along.x)
            };
            DVec2::new(x, y.max(top.y).min(bottom.y))
        };
        let corners = [top.clamp(low, high), enters(top), enters(bottom), bottom.clamp(low, high)];
        for pair in corners.windows(2).filter(|pair| pair[0] != pair[1]) {
            let (a, b) = if is_reversed { (pair[1], pair[0]) } else { (pair[0], pair[1]) };
            self.pieces.push((DVec4::new(a.x, a.y, b.x, b.y).as_vec4(), seam));
        }
    }
}
