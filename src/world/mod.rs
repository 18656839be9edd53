//! What stands where: a pure function of seed and place.
//!
//! Places here, and throughout the simulation, are counted from the world's own origin. Only the
//! view adds `--origin` to them.

mod atlas;
mod chunk;
mod fuel;
mod furnish;
mod land;
mod noise;
mod village;

pub use atlas::Atlas;
pub use chunk::{
    CHUNK_METRES, Chunk, ChunkKey, Cover, QUAD_METRES, QUADS, Thing, ThingKind, cell_corner,
    chunk_at, chunks_apart, chunks_around, corner, ground_position,
};
pub use fuel::{DUG, Fuel, is_house_material};
pub use village::HOME;

/// How far from the world's origin the player may go, on each axis. It leaves room to walk and
/// burn within the range of a position.
pub const WORLD_METRES: i64 = 8_000_000_000_000;
/// The chunks on each side of the camera that are drawn, and so stored in a session.
pub const SIGHT_CHUNKS: i64 = 8;

/// Reads an x or a z that lies within the world.
pub fn parse_metres(word: &str) -> Result<f64, String> {
    crate::files::text::number(word, -WORLD_METRES as f64, WORLD_METRES as f64)
}
