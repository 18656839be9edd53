//! Square rings of ground round the eye, each with quads twice as large as those of the last.
//!
//! Every vertex lies on a grid that is fixed in the world, so no ridge changes shape as the eye moves.

use std::ops::Range;
use std::sync::Arc;

use bevy::asset::RenderAssetUsages;
use bevy::camera::primitives::Aabb;
use bevy::math::{I64Vec2, i64vec2};
use bevy::mesh::{Indices, PrimitiveTopology, VertexAttributeValues};
use bevy::prelude::*;

use crate::fire::{COARSE_METRES, Cell};
use crate::frame::Frame;
use crate::view::materials::SOLID_VERTEX;
use crate::view::palette;
use crate::world::landscape::{Landscape, Layer, Sampler, cover_of_fuel};

const RINGS: u32 = 5;
/// From the middle of a ring to its edge.
const QUADS: i64 = 24;
const SIDE: usize = 2 * QUADS as usize + 1;
const FIRST_QUAD_METRES: i64 = (Sampler::HORIZON_METRES as i64 / QUADS) >> (RINGS - 1);
pub(super) const SNAP_METRES: i64 = 2 * FIRST_QUAD_METRES;
/// The chunks always cover this much round the middle.
const HOLE_METRES: i64 = 96;
/// A ring is culled in squares of this many quads.
const PATCH_QUADS: i64 = 12;

#[derive(Resource)]
pub(super) struct Horizon {
    pub landscape: Arc<Landscape>,
    /// The one whose burn it shows.
    pub frame: Arc<Frame>,
    pub centre: Cell,
    pub mesh: Handle<Mesh>,
    /// Each with its box, from the centre at height zero.
    pub patches: Vec<(Range<u32>, Aabb)>,
}

#[derive(Default)]
struct Builder {
    positions: Vec<Vec3>,
    normals: Vec<[i8; 4]>,
    colors: Vec<[u8; 4]>,
    indices: Vec<u16>,
    patches: Vec<(Range<u32>, Aabb)>,
}

/// In rows, from `first` up to but not including `end` on both axes.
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
        let mut hole = (origin, HOLE_METRES);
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
            builder.add_ring(&samples, (middle - origin, quad), (hole.0 - origin, hole.1));
            // The next overlaps this by one of its quads, since the two are of different layers.
            hole = (middle, (QUADS - 2) * quad);
        }
        let Builder { positions, normals, colors, indices, patches } = builder;
        let [position, normal, color, _] = SOLID_VERTEX;
        let mesh = Mesh::new(PrimitiveTopology::TriangleList, RenderAssetUsages::RENDER_WORLD)
            .with_inserted_attribute(position, positions)
            .with_inserted_attribute(normal, VertexAttributeValues::Snorm8x4(normals))
            .with_inserted_attribute(color, VertexAttributeValues::Unorm8x4(colors))
            .with_inserted_indices(Indices::U16(indices));
        Self {
            landscape: Arc::clone(landscape),
            frame: Arc::clone(frame),
            centre,
            mesh: meshes.add(mesh),
            patches,
        }
    }
}

impl Builder {
    /// The hole is a middle and half a side. All are in metres from the horizon's centre.
    fn add_ring(
        &mut self,
        samples: &[(f64, [u8; 4])],
        (middle, quad): (I64Vec2, i64),
        hole: (I64Vec2, i64),
    ) {
        let first = self.positions.len();
        let index = |at: I64Vec2| {
            let at =
                (at.clamp(I64Vec2::splat(-QUADS), I64Vec2::splat(QUADS)) + QUADS).as_usizevec2();
            at.y * SIDE + at.x
        };
        let height = |at: I64Vec2| samples[index(at)].0 as f32;
        let is_in_hole = |at: I64Vec2| (middle + at * quad - hole.0).abs().max_element() <= hole.1;
        for at in square(-QUADS, QUADS + 1) {
            let rise = Vec2::from(I64Vec2::AXES.map(|axis| height(at + axis) - height(at - axis)))
                / (2 * quad) as f32;
            // Both its edges are turned down, so that it cuts through its neighbours and leaves no gap.
            let is_edge = at.abs().max_element() == QUADS || is_in_hole(at);
            let sink = if is_edge { quad as f32 * 0.25 } else { 0.0 };
            self.positions.push((middle + at * quad).as_vec2().extend(height(at) - sink).xzy());
            self.normals.push(
                (vec4(-rise.x, 1.0, -rise.y, 0.0).normalize() * 127.0)
                    .to_array()
                    .map(|part| part as i8),
            );
            self.colors.push(samples[index(at)].1);
        }
        for patch in square(-QUADS / PATCH_QUADS, QUADS / PATCH_QUADS) {
            let start = self.indices.len();
            for at in square(0, PATCH_QUADS)
                .map(|at| patch * PATCH_QUADS + at)
                .filter(|at| !is_in_hole(*at) || !is_in_hole(at + 1))
            {
                let corners = [(1, 0), (0, 0), (0, 1), (1, 0), (0, 1), (1, 1)];
                self.indices
                    .extend(corners.map(|(x, z)| (first + index(at + i64vec2(x, z))) as u16));
            }
            let bounds = Aabb::enclosing(
                self.indices[start..].iter().map(|n| self.positions[usize::from(*n)]),
            );
            self.patches
                .extend(bounds.map(|bounds| (start as u32..self.indices.len() as u32, bounds)));
        }
    }
}
