//! The rasterizer for any mesh.
//!
//! A pixel is wholly covered when a triangle holds its centre and no silhouette edge touches it;
//! its depth is the farthest of the triangles that touch it. Both facts involve neighbouring
//! triangles, so a mesh is gathered in scratch planes and merged into the buffer at the end.
//!
//! A mesh may lie behind itself. So that a far layer does not spoil a near one, the first pass
//! finds the nearest depth at each centre, and the second also keeps apart the triangles within
//! [`LAYER`] of it. Where none of those reaches out of that layer, they cover the pixel alone.

use std::ops::Range;

use bevy::math::{DMat4, DVec3, DVec4, I64Vec2, Vec4Swizzles};

use super::buffer::{Band, greater, lesser};
use super::clip::{Corner, clip, outside};
use super::mesh::Part;
use super::view::{Footprint, MARGIN};

/// Vertices snap to this many steps in a pixel.
const STEPS: i64 = 256;
/// From a pixel's centre to its side with the margin, in steps.
const REACH: i64 = STEPS / 2 + (MARGIN * STEPS as f32) as i64;
const LAYER: f32 = 0.94;
/// Twice the area, in square steps, below which a triangle's slopes are mostly rounding.
const TINY: i64 = STEPS * STEPS / 2;

/// Working memory that is kept between frames.
#[derive(Clone, Debug, Default)]
pub(super) struct Scratch {
    vertices: Vec<(DVec4, u8)>,
    facing: Vec<i8>,
    snapped: Vec<Snapped>,
    centre: Vec<f32>,
    front_layer: Vec<f32>,
    all_layers: Vec<f32>,
}

/// a x + b y + c for the centre of pixel (x, y); positive inside the triangle.
#[derive(Clone, Copy, Debug)]
struct Edge {
    a: i64,
    b: i64,
    c: i64,
    silhouette: bool,
}

#[derive(Clone, Debug)]
struct Snapped {
    edges: [Edge; 3],
    columns: Range<i64>,
    rows: Range<i64>,
    /// Depth at the centre of pixel (x, y) is the dot product with (x, y, 1).
    plane: DVec3,
    /// How far depth strays from that within a pixel.
    spread: f32,
    farthest: f32,
    nearest: f32,
}

impl Edge {
    /// How far the function strays from its value at the centre, within a pixel and its margin.
    fn spread(&self) -> i64 {
        (self.a.abs() + self.b.abs()) / STEPS * REACH
    }

    /// The top-left rule: a centre exactly on a shared edge goes to one triangle of the two.
    fn tie_break(&self) -> i64 {
        i64::from(!(self.a > 0 || (self.a == 0 && self.b > 0)))
    }

    /// The pixels of `span` on row `y` at which the function is `least` or more.
    #[inline]
    fn narrow(&self, span: Range<i64>, y: i64, least: i64) -> Range<i64> {
        let at_zero = self.b * y + self.c - least;
        match self.a.signum() {
            1 => span.start.max(-at_zero.div_euclid(self.a))..span.end,
            -1 => span.start..span.end.min(at_zero.div_euclid(-self.a) + 1),
            _ => span.start..if at_zero >= 0 { span.end } else { span.start },
        }
    }
}

impl Snapped {
    /// `None` if it touches nothing of `area`.
    fn new(mut corners: [Corner; 3], area: Footprint) -> Option<Self> {
        let snap = |(vertex, _): Corner| {
            (vertex.xy() * (STEPS as f64 / vertex.w) + 0.5).floor().as_i64vec2()
        };
        let mut points = corners.map(snap);
        let (min, max) =
            (points[0].min(points[1]).min(points[2]), points[0].max(points[1]).max(points[2]));
        let touched = |min: i64, max: i64, first: i32, last: i32| {
            let margin = REACH - STEPS / 2;
            (min - margin).div_euclid(STEPS).max(first.into())
                ..(max + margin).div_euclid(STEPS).min(last.into()) + 1
        };
        let columns = touched(min.x, max.x, area.left, area.right);
        let rows = touched(min.y, max.y, area.top, area.bottom);
        if columns.is_empty() || rows.is_empty() {
            return None;
        }

        let area = (points[1] - points[0]).perp_dot(points[2] - points[0]);
        if area < 0 {
            // Reversing the corners moves each silhouette flag to the other end of its edge.
            let [a, b, c] = corners;
            corners = [(a.0, c.1), (c.0, b.1), (b.0, a.1)];
            points.swap(1, 2);
        }
        let edges: [Edge; 3] = std::array::from_fn(|n| {
            let normal = (points[(n + 1) % 3] - points[n]).perp();
            let c = normal.dot(I64Vec2::splat(STEPS / 2) - points[n]);
            Edge { a: normal.x * STEPS, b: normal.y * STEPS, c, silhouette: corners[n].1 }
        });

        let depths = DVec3::from(corners.map(|(vertex, _)| vertex.z / vertex.w));
        let (farthest, nearest) = (depths.min_element() as f32, depths.max_element() as f32);
        let (plane, spread) = if area.abs() < TINY {
            (DVec3::Z * f64::from(farthest), nearest - farthest)
        } else {
            // An edge's function, over the area, is the weight of the vertex opposite.
            let weight =
                |n: usize| DVec3::new(edges[n].a as f64, edges[n].b as f64, edges[n].c as f64);
            let plane = (weight(1) * depths.x + weight(2) * depths.y + weight(0) * depths.z)
                / area.abs() as f64;
            (plane, (plane.x.abs() + plane.y.abs()) as f32 * (0.5 + MARGIN))
        };
        Some(Self { edges, columns, rows, plane, spread, farthest, nearest })
    }

    #[inline]
    fn span(&self, y: i64, least: impl Fn(&Edge) -> i64) -> Range<i64> {
        self.edges.iter().fold(self.columns.clone(), |span, edge| edge.narrow(span, y, least(edge)))
    }

    /// The depth at each centre from pixel `x` of row `y` on.
    #[inline]
    fn depths(&self, x: i64, y: i64) -> impl Fn(usize) -> f32 + use<> {
        let (first, slope) = (self.plane.dot(DVec3::new(x as f64, y as f64, 1.0)), self.plane.x);
        move |n| (first + slope * f64::from(n as i32)) as f32
    }
}

impl Scratch {
    #[inline(always)]
    pub fn draw(
        &mut self,
        band: &mut Band,
        part: &Part,
        screen_from_local: &DMat4,
        mut area: Footprint,
    ) {
        self.snap_front_triangles(part, screen_from_local, area);
        let hull = |a: Range<i64>, b: Range<i64>| a.start.min(b.start)..a.end.max(b.end);
        let extents = self.snapped.iter().map(|t| (t.columns.clone(), t.rows.clone()));
        let Some((columns, rows)) = extents.reduce(|a, b| (hull(a.0, b.0), hull(a.1, b.1))) else {
            return;
        };
        (area.left, area.right) = (columns.start as i32, columns.end as i32 - 1);
        (area.top, area.bottom) = (rows.start as i32, rows.end as i32 - 1);
        let width = (columns.end - columns.start) as usize;
        let place = |span: &Range<i64>, y: i64| {
            let start = (y - rows.start) as usize * width + (span.start - columns.start) as usize;
            start..start + (span.end - span.start) as usize
        };
        let Self { snapped, centre, front_layer, all_layers, .. } = self;
        for (plane, blank) in
            [(&mut *centre, 0.0), (&mut *front_layer, 1.0), (&mut *all_layers, 1.0)]
        {
            plane.clear();
            plane.resize(width * (rows.end - rows.start) as usize, blank);
        }

        for triangle in snapped.iter() {
            for y in triangle.rows.clone() {
                let span = triangle.span(y, Edge::tie_break);
                if !span.is_empty() {
                    let depth = triangle.depths(span.start, y);
                    for (n, nearest) in centre[place(&span, y)].iter_mut().enumerate() {
                        *nearest = greater(*nearest, lesser(depth(n), triangle.nearest));
                    }
                }
            }
        }

        for triangle in snapped.iter() {
            for y in triangle.rows.clone() {
                let touched = triangle.span(y, |edge| -edge.spread());
                if touched.is_empty() {
                    continue;
                }
                let silhouettes = triangle.edges.iter().filter(|edge| edge.silhouette);
                let inside = silhouettes
                    .fold(touched.clone(), |span, edge| edge.narrow(span, y, edge.spread() + 1));
                let inside = (inside.start - touched.start) as usize
                    ..(inside.end - touched.start).max(0) as usize;
                let (depth, at) = (triangle.depths(touched.start, y), place(&touched, y));
                let pixels = centre[at.clone()]
                    .iter()
                    .zip(&mut front_layer[at.clone()])
                    .zip(&mut all_layers[at]);
                for (n, ((centre, front), all)) in pixels.enumerate() {
                    let farthest = greater(depth(n) - triangle.spread, triangle.farthest);
                    let farthest = if inside.contains(&n) { farthest } else { 0.0 };
                    let in_front =
                        lesser(depth(n) + triangle.spread, triangle.nearest) >= centre * LAYER;
                    *front = lesser(*front, if in_front { farthest } else { 1.0 });
                    *all = lesser(*all, farthest);
                }
            }
        }

        for y in rows.clone() {
            let (at, start) =
                (place(&columns, y), band.pixel_index(columns.start as usize, y as usize));
            let layers =
                centre[at.clone()].iter().zip(&front_layer[at.clone()]).zip(&all_layers[at]);
            for (pixel, ((centre, front), all)) in band.pixels[start..].iter_mut().zip(layers) {
                let depth = if *front > centre * (LAYER * 1.0001) { front } else { all };
                // The last factor rounds away from the eye.
                *pixel = greater(*pixel, if *centre > 0.0 { depth * 0.99999 } else { 0.0 });
            }
        }
        band.refresh_tiles(area);
    }

    fn snap_front_triangles(&mut self, part: &Part, screen_from_local: &DMat4, area: Footprint) {
        let Self { vertices, facing, snapped, .. } = self;
        snapped.clear();
        if !screen_from_local.is_finite() {
            return;
        }
        let project =
            |position: &bevy::math::Vec3| *screen_from_local * position.as_dvec3().extend(1.0);
        vertices.clear();
        vertices.extend(part.positions.iter().map(project).map(|vertex| (vertex, outside(vertex))));

        // Facing comes from the exact vertices, so it holds behind the camera and for slivers.
        facing.clear();
        facing.extend(part.triangles.iter().map(|triangle| {
            let [a, b, c] = triangle.vertices.map(|index| vertices[index as usize].0.xyw());
            let volume = a.dot(b.cross(c));
            i8::from(volume < 0.0) - i8::from(volume > 0.0 && part.two_sided)
        }));

        for (triangle, &own) in
            part.triangles.iter().zip(facing.iter()).filter(|(_, own)| **own != 0)
        {
            let [a, b, c] = triangle.vertices.map(|index| vertices[index as usize].1);
            let corners: [Corner; 3] = std::array::from_fn(|n| {
                // The surface goes on past an edge only if a drawn triangle lies on its other side.
                let goes_on = triangle.neighbours[n].is_some_and(|neighbour| {
                    facing[neighbour.triangle as usize]
                        == if neighbour.same_winding { own } else { -own }
                });
                (vertices[triangle.vertices[n] as usize].0, !goes_on)
            });
            if a | b | c == 0 {
                snapped.extend(Snapped::new(corners, area));
            } else if a & b & c == 0
                && let Some(polygon) = clip(corners)
            {
                for n in 2..polygon.len() {
                    let first = (polygon[0].0, polygon[0].1 && n == 2);
                    let last = (polygon[n].0, polygon[n].1 && n == polygon.len() - 1);
                    snapped.extend(Snapped::new([first, polygon[n - 1], last], area));
                }
            }
        }
    }
}
