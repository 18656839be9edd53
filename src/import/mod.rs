//! From the files that surveys publish to a baked landscape, a scenario and a map.

mod ascii;
mod baking;
mod filling;
mod fuel_grid;
mod fuel_table;
mod geotiff;
mod lcp;
mod outputs;
mod raster;
mod reading;
#[cfg(test)]
mod tests;
mod tiff_header;

pub use self::baking::{Imported, Request, SCENARIO_FILE, import};
pub use self::raster::Unit;
