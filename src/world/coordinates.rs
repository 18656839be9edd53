//! Converting between positions, cells and chunks, and listing the chunks in an area.
//!
//! A cell is one square metre of the fire's grid, and a chunk is 32 by 32 cells. The "corner" of
//! either is its north-west one, where x and z are least.

use bevy::math::{DVec2, I64Vec3, Vec2, Vec3, Vec3Swizzles, ivec2, vec2};

use super::map::cell_at;
use super::thing::Thing;
use crate::files::text;
use crate::fire::{Cell, TILE_SIDE};
use crate::position::WorldPosition;

/// Identifies a chunk by its column and row. A chunk covers exactly one tile of the fire.
pub type ChunkKey = crate::fire::TileKey;

/// The side of a chunk.
pub const CHUNK_METRES: f32 = TILE_SIDE as f32;
/// How far from the world's origin the player may go, on each axis. It leaves room to walk and
/// burn within the range of a position.
pub const WORLD_METRES: i64 = 8_000_000_000_000;
/// How many chunks are drawn on each side of the camera, and so are stored in a session.
pub const SIGHT_CHUNKS: i64 = 8;

/// Parses an x or z coordinate, which must lie within the world.
pub fn parse_metres(word: &str) -> Result<f64, String> {
    text::number(word, -WORLD_METRES as f64, WORLD_METRES as f64)
}

pub fn chunk_at(position: WorldPosition) -> ChunkKey {
    ChunkKey::locate(Cell::containing(position)).0
}

/// The chunk that holds a point given in metres east and south.
pub(super) fn chunk_under(at: DVec2) -> ChunkKey {
    ChunkKey::locate(cell_at(at)).0
}

/// The corner of a cell, at height zero.
pub fn ground_position(cell: Cell) -> WorldPosition {
    let steps_per_metre = I64Vec3::splat(1 << WorldPosition::FRACTION_BITS);
    WorldPosition::from_bits(I64Vec3::new(cell.x, 0, cell.z).saturating_mul(steps_per_metre))
}

/// The middle of a cell, at height zero.
pub fn cell_middle(cell: Cell) -> WorldPosition {
    ground_position(cell) + Vec3::new(0.5, 0.0, 0.5)
}

/// The corner of a chunk, at height zero.
pub fn corner(key: ChunkKey) -> WorldPosition {
    ground_position(key.cell(0))
}

/// The centre of a thing that is given relative to the chunk `key`, at height zero.
pub fn position_of(key: ChunkKey, thing: &Thing) -> WorldPosition {
    corner(key) + thing.centre().extend(0.0).xzy()
}

/// Each chunk within `margin` metres of a thing's bounding box, and the thing relative to it.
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
        (ChunkKey { x: key.x + i64::from(by.x), z: key.z + i64::from(by.y) }, thing.relative_to(by))
    })
}

/// The Chebyshev distance in chunks, which is the greater of those along x and along z.
pub fn chunks_apart(a: ChunkKey, b: ChunkKey) -> i64 {
    (a.x - b.x).abs().max((a.z - b.z).abs())
}

/// The corner of a cell in metres from that of its chunk, given the cell's index in the chunk.
pub fn cell_corner(cell: usize) -> Vec2 {
    vec2((cell % TILE_SIDE) as f32, (cell / TILE_SIDE) as f32)
}

/// The square of chunks that reaches `radius` chunks to each side of `centre`.
pub fn chunks_around(centre: ChunkKey, radius: i64) -> impl Iterator<Item = ChunkKey> {
    (-radius..=radius).flat_map(move |x| {
        (-radius..=radius).map(move |z| ChunkKey { x: centre.x + x, z: centre.z + z })
    })
}
