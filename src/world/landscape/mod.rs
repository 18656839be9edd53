//! The ground of a real place: a grid of heights, fuel models and tree canopy that `import` has
//! baked into a `.bbland` file.
//!
//! A [`Survey`] describes the grid. The grid is cut into compressed tiles, so that a large
//! landscape takes little memory and a session stores only the tiles that it used. A [`Landscape`]
//! holds those tiles and caches the unpacked ones. A [`Sampler`] interpolates between the samples,
//! to give the height and the fuel at any metre.

mod canopy;
mod file;
mod fuel_borders;
mod fuel_codes;
mod georeference;
mod mountain;
mod sampler;
mod survey;
mod tile;
mod tile_cache;
mod wind;

pub use self::canopy::Canopy;
pub use self::file::write;
pub use self::fuel_borders::Borders;
pub use self::fuel_codes::{NO_FUEL, cover_of_fuel, is_known_fuel, painted_fuel};
pub use self::georeference::{DegreeBounds, Georeference};
pub use self::sampler::Sampler;
pub use self::survey::{Layer, Survey, TileId};
pub use self::tile::Grids;
pub use self::tile_cache::Landscape;
