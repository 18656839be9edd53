//! From the files that surveys publish to a baked landscape, a scenario and a map.
//!
//! `raster` opens a file without reading its cells, and `projection` says where on the Earth they lie.
//! `extent` chooses the landscape's grid, which is the elevation's or a part of it. `overlay` then reads
//! just that much of each band onto it, and `baking` writes the result.

mod baking;
mod canopy_grid;
mod extent;
mod filling;
mod fuel_grid;
mod fuel_table;
mod height_grid;
mod land;
mod outputs;
mod overlay;
mod projection;
mod raster;
mod request;
#[cfg(test)]
mod tests;
mod unit;

pub use self::baking::{Imported, SCENARIO_FILE, import};
pub use self::request::{Request, Square};
pub use self::unit::Unit;
