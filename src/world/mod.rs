//! The static world: the shape of the ground, what covers it, and what stands on it.
//!
//! The world is endless, and is made in [`Chunk`]s of 32 m square. A chunk's ground comes from the
//! procedural `generator`, or from a [`landscape`] of a real place. A `level` then reshapes and
//! paints that ground, and places [`Thing`]s on it, some of which may be its own [`models`]. A
//! chunk depends only on these inputs and its position, so any thread can make any chunk at any
//! time. The [`ChunkStore`] caches them, and `fuel` presents them to the fire.
//!
//! Positions here, and throughout the simulation, are measured from the world's own origin, with +x
//! to the east and +z to the south. Only the view adds `--origin` to them.

mod chunk;
mod coordinates;
mod cover;
mod fuel;
mod generator;
pub mod landscape;
mod level;

pub mod map;
pub mod models;
mod noise;
mod store;
mod thing;

pub use self::chunk::{Chunk, QUAD_METRES, QUADS};
pub use self::coordinates::{
    CHUNK_METRES, ChunkKey, SIGHT_CHUNKS, WORLD_METRES, cell_corner, cell_middle, chunk_at,
    chunks_apart, chunks_around, chunks_reached, corner, ground_position, parse_metres,
    position_of,
};
pub use self::cover::Cover;
pub use self::fuel::{CoarseFuel, DUG, Fuel};
pub use self::generator::HOME;
pub use self::level::{
    Blueprint, BlueprintSource, Catalogue, Degrees, Filters, Group, Kind, Layout, LayoutName,
    LevelError, MaterialName, Metres, Placed, Placement, Refuge, SpreadModels, Stroke, StrokeKind,
};
pub use self::noise::Noise;
pub use self::store::ChunkStore;
pub use self::thing::{
    Collider, MAX_THING_METRES, PLACE_STEPS_PER_METRE, ROOF_PITCH, SCALE_STEPS, Thing, ThingKind,
    Traits, is_house_material,
};
