//! The tests' reference for visibility, which casts rays against every triangle in `f64`.

use bevy::math::{DMat4, DVec2, DVec3, DVec4, Vec4Swizzles};

/// Triangles are listed in this many cells each way.
const CELLS: usize = 64;
/// A grazing ray passes an edge by this share of half the screen.
const GRAZE: f64 = 1e-7;

/// In the world, counter-clockwise from the front, and whether it also blocks from behind.
pub type Triangle = ([DVec3; 3], bool);

pub struct Rays {
    /// The corners in clip space of the triangles that block.
    triangles: Vec<[DVec4; 3]>,
    cells: Vec<Vec<usize>>,
}

fn cell(at: f64) -> usize {
    (((at + 1.0) / 2.0 * CELLS as f64) as usize).min(CELLS - 1)
}

impl Rays {
    pub fn new(clip_from_world: DMat4, triangles: &[Triangle]) -> Self {
        let mut rays = Self { triangles: Vec::new(), cells: vec![Vec::new(); CELLS * CELLS] };
        for (corners, two_sided) in triangles {
            let [a, b, c] = corners.map(|corner| clip_from_world * corner.extend(1.0));
            let is_front = a.xyw().dot(b.xyw().cross(c.xyw())) > 0.0;
            if !(is_front || *two_sided) || a.w.max(b.w).max(c.w) <= 0.0 {
                continue;
            }
            let [p, q, r] = [a, b, c].map(|corner| corner.xy() / corner.w);
            let (min, max) = match a.w.min(b.w).min(c.w) > 0.0 {
                true => (p.min(q).min(r) - GRAZE, p.max(q).max(r) + GRAZE),
                false => (DVec2::NEG_ONE, DVec2::ONE),
            };
            for y in cell(min.y)..=cell(max.y) {
                for x in cell(min.x)..=cell(max.x) {
                    rays.cells[y * CELLS + x].push(rays.triangles.len());
                }
            }
            rays.triangles.push(if is_front { [a, b, c] } else { [a, c, b] });
        }
        rays
    }

    /// Of the first thing past the near plane, at a point of the screen from -1 to 1. Zero if none.
    pub fn depth_at(&self, at: DVec2) -> f64 {
        let hit = |index: &usize| {
            let [a, b, c] = self.triangles[*index];
            let [p, q, r] = [a, b, c].map(|corner| corner.xy() - at * corner.w);
            let shares = DVec3::new(q.perp_dot(r), r.perp_dot(p), p.perp_dot(q));
            let point = a * shares.x + b * shares.y + c * shares.z;
            (shares.min_element() >= 0.0 && point.z <= point.w).then(|| point.z / point.w)
        };
        self.cells[cell(at.y) * CELLS + cell(at.x)].iter().filter_map(hit).fold(0.0, f64::max)
    }

    /// Points just outside each edge, which find a gap that no grid of rays would.
    pub fn grazing(&self) -> impl Iterator<Item = DVec2> {
        let edges = self.triangles.iter().flat_map(|&[a, b, c]| [(a, b), (b, c), (c, a)]);
        edges.flat_map(|(from, to)| {
            let outward = -from.xyw().cross(to.xyw()).truncate().normalize_or_zero();
            let points = [0.02, 0.5, 0.98].map(|share| from.lerp(to, share));
            (points.into_iter().filter(|point| point.w > 0.0))
                .map(move |point| point.xy() / point.w + outward * GRAZE)
                .filter(|at| at.abs().max_element() < 1.0)
        })
    }
}
