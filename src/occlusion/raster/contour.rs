//! The border of a cluster's visible faces, as lines on the screen.
//!
//! An edge between two faces that are both drawn is no part of it, so a cluster costs what its
//! border does, however many triangles lie within.

use bevy::math::{Vec2, Vec4};

use super::clip::Clipper;
use super::descent::{Instance, Reached};
use super::frame::Frame;
use super::lanes::{Lanes, ones};
use super::seams::{Key, SILHOUETTE, edge_key, inner_key, vertex_key};
use super::silhouette::{Silhouette, shows};
use super::view::{Footprint, MARGIN};
use crate::occlusion::mesh::{Cluster, OPEN, Sides};

/// Where in a pixel it is asked whether a contour goes round. It is off the centre, through which
/// the edges of tidy scenes like to run.
pub const SAMPLE: f32 = 0.4871;
/// A vertex further off the screen than this many pixels would be rounded by more than the margin.
const GUARD_BAND: f32 = 1024.0;

/// One drawing of a cluster.
#[derive(Clone, Copy)]
pub struct Pass {
    /// The front or the back.
    pub side: Sides,
    /// Whether to take the cluster's border for its contour, whichever way its faces are turned.
    /// That winds round a point once for each face there that shows `side`, less once for each that
    /// does not, so it never claims too much. It passes over folds, and reads no face.
    pub is_head_on: bool,
}

/// One edge, from its upper end to its lower.
#[derive(Clone, Copy)]
pub struct Line {
    pub top: f32,
    pub bottom: f32,
    pub top_x: f32,
    pub bottom_x: f32,
    /// In x for each y.
    pub slope: f32,
    /// Whether the surface is on its left.
    pub is_exit: bool,
    /// Its [key](edge_key) if the surface may go on beyond it.
    pub seam: Key,
}

/// Eight lines. Those that are unused lie above the screen.
#[derive(Clone, Copy, Debug)]
pub struct Lines {
    pub top: [f32; 8],
    pub bottom: [f32; 8],
    top_x: [f32; 8],
    bottom_x: [f32; 8],
    slope: [f32; 8],
    exits: u32,
    seams: [Key; 8],
}

#[derive(Clone, Debug, Default)]
pub struct Contour {
    pub lines: Vec<Lines>,
    silhouette: Silhouette,
    clipper: Clipper,
}

impl Lines {
    /// Of the lines from (x0, y0) to (x1, y1) that are in the mask `used`. Widens `extent`, which is
    /// the least x, -x, y and -y.
    #[inline(always)]
    fn new<L: Lanes>(
        [x0, y0, x1, y1]: [L; 4],
        used: L,
        seams: [Key; 8],
        extent: &mut [L; 4],
    ) -> Self {
        let (rises, zero, never) = (y1.below(y0), L::splat(0.0), L::splat(f32::MAX));
        let (top, bottom) = (y0.min(y1), y0.max(y1));
        let (top_x, bottom_x) = (rises.choose(x1, x0), rises.choose(x0, x1));
        for (least, value) in
            extent.iter_mut().zip([x0.min(x1), zero - x0.max(x1), top, zero - bottom])
        {
            *least = least.min(used.choose(value, never));
        }
        Self {
            top: used.choose(top, L::splat(-9.0)).to_array(),
            bottom: used.choose(bottom, L::splat(-9.0)).to_array(),
            top_x: (used & top_x).to_array(),
            bottom_x: (used & bottom_x).to_array(),
            slope: (used & ((bottom_x - top_x) / (bottom - top).max(L::splat(1e-20)))).to_array(),
            exits: rises.signs(),
            seams,
        }
    }

    #[inline(always)]
    pub fn get(&self, n: usize) -> Line {
        let n = n % 8;
        Line {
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
    /// Traces the faces that show the eye their `side`, and returns the part of `area` that they
    /// may touch.
    #[inline(always)]
    pub fn trace<L: Lanes>(
        &mut self,
        instance: &Instance,
        Reached { index, frame, contact }: &Reached,
        cluster: &Cluster,
        Pass { side, is_head_on }: Pass,
        area: Footprint,
    ) -> Option<Footprint> {
        let shape = instance.shape;
        let eye = if side == Sides::Front { frame.eye } else { -frame.eye }.as_vec4();
        let edges = if is_head_on {
            &shape.borders[cluster.border.start as usize..cluster.border.end as usize]
        } else {
            self.silhouette.find::<L>(shape, cluster, eye, contact.buried)?
        };
        // Every contour runs counter-clockwise on the screen, so that neighbours' keys cancel.
        let is_reversed = frame.is_mirrored != (side == Sides::Back);

        self.lines.clear();
        self.clipper.clear();
        let mut extent = [L::splat(f32::MAX); 4];
        let (mut ends, mut seams) = ([[Vec4::ZERO; 8]; 2], [SILHOUETTE; 8]);
        for batch in edges.chunks(8) {
            for (n, edge) in (0..8).zip(batch) {
                let (from, to) =
                    if is_reversed { (edge.to, edge.from) } else { (edge.from, edge.to) };
                let (a, b) = (shape.positions[from as usize], shape.positions[to as usize]);
                (ends[0][n], ends[1][n]) = (a.extend(1.0), b.extend(1.0));
                let is_on_rim =
                    contact.touches() && shape.sides_at(a.into()) & shape.sides_at(b.into()) != 0;
                seams[n] = if edge.beyond == OPEN || is_on_rim {
                    edge_key(vertex_key(instance.transform, a), vertex_key(instance.transform, b))
                } else if is_head_on
                    || !cluster.faces.contains(&edge.beyond)
                        && shows(shape.planes[edge.beyond as usize], eye)
                {
                    edge_key(inner_key(*index, from), inner_key(*index, to))
                } else {
                    SILHOUETTE
                };
            }
            let ([x0, y0, fits0], [x1, y1, fits1]) =
                (project::<L>(frame, &ends[0]), project::<L>(frame, &ends[1]));
            let used = L::ramp(0).below(L::splat(batch.len() as i32 as f32));
            let misfits = used.without(fits0 & fits1).signs();
            if misfits != 0 {
                let at = [[x0.to_array(), y0.to_array()], [x1.to_array(), y1.to_array()]];
                for n in ones(misfits) {
                    let fitted = |end: usize, fits: u32| {
                        (
                            ends[end][n],
                            (fits >> n & 1 == 1).then(|| Vec2::new(at[end][0][n], at[end][1][n])),
                        )
                    };
                    self.clipper.add(
                        frame,
                        [fitted(0, fits0.signs()), fitted(1, fits1.signs())],
                        seams[n],
                    );
                }
            }
            self.lines.push(Lines::new([x0, y0, x1, y1], used & fits0 & fits1, seams, &mut extent));
        }
        for batch in self.clipper.pieces.chunks(8) {
            (0..8).zip(batch).for_each(|(n, piece)| (ends[0][n], seams[n]) = *piece);
            let used = L::ramp(0).below(L::splat(batch.len() as i32 as f32));
            self.lines.push(Lines::new(L::transpose(&ends[0]), used, seams, &mut extent));
        }

        // Adding one first makes the rounding go down, even just off the screen.
        let pixel = |at: f32| (at.clamp(-1.0, 4096.0) + 1.0) as i32 - 1;
        let area = area.within(Footprint {
            left: pixel(extent[0].least() - 2.0 * MARGIN),
            right: pixel(2.0 * MARGIN - extent[1].least()),
            top: pixel(extent[2].least() - 2.0 * MARGIN),
            bottom: pixel(2.0 * MARGIN - extent[3].least()),
            ..area
        });
        (!area.is_empty()).then_some(area)
    }
}

/// The x and y of eight vertices, and the mask of those that need no clipping.
#[inline(always)]
fn project<L: Lanes>(frame: &Frame, vertices: &[Vec4; 8]) -> [L; 3] {
    let ([x, y, z, _], origin) = (L::transpose(vertices), frame.lens.origin);
    let at = [x - L::splat(origin.x), y - L::splat(origin.y), z - L::splat(origin.z)];
    let [x_row, y_row, z_row, w_row] = frame.rows_from_origin;
    let w = L::dot(w_row, at);
    let scale = L::splat(1.0) / w;
    let (x, y) = (L::dot(x_row, at) * scale, L::dot(y_row, at) * scale);
    let half = frame.lens.size.as_vec2() / 2.0;
    let fits = L::dot(z_row, at).max(L::splat(0.0)).below(w)
        & (x - L::splat(half.x)).abs().below(L::splat(half.x + GUARD_BAND))
        & (y - L::splat(half.y)).abs().below(L::splat(half.y + GUARD_BAND));
    [x, y, fits]
}
