//! Maps: the world and its fire seen from straight above. They are made on the CPU as colours and lines, for the
//! interface to show or for a file.
//!
//! [`land_colors`] and [`burnt_color`] colour a map with a cell for each square metre. A wide map of a landscape
//! samples its shaded relief instead, so that the cost follows the pixels and not the area. [`Chart`] is the map
//! of a briefing, [`Overview`] that of `run --map`, and [`isochrones()`] are the fire's contours of equal time.

mod chart;
mod colors;
mod isochrones;
mod overview;
mod relief;

pub use self::chart::Chart;
pub use self::colors::{burnt_color, land_colors};
pub use self::isochrones::{Isochrone, isochrones};
pub use self::overview::Overview;
pub use self::relief::SampleGrid;
