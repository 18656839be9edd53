//! What stands where: a pure function of seed and place.
//!
//! Places here, and throughout the simulation, are counted from the world's own origin. Only the
//! view adds `--origin` to them.

mod chunk;
mod fuel;
mod furnish;
mod land;
mod limits;
mod noise;
mod store;
mod village;

pub use self::chunk::{
    CHUNK_METRES, Chunk, ChunkKey, Cover, QUAD_METRES, QUADS, Thing, ThingKind, cell_corner,
    chunk_at, chunks_apart, chunks_around, corner, ground_position,
};
pub use self::fuel::{DUG, Fuel, is_house_material};
pub use self::limits::{SIGHT_CHUNKS, WORLD_METRES, parse_metres};
pub use self::store::ChunkStore;
pub use self::village::HOME;
