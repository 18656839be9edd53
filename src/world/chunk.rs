use bevy::math::{I64Vec3, Vec2, Vec2Swizzles, Vec3, Vec3Swizzles, ivec2, vec2};
use serde::{Deserialize, Serialize};

use super::thing::Thing;
use crate::fire::{Cell, TILE_CELLS, TILE_SIDE};
use crate::position::WorldPosition;

/// A chunk covers one tile of the fire.
pub type ChunkKey = crate::fire::TileKey;

pub const CHUNK_METRES: f32 = TILE_SIDE as f32;
/// The quads along one side of a chunk's ground.
pub const QUADS: usize = 16;
pub const QUAD_METRES: f32 = CHUNK_METRES / QUADS as f32;
pub(super) const HEIGHT_STEPS_PER_METRE: f32 = 64.0;

pub fn chunk_at(position: WorldPosition) -> ChunkKey {
    ChunkKey::locate(Cell::containing(position)).0
}

/// The least corner of a cell, at height zero.
pub fn ground_position(cell: Cell) -> WorldPosition {
    let steps_per_metre = I64Vec3::splat(1 << WorldPosition::FRACTION_BITS);
    WorldPosition::from_bits(I64Vec3::new(cell.x, 0, cell.z).saturating_mul(steps_per_metre))
}

/// The middle of a cell, at height zero.
pub fn cell_middle(cell: Cell) -> WorldPosition {
    ground_position(cell) + Vec3::new(0.5, 0.0, 0.5)
}

/// The least corner of a chunk, at height zero.
pub fn corner(key: ChunkKey) -> WorldPosition {
    ground_position(key.cell(0))
}

/// A thing's centre at height zero. It is the same whichever chunk the thing is counted from.
pub fn position_of(key: ChunkKey, thing: &Thing) -> WorldPosition {
    corner(key) + thing.centre().extend(0.0).xzy()
}

/// Each chunk within `margin` metres of a thing's box, and the thing as counted from it.
pub fn chunks_reached(
    key: ChunkKey,
    thing: Thing,
    margin: f32,
) -> impl Iterator<Item = (ChunkKey, Thing)> {
    let reach = thing.reach(thing.metres().xz() / 2.0) + margin;
    let [first, last] =
        [-reach, reach].map(|by| ((thing.centre() + by) / CHUNK_METRES).floor().as_ivec2());
    let all = (first.x..=last.x).flat_map(move |x| (first.y..=last.y).map(move |z| ivec2(x, z)));
    all.map(move |by| {
        (ChunkKey { x: key.x + i64::from(by.x), z: key.z + i64::from(by.y) }, thing.seen_from(by))
    })
}

/// The cell whose least corner is a vertex of a chunk's ground.
pub(super) fn vertex_cell(key: ChunkKey, x: usize, z: usize) -> Cell {
    key.cell(0).offset(x as i64 * QUAD_METRES as i64, z as i64 * QUAD_METRES as i64)
}

pub(super) fn sample_heights(
    key: ChunkKey,
    mut metres: impl FnMut(Cell) -> f64,
) -> [[i32; QUADS + 1]; QUADS + 1] {
    let steps = |metres: f64| (metres * f64::from(HEIGHT_STEPS_PER_METRE)).round() as i32;
    std::array::from_fn(|z| std::array::from_fn(|x| steps(metres(vertex_cell(key, x, z)))))
}

/// The radius of the smallest square of chunks round one that holds the other.
pub fn chunks_apart(a: ChunkKey, b: ChunkKey) -> i64 {
    (a.x - b.x).abs().max((a.z - b.z).abs())
}

/// The metres from a chunk's corner to that of a cell, by its index in the fire's tile.
pub fn cell_corner(cell: usize) -> Vec2 {
    vec2((cell % TILE_SIDE) as f32, (cell / TILE_SIDE) as f32)
}

/// The square of chunks that reaches `radius` from `centre`.
pub fn chunks_around(centre: ChunkKey, radius: i64) -> impl Iterator<Item = ChunkKey> {
    (-radius..=radius).flat_map(move |x| {
        (-radius..=radius).map(move |z| ChunkKey { x: centre.x + x, z: centre.z + z })
    })
}

/// Sessions store these by number, so new kinds go at the end.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Cover {
    Grass,
    Scrub,
    Forest,
    Rock,
    Water,
    Road,
    Cobbles,
    Wheat,
    /// The inside of a block of houses.
    Yard,
}

impl Cover {
    pub const ALL: [Self; 9] = {
        use Cover::*;
        [Grass, Scrub, Forest, Rock, Water, Road, Cobbles, Wheat, Yard]
    };
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Chunk {
    /// In 64ths of a metre, in rows of rising x. Those on a border are shared with the neighbour.
    pub heights: [[i32; QUADS + 1]; QUADS + 1],
    pub cover: [[Cover; QUADS]; QUADS],
    /// Those whose centres are on it.
    pub things: Vec<Thing>,
    /// Those of other chunks that reach onto it, or near it.
    pub guests: Vec<Thing>,
}

impl Chunk {
    /// No ground is further up or down, in the steps of `heights`.
    pub const MAX_HEIGHT: i32 = Self::MAX_HEIGHT_METRES * HEIGHT_STEPS_PER_METRE as i32;
    pub const MAX_HEIGHT_METRES: i32 = 16_000;
    /// Guests count too.
    pub const MAX_THINGS: usize = 1024;

    pub fn vertex_height(&self, x: usize, z: usize) -> f32 {
        self.heights[z][x] as f32 / HEIGHT_STEPS_PER_METRE
    }

    /// The ground's height at metres from the corner.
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

    /// Where a thing meets the ground, from the corner.
    pub fn foot(&self, thing: &Thing) -> Vec3 {
        thing.centre().extend(self.height(thing.centre()) + thing.lift_metres()).xzy()
    }

    /// The cover of a cell, by its index in the fire's tile.
    pub fn cover_of(&self, cell: usize) -> Cover {
        self.cover[cell / TILE_SIDE * QUADS / TILE_SIDE][cell % TILE_SIDE * QUADS / TILE_SIDE]
    }

    /// Its own things, and then its guests.
    pub fn things_and_guests(&self) -> impl Iterator<Item = &Thing> {
        self.things.iter().chain(&self.guests)
    }

    /// Whether a person could not stand in a cell, or could never leave it.
    pub fn is_blocked(&self, cell: usize) -> bool {
        self.cover_of(cell) == Cover::Yard
            || self.things_and_guests().any(|thing| thing.blocks(cell_corner(cell) + 0.5))
    }

    /// The same for all its cells at once.
    pub fn blocked(&self) -> [bool; TILE_CELLS] {
        let mut blocked = std::array::from_fn(|cell| self.cover_of(cell) == Cover::Yard);
        for thing in self.things_and_guests() {
            for cell in thing.crowding().into_iter().flat_map(|half| thing.cells_near(half, true)) {
                blocked[cell.y as usize * TILE_SIDE + cell.x as usize] |=
                    thing.blocks(cell.as_vec2() + 0.5);
            }
        }
        blocked
    }
}
