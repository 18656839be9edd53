//! What stands where: the ground of the generator or of a real landscape, and then a level's changes and placements. A chunk
//! is a pure function of those and its place.
//!
//! Places here, and throughout the simulation, are counted from the world's own origin. Only the
//! view adds `--origin` to them.

mod chunk;
mod countryside;
mod fuel;
mod land;
pub mod landscape;
mod level;
mod limits;
pub mod map;
pub mod models;
mod noise;
mod store;
mod thing;
mod village;

pub use self::chunk::{
    CHUNK_METRES, Chunk, ChunkKey, Cover, QUAD_METRES, QUADS, cell_corner, cell_middle, chunk_at,
    chunks_apart, chunks_around, chunks_reached, corner, ground_position, position_of,
};
pub use self::fuel::{DUG, Fuel};
pub use self::level::{
    Blueprint, Catalogue, Degrees, Design, Filters, Flaw, Group, Kind, Layout, LayoutName,
    MaterialName, Metres, Placed, Placement, Refuge, Stroke, StrokeKind,
};
pub use self::limits::{SIGHT_CHUNKS, WORLD_METRES, parse_metres};
pub use self::store::ChunkStore;
pub use self::thing::{
    Collider, MAX_THING_METRES, PLACE_STEPS_PER_METRE, ROOF_PITCH, SCALE_STEPS, Thing, ThingKind,
    Traits, is_house_material,
};
pub use self::village::HOME;
