//! A chunk, which is the unit in which the world is made, streamed and stored: a heightmap of 16 by
//! 16 quads, the cover of each quad, and the things that stand there.

use bevy::math::{Vec2, Vec2Swizzles, Vec3, Vec3Swizzles, vec2};

use super::coordinates::{CHUNK_METRES, ChunkKey, cell_corner};
use super::cover::Cover;
use super::thing::Thing;
use crate::fire::{Cell, TILE_CELLS, TILE_SIDE};

/// The number of quads along one side of a chunk's heightmap.
pub const QUADS: usize = 16;
pub const QUAD_METRES: f32 = CHUNK_METRES / QUADS as f32;
/// Heights are stored as integers in this unit, so that a session holds them exactly.
pub(super) const HEIGHT_STEPS_PER_METRE: f32 = 64.0;

/// The height of each vertex of a chunk, indexed by z and then x.
pub(super) type Heightmap = [[i32; QUADS + 1]; QUADS + 1];
/// The cover of each quad of a chunk, indexed by z and then x.
pub(super) type CoverMap = [[Cover; QUADS]; QUADS];

/// The cell whose corner is at a vertex of a chunk's heightmap.
fn vertex_cell(key: ChunkKey, x: usize, z: usize) -> Cell {
    key.cell(0).offset(x as i64 * QUAD_METRES as i64, z as i64 * QUAD_METRES as i64)
}

/// The cell whose corner is at the centre of a quad.
pub(super) fn quad_cell(key: ChunkKey, x: usize, z: usize) -> Cell {
    vertex_cell(key, x, z).offset(1, 1)
}

/// Makes a chunk's heightmap from a function that gives the height at the corner of a cell.
pub(super) fn sample_heights(key: ChunkKey, mut metres: impl FnMut(Cell) -> f64) -> Heightmap {
    let steps = |metres: f64| (metres * f64::from(HEIGHT_STEPS_PER_METRE)).round() as i32;
    std::array::from_fn(|z| std::array::from_fn(|x| steps(metres(vertex_cell(key, x, z)))))
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Chunk {
    /// In 64ths of a metre. The vertices on a border are shared with the neighbouring chunk.
    pub heights: Heightmap,
    pub cover: CoverMap,
    /// The things that this chunk owns, which are those whose centres are on it.
    pub things: Vec<Thing>,
    /// The things that other chunks own, and that overlap this one or come near it.
    pub overlapping: Vec<Thing>,
}

impl Chunk {
    /// No ground is further above or below zero than this, in the unit of `heights`.
    pub const MAX_HEIGHT: i32 = Self::MAX_HEIGHT_METRES * HEIGHT_STEPS_PER_METRE as i32;
    pub const MAX_HEIGHT_METRES: i32 = 16_000;
    /// The most things that a chunk may list, whether it owns them or not.
    pub const MAX_THINGS: usize = 1024;

    /// A chunk with nothing on it. `cover` is called with the x and z of each quad.
    pub(super) fn bare(heights: Heightmap, mut cover: impl FnMut(usize, usize) -> Cover) -> Self {
        let cover = std::array::from_fn(|z| std::array::from_fn(|x| cover(x, z)));
        Self { heights, cover, things: Vec::new(), overlapping: Vec::new() }
    }

    /// In metres.
    pub fn vertex_height(&self, x: usize, z: usize) -> f32 {
        self.heights[z][x] as f32 / HEIGHT_STEPS_PER_METRE
    }

    /// The height of the ground at a point that is given in metres from the chunk's corner.
    pub fn height(&self, at: Vec2) -> f32 {
        self.coarse_height(at, 1)
    }

    /// The height of the ground as drawn with only every `stride`th vertex.
    ///
    /// Each quad is cut from its +x corner to its +z corner, as Rapier's height fields are.
    pub fn coarse_height(&self, at: Vec2, stride: usize) -> f32 {
        let at = at / (QUAD_METRES * stride as f32);
        let quad = at.floor().clamp(Vec2::ZERO, Vec2::splat((QUADS / stride - 1) as f32));
        let height = |x: usize, z: usize| {
            self.vertex_height((quad.x as usize + x) * stride, (quad.y as usize + z) * stride)
        };
        let within = at - quad;
        let (base, weights) = if within.x + within.y <= 1.0 {
            (height(0, 0), within)
        } else {
            (height(1, 1), 1.0 - within.yx())
        };
        base + (vec2(height(1, 0), height(0, 1)) - base).dot(weights)
    }

    /// The centre of a thing's base, in metres from the chunk's corner.
    pub fn foot(&self, thing: &Thing) -> Vec3 {
        thing.centre().extend(self.height(thing.centre()) + thing.lift_metres()).xzy()
    }

    /// The cover of a cell, given its index in the chunk.
    pub fn cover_of(&self, cell: usize) -> Cover {
        self.cover[cell / TILE_SIDE * QUADS / TILE_SIDE][cell % TILE_SIDE * QUADS / TILE_SIDE]
    }

    /// The things that the chunk owns, and then those that overlap it.
    pub fn all_things(&self) -> impl Iterator<Item = &Thing> {
        self.things.iter().chain(&self.overlapping)
    }

    /// Whether a person could not stand in a cell, or could never leave it.
    pub fn is_blocked(&self, cell: usize) -> bool {
        self.cover_of(cell) == Cover::Yard
            || self.all_things().any(|thing| thing.blocks(cell_corner(cell) + 0.5))
    }

    /// [`is_blocked`](Self::is_blocked) for every cell, which is faster than asking for each.
    pub fn blocked(&self) -> [bool; TILE_CELLS] {
        let mut blocked = std::array::from_fn(|cell| self.cover_of(cell) == Cover::Yard);
        for thing in self.all_things() {
            let Some(half) = thing.blocked_half_size() else { continue };
            for cell in thing.cells_near(half, true) {
                blocked[cell.y as usize * TILE_SIDE + cell.x as usize] |=
                    thing.blocks(cell.as_vec2() + 0.5);
            }
        }
        blocked
    }
}
