//! Turning a cluster's silhouette into its contour: closed loops of edges in screen space.
//!
//! This takes the place of triangle setup. A cluster is rasterized as one polygon, so its cost
//! follows the length of its outline, however many triangles lie inside. Edges are projected eight
//! at a time, and the few that cross the near plane or leave the guard band are clipped. Each edge
//! is marked as a true silhouette, or else carries a key by which a neighbouring cluster can close
//! the seam along it.

use bevy::math::{Vec2, Vec4};

use super::clipping::Clipper;
use super::edge_keys::{EdgeKey, SILHOUETTE, edge_key, inner_key, vertex_key};
use super::instance::{ActiveInstance, Instance};
use super::silhouette::{Silhouette, faces_eye};
use crate::occlusion::mesh::{Cluster, NO_FACE, Sides};
use crate::occlusion::raster::projection::{LocalView, MARGIN, ScreenBox};
use crate::occlusion::raster::simd::{Lanes, set_bits};

/// The x and y within a pixel of its sample point, at which the winding number is taken. It is just
/// off the centre, because the edges of grid-aligned scenes often pass exactly through that.
pub const SAMPLE: f32 = 0.4871;
/// How many pixels off the screen a vertex may be before its edges are clipped. Further out, `f32`
/// would round it by more than the margin.
const GUARD_BAND: f32 = 1024.0;

/// How one side of a cluster is to be drawn.
#[derive(Clone, Copy)]
pub struct Pass {
    /// The front or the back.
    pub side: Sides,
    /// Whether to use the cluster's border as its contour, which skips the search for its
    /// silhouette. The border winds round a point once for each face there that shows `side`, minus
    /// once for each that does not, so it never covers too much. It only misses what folds out past
    /// the border.
    pub is_head_on: bool,
}

/// One edge in screen space, from its upper end to its lower.
#[derive(Clone, Copy)]
pub struct ScreenEdge {
    pub top: f32,
    pub bottom: f32,
    pub top_x: f32,
    pub bottom_x: f32,
    /// The change in x for each pixel of y.
    pub slope: f32,
    /// Whether the surface is on its left, so that a scanline leaves the surface here.
    pub is_exit: bool,
    /// Its key if the surface may continue past it, and otherwise [`SILHOUETTE`].
    pub seam: EdgeKey,
}

/// Eight edges, as a structure of arrays. Unused ones are put above the screen, where they touch
/// nothing.
#[derive(Clone, Copy, Debug)]
pub struct EdgeBatch {
    pub top: [f32; 8],
    pub bottom: [f32; 8],
    top_x: [f32; 8],
    bottom_x: [f32; 8],
    slope: [f32; 8],
    exits: u32,
    seams: [EdgeKey; 8],
}

/// The contour that was traced last. The memory is kept between clusters.
#[derive(Clone, Debug, Default)]
pub struct Contour {
    pub lines: Vec<EdgeBatch>,
    silhouette: Silhouette,
    clipper: Clipper,
}

impl EdgeBatch {
    /// Takes the edges from (x0, y0) to (x1, y1) that are in the mask `used`. It also widens
    /// `extent`, which holds the least x, -x, y and -y so far.
    #[inline(always)]
    fn new<L: Lanes>(
        [x0, y0, x1, y1]: [L; 4],
        used: L,
        seams: [EdgeKey; 8],
        extent: &mut [L; 4],
    ) -> Self {
        let (rises, zero, never) = (y1.lt(y0), L::splat(0.0), L::splat(f32::MAX));
        let (top, bottom) = (y0.min(y1), y0.max(y1));
        let (top_x, bottom_x) = (rises.select(x1, x0), rises.select(x0, x1));
        for (least, value) in
            extent.iter_mut().zip([x0.min(x1), zero - x0.max(x1), top, zero - bottom])
        {
            *least = least.min(used.select(value, never));
        }
        Self {
            top: used.select(top, L::splat(-9.0)).to_array(),
            bottom: used.select(bottom, L::splat(-9.0)).to_array(),
            top_x: (used & top_x).to_array(),
            bottom_x: (used & bottom_x).to_array(),
            slope: (used & ((bottom_x - top_x) / (bottom - top).max(L::splat(1e-20)))).to_array(),
            exits: rises.bitmask(),
            seams,
        }
    }

    #[inline(always)]
    pub fn get(&self, n: usize) -> ScreenEdge {
        let n = n % 8;
        ScreenEdge {
            top: self.top[n],
            bottom: self.bottom[n],
            top_x: self.top_x[n],
            bottom_x: self.bottom_x[n],
            slope: self.slope[n],
            is_exit: self.exits >> n & 1 == 1,
            seam: self.seams[n],
        }
    }
}

impl Contour {
    /// Traces the contour of the faces that show the eye their `side`. Returns the part of `area`
    /// that it may touch, if there is any.
    #[inline(always)]
    pub fn trace<L: Lanes>(
        &mut self,
        instance: &Instance,
        ActiveInstance { index, local, contact }: &ActiveInstance,
        cluster: &Cluster,
        Pass { side, is_head_on }: Pass,
        area: ScreenBox,
    ) -> Option<ScreenBox> {
        let tree = instance.tree;
        let eye = if side == Sides::Front { local.eye } else { -local.eye }.as_vec4();
        let edges = if is_head_on {
            &tree.borders[cluster.border.start as usize..cluster.border.end as usize]
        } else {
            self.silhouette.find::<L>(tree, cluster, eye, contact.buried)?
        };
        // Every contour runs counter-clockwise on the screen, so that neighbours' keys cancel.
        let is_reversed = local.is_mirrored != (side == Sides::Back);

        self.lines.clear();
        self.clipper.clear();
        let mut extent = [L::splat(f32::MAX); 4];
        let (mut ends, mut seams) = ([[Vec4::ZERO; 8]; 2], [SILHOUETTE; 8]);
        for batch in edges.chunks(8) {
            for (n, edge) in (0..8).zip(batch) {
                let (from, to) =
                    if is_reversed { (edge.to, edge.from) } else { (edge.from, edge.to) };
                let (a, b) = (tree.positions[from as usize], tree.positions[to as usize]);
                (ends[0][n], ends[1][n]) = (a.extend(1.0), b.extend(1.0));
                let is_on_boundary =
                    contact.touches() && tree.sides_at(a.into()) & tree.sides_at(b.into()) != 0;
                seams[n] = if edge.neighbour == NO_FACE || is_on_boundary {
                    edge_key(vertex_key(instance.transform, a), vertex_key(instance.transform, b))
                } else if is_head_on
                    || !cluster.faces.contains(&edge.neighbour)
                        && faces_eye(tree.planes[edge.neighbour as usize], eye)
                {
                    edge_key(inner_key(*index, from), inner_key(*index, to))
                } else {
                    SILHOUETTE
                };
            }
            let ([x0, y0, fits0], [x1, y1, fits1]) =
                (project::<L>(local, &ends[0]), project::<L>(local, &ends[1]));
            let used = L::ramp(0).lt(L::splat(batch.len() as i32 as f32));
            let misfits = used.and_not(fits0 & fits1).bitmask();
            if misfits != 0 {
                let at = [[x0.to_array(), y0.to_array()], [x1.to_array(), y1.to_array()]];
                for n in set_bits(misfits) {
                    let fitted = |end: usize, fits: u32| {
                        (
                            ends[end][n],
                            (fits >> n & 1 == 1).then(|| Vec2::new(at[end][0][n], at[end][1][n])),
                        )
                    };
                    self.clipper.add(
                        local,
                        [fitted(0, fits0.bitmask()), fitted(1, fits1.bitmask())],
                        seams[n],
                    );
                }
            }
            self.lines.push(EdgeBatch::new(
                [x0, y0, x1, y1],
                used & fits0 & fits1,
                seams,
                &mut extent,
            ));
        }
        for batch in self.clipper.pieces.chunks(8) {
            (0..8).zip(batch).for_each(|(n, piece)| (ends[0][n], seams[n]) = *piece);
            let used = L::ramp(0).lt(L::splat(batch.len() as i32 as f32));
            self.lines.push(EdgeBatch::new(L::transpose(&ends[0]), used, seams, &mut extent));
        }

        // Adding one first makes the rounding go down, even just off the screen.
        let pixel = |at: f32| (at.clamp(-1.0, 4096.0) + 1.0) as i32 - 1;
        let area = area.intersect(ScreenBox {
            left: pixel(extent[0].reduce_min() - 2.0 * MARGIN),
            right: pixel(2.0 * MARGIN - extent[1].reduce_min()),
            top: pixel(extent[2].reduce_min() - 2.0 * MARGIN),
            bottom: pixel(2.0 * MARGIN - extent[3].reduce_min()),
            ..area
        });
        (!area.is_empty()).then_some(area)
    }
}

/// Projects eight vertices. Returns their x, their y, and the mask of those that need no clipping.
#[inline(always)]
fn project<L: Lanes>(local: &LocalView, vertices: &[Vec4; 8]) -> [L; 3] {
    let ([x, y, z, _], origin) = (L::transpose(vertices), local.projector.origin);
    let at = [x - L::splat(origin.x), y - L::splat(origin.y), z - L::splat(origin.z)];
    let [x_row, y_row, z_row, w_row] = local.rows_from_origin;
    let w = L::dot(w_row, at);
    let scale = L::splat(1.0) / w;
    let (x, y) = (L::dot(x_row, at) * scale, L::dot(y_row, at) * scale);
    let half = local.projector.size.as_vec2() / 2.0;
    let fits = L::dot(z_row, at).max(L::splat(0.0)).lt(w)
        & (x - L::splat(half.x)).abs().lt(L::splat(half.x + GUARD_BAND))
        & (y - L::splat(half.y)).abs().lt(L::splat(half.y + GUARD_BAND));
    [x, y, fits]
}
