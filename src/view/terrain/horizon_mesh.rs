//! The mesh of the horizon, as a geometry clipmap: square rings of ground around the camera, each with
//! quads twice as large as those of the last.
//!
//! Every vertex lies on a grid that is fixed in the world, so no ridge changes shape as the eye moves.
//! A vertex's colour shows burnt land, and its alpha how much of the ground round it is alight.

use std::ops::Range;
use std::sync::Arc;

use bevy::camera::primitives::Aabb;
use bevy::math::{I64Vec2, i64vec2};
use bevy::mesh::Indices;
use bevy::prelude::*;

use crate::fire::{COARSE_METRES, Cell};
use crate::frame::Frame;
use crate::render::{Vertices, pack_normal};
use crate::view::scene::palette;
use crate::world::landscape::{Landscape, Layer, Sampler, cover_of_fuel};

const RINGS: u32 = 5;
/// The number of quads from the middle of a ring to its edge.
const QUADS: i64 = 24;
const SIDE: usize = 2 * QUADS as usize + 1;
const FIRST_QUAD_METRES: i64 = (Sampler::HORIZON_METRES as i64 / QUADS) >> (RINGS - 1);
pub const SNAP_METRES: i64 = 2 * FIRST_QUAD_METRES;
/// The chunks always cover this much round the middle.
const HOLE_METRES: i64 = 96;
/// A ring is culled in squares of this many quads.
const PATCH_QUADS: i64 = 12;

#[derive(Resource)]
pub struct Horizon {
    pub landscape: Arc<Landscape>,
    /// The frame whose burn it shows.
    pub frame: Arc<Frame>,
    pub centre: Cell,
    pub mesh: Handle<Mesh>,
    /// The ranges of indices that are culled separately. Their boxes are from the centre, at height zero.
    pub patches: Vec<(Range<u32>, Aabb)>,
}

#[derive(Default)]
struct Builder {
    vertices: Vertices,
    indices: Vec<u16>,
    patches: Vec<(Range<u32>, Aabb)>,
}

/// A square of ground, in metres from the horizon's centre.
#[derive(Clone, Copy)]
struct Square {
    middle: I64Vec2,
    half_side: i64,
}

/// The points of a square grid in rows, from `first` up to but not including `end` on both axes.
fn square(first: i64, end: i64) -> impl Iterator<Item = I64Vec2> {
    (first..end).flat_map(move |z| (first..end).map(move |x| i64vec2(x, z)))
}

impl Horizon {
    pub fn new(
        landscape: &Arc<Landscape>,
        frame: &Arc<Frame>,
        centre: Cell,
        meshes: &mut Assets<Mesh>,
    ) -> Self {
        let (mut builder, origin) = (Builder::default(), i64vec2(centre.x, centre.z));
        let front: Vec<I64Vec2> =
            frame.arrivals.front().map(|cell| i64vec2(cell.x, cell.z)).collect();
        let mut hole = Square { middle: I64Vec2::ZERO, half_side: HOLE_METRES };
        for quad in (0..RINGS).map(|ring| FIRST_QUAD_METRES << ring) {
            let middle = (origin + quad).div_euclid(I64Vec2::splat(2 * quad)) * 2 * quad;
            // A session holds the fine layer only near where it was played.
            let layer = if quad == FIRST_QUAD_METRES { Layer::Fine } else { Layer::Coarse };
            let mut sampler = Sampler::new(landscape, 0);
            let sample = |at: I64Vec2| {
                let (height, fuel) = sampler.bilinear_sample(layer, at.as_dvec2());
                let has_burnt = frame.arrivals.at(Cell::new(at.x, at.y)).is_some();
                let [r, g, b] =
                    palette::far_burn(palette::far_ground(cover_of_fuel(fuel)), has_burnt);
                (height, [r, g, b, 0])
            };
            let mut samples: Vec<_> =
                square(-QUADS, QUADS + 1).map(|at| middle + at * quad).map(sample).collect();
            // The last channel is how much of the ground round a vertex is alight.
            let nearest =
                front.iter().map(|at| (at - middle + quad / 2).div_euclid(I64Vec2::splat(quad)));
            for at in nearest.filter(|at| at.abs().max_element() <= QUADS) {
                let [.., glow] =
                    &mut samples[(at.y + QUADS) as usize * SIDE + (at.x + QUADS) as usize].1;
                *glow =
                    glow.saturating_add((255 * COARSE_METRES.pow(2) / quad.pow(2)).max(1) as u8);
            }
            builder.add_ring(&samples, middle - origin, quad, hole);
            // The next overlaps this by one of its quads, since the two are of different layers.
            hole = Square { middle: middle - origin, half_side: (QUADS - 2) * quad };
        }
        let Builder { vertices, indices, patches } = builder;
        let mesh = meshes.add(vertices.into_mesh(Indices::U16(indices)));
        Self { landscape: Arc::clone(landscape), frame: Arc::clone(frame), centre, mesh, patches }
    }
}

impl Builder {
    /// `samples` are the height and colour of each vertex, `quad` is the side of a quad in metres, and
    /// `hole` is what the rings inside this one already cover.
    fn add_ring(&mut self, samples: &[(f64, [u8; 4])], middle: I64Vec2, quad: i64, hole: Square) {
        let Vertices { positions, normals, colors, .. } = &mut self.vertices;
        let first = positions.len();
        let index = |at: I64Vec2| {
            let at =
                (at.clamp(I64Vec2::splat(-QUADS), I64Vec2::splat(QUADS)) + QUADS).as_usizevec2();
            at.y * SIDE + at.x
        };
        let height = |at: I64Vec2| samples[index(at)].0 as f32;
        let is_in_hole =
            |at: I64Vec2| (middle + at * quad - hole.middle).abs().max_element() <= hole.half_side;
        for at in square(-QUADS, QUADS + 1) {
            let rise = Vec2::from(I64Vec2::AXES.map(|axis| height(at + axis) - height(at - axis)))
                / (2 * quad) as f32;
            // Both its edges are turned down, so that it cuts through its neighbours and leaves no gap.
            let is_edge = at.abs().max_element() == QUADS || is_in_hole(at);
            let sink = if is_edge { quad as f32 * 0.25 } else { 0.0 };
            positions.push((middle + at * quad).as_vec2().extend(height(at) - sink).xzy());
            normals.push(pack_normal(vec4(-rise.x, 1.0, -rise.y, 0.0).normalize().xyz()));
            colors.push(samples[index(at)].1);
        }
        for patch in square(-QUADS / PATCH_QUADS, QUADS / PATCH_QUADS) {
            let start = self.indices.len();
            let quads = square(0, PATCH_QUADS).map(|at| patch * PATCH_QUADS + at);
            for at in quads.filter(|at| !is_in_hole(*at) || !is_in_hole(at + 1)) {
                let corners = [(1, 0), (0, 0), (0, 1), (1, 0), (0, 1), (1, 1)];
                self.indices
                    .extend(corners.map(|(x, z)| (first + index(at + i64vec2(x, z))) as u16));
            }
            let corners = self.indices[start..].iter().map(|n| positions[usize::from(*n)]);
            let range = start as u32..self.indices.len() as u32;
            self.patches.extend(Aabb::enclosing(corners).map(|bounds| (range, bounds)));
        }
    }
}
