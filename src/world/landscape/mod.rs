//! Ground from a real place: a baked grid of heights and fuels, read a tile at a time.

mod borders;
mod canopy;
mod file;
mod fuels;
mod ground;
mod layout;
mod mountain;
mod packing;
mod tiles;

pub use self::canopy::Canopy;
pub use self::file::write;
pub use self::fuels::{NO_FUEL, cover_of_fuel, is_known_fuel, painted_fuel};
pub use self::ground::Sampler;
pub use self::layout::{Layer, Survey, TileId};
pub use self::packing::Grids;
pub use self::tiles::Landscape;
