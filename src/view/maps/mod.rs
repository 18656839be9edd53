//! Maps: the world and its fire seen from straight above. They are made on the CPU as colours and lines, for the
//! interface to show or for a file.
//!
//! [`land_colors`] and [`burnt_color`] colour a map with a cell for each square metre. A wide map of a landscape
//! samples its shaded relief instead, so that the cost follows the pixels and not the area. [`Chart`] is the map
//! of a briefing, [`Overview`] that of `run --map`, and [`isochrones()`] are the fire's contours of equal time.
//! A [`MapSheet`] is a whole level with a scale and a legend, as `import` and `odds` save it.

mod canvas;
mod chart;
mod colors;
mod contours;
mod ground;
mod isochrones;
mod overview;
mod relief;
mod sheet;

pub use self::chart::Chart;
pub use self::colors::{HOUSE, burnt_color, chance_color, land_colors};
pub use self::contours::burn_edge;
pub use self::ground::{MapArea, ground_picture};
pub use self::isochrones::{Isochrone, isochrones};
pub use self::overview::Overview;
pub use self::relief::SampleGrid;
pub use self::sheet::{LevelMarks, MapSheet, scale_bar};
