//! Turns GIS files of elevation, fuel, buildings, roads and water into a playable landscape, with a
//! starter scenario and a map.
//!
//! `pipeline` runs an import from start to end. `raster` opens a GeoTIFF, ASCII grid or LCP file
//! without reading its cells, and `projection` says where on the Earth those lie. `extent` chooses
//! the landscape's grid, which is the elevation's or a part of it. `resampling` reads just that
//! area of each band onto the grid, and `layers` turns the values into heights, fuels and canopy.
//! `vectors` reads the town, and `mission` finds a fire that threatens it.
//! Whatever has to be guessed on the way is added to a list of notes for the user.

mod extent;
mod layers;
mod map_marks;
mod mission;
mod pipeline;
mod projection;
mod raster;
mod request;
mod resampling;
mod starter_scenario;
#[cfg(test)]
mod tests;
mod unit;
mod vectors;

pub use self::map_marks::map_marks;
pub use self::pipeline::{Imported, SCENARIO_FILE, import};
pub use self::request::{Request, Square};
pub use self::unit::Unit;
