//! The mesh of a far tile: a grid of ground at three levels of detail, and a billboard for each plant.

use std::ops::Range;

use bevy::mesh::Indices;
use bevy::prelude::*;

use crate::render::{Rgb, Vertices, pack_normal};
use crate::view::scenery::Species;
use crate::world::map::{bilinear, cells, grid_index};

/// The quads along a tile's side.
pub const QUADS: u32 = 32;
/// At each level of detail, from the finest, every this many vertices is used.
pub const STRIDES: [u32; 3] = [1, 2, 4];
/// A billboard's corners are stored in steps of this. It is `STEP_METRES` in `horizon.wgsl`.
const STEP_METRES: f32 = 0.25;
pub const MAX_PLANTS: usize = 2400;

/// The heights of a tile's vertices, and of one more all round, from which the normals on its border come.
pub struct Heights {
    pub quad_metres: f32,
    values: Vec<f32>,
}

impl Heights {
    const SIZE: UVec2 = UVec2::splat(QUADS + 3);

    /// `height` is called with each vertex's metres from the tile's corner.
    pub fn new(quad_metres: i32, mut height: impl FnMut(IVec2) -> f32) -> Self {
        let values =
            cells(Self::SIZE).map(|at| height((at.as_ivec2() - 1) * quad_metres)).collect();
        Self { quad_metres: quad_metres as f32, values }
    }

    fn vertex(&self, at: IVec2) -> f32 {
        self.values[grid_index((at + 1).as_uvec2(), Self::SIZE)]
    }

    /// The height at these metres from the corner.
    pub fn at(&self, metres: Vec2) -> f32 {
        let at = (metres / self.quad_metres).clamp(Vec2::ZERO, Vec2::splat(QUADS as f32));
        let height = |corner: UVec2| self.vertex((at.as_uvec2() + corner).as_ivec2()).into();
        bilinear(at.fract().as_dvec2(), height) as f32
    }

    /// The rise for each metre east and south, at a vertex.
    pub fn slope(&self, at: IVec2) -> Vec2 {
        let rises = IVec2::AXES.map(|axis| self.vertex(at + axis) - self.vertex(at - axis));
        Vec2::from(rises) / (2.0 * self.quad_metres)
    }

    /// The lowest and the highest.
    pub fn range(&self) -> [f32; 2] {
        self.values.iter().fold([f32::MAX, f32::MIN], |[low, high], y| [low.min(*y), high.max(*y)])
    }
}

pub struct FarPlant {
    pub species: Species,
    /// From the tile's corner.
    pub foot: Vec3,
    /// Its width and height.
    pub size: Vec2,
    pub color: Rgb,
}

/// The parts of a tile's index buffer.
pub struct MeshParts {
    /// For each of [`STRIDES`].
    pub ground: [Range<u32>; 3],
    pub plants: Range<u32>,
}

pub fn build(heights: &Heights, plants: &[FarPlant]) -> (Mesh, MeshParts) {
    let (mut vertices, mut indices) = (Vertices::default(), Vec::new());
    let mut add = |position: Vec3, normal: [i8; 4], [r, g, b]: Rgb| {
        vertices.positions.push(position);
        vertices.normals.push(normal);
        vertices.colors.push([r, g, b, 0]);
        vertices.positions.len() as u16 - 1
    };
    // A skirt hangs from the border, to hide the cracks beside a tile of another level.
    let side = UVec2::splat(QUADS + 1);
    let mut ground_vertex = |at: UVec2, drop: f32| {
        let place =
            (at.as_vec2() * heights.quad_metres).extend(heights.vertex(at.as_ivec2()) - drop);
        let normal = (-heights.slope(at.as_ivec2())).extend(1.0).xzy().normalize();
        add(place.xzy(), pack_normal(normal), [0; 3])
    };
    let top: Vec<u16> = cells(side).map(|at| ground_vertex(at, 0.0)).collect();
    let border = |n: u32| match (n / QUADS % 4, n % QUADS) {
        (0, along) => uvec2(along, 0),
        (1, along) => uvec2(QUADS, along),
        (2, along) => uvec2(QUADS - along, QUADS),
        (_, along) => uvec2(0, QUADS - along),
    };
    let hem: Vec<u16> =
        (0..4 * QUADS).map(|n| ground_vertex(border(n), 2.0 * heights.quad_metres)).collect();
    let ground = STRIDES.map(|stride| {
        let first = indices.len() as u32;
        for quad in cells(UVec2::splat(QUADS / stride)) {
            let corners = [(1, 0), (0, 0), (0, 1), (1, 0), (0, 1), (1, 1)];
            indices
                .extend(corners.map(|(x, z)| top[grid_index((quad + uvec2(x, z)) * stride, side)]));
        }
        for n in (0..4 * QUADS).step_by(stride as usize) {
            let [a, b] = [n, n + stride].map(|n| top[grid_index(border(n), side)]);
            let [under_a, under_b] = [n, n + stride].map(|n| hem[n as usize % hem.len()]);
            indices.extend([a, b, under_b, a, under_b, under_a]);
        }
        first..indices.len() as u32
    });

    let first = indices.len() as u32;
    for FarPlant { species, foot, size, color } in plants {
        let outline: &[(f32, f32)] = match species {
            Species::Pine => &[(-0.5, 0.08), (0.5, 0.08), (0.0, 1.0)],
            Species::Oak => &[(0.0, 0.15), (0.5, 0.45), (0.28, 0.95), (-0.25, 1.0), (-0.5, 0.5)],
            Species::Bush | Species::Boulder => {
                &[(-0.5, 0.0), (0.5, 0.0), (0.25, 1.0), (-0.3, 0.9)]
            }
        };
        // In place of a normal: the way to the corner, the side that it is on, and whether it burns.
        let corner = |(x, y): &(f32, f32)| {
            let [aside, up] =
                (vec2(*x, *y) * size / STEP_METRES).to_array().map(|n| n.round() as i8);
            add(
                *foot,
                [aside, up, (x * 254.0) as i8, 127 * i8::from(*species != Species::Boulder)],
                *color,
            )
        };
        let corners: Vec<u16> = outline.iter().map(corner).collect();
        indices.extend(corners[1..].array_windows().flat_map(|[b, c]| [corners[0], *b, *c]));
    }
    let plants = first..indices.len() as u32;
    (vertices.into_mesh(Indices::U16(indices)), MeshParts { ground, plants })
}
