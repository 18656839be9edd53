//! The arguments of the `import` command.

use std::path::PathBuf;

use bevy::math::DVec2;
use clap::Args;

use crate::import::{Request, Square, Unit};

#[derive(Args)]
pub(super) struct ImportArguments {
    /// The heights of the ground: a GeoTIFF, an Esri ASCII grid or a FARSITE LCP file
    elevation: PathBuf,
    /// A grid of fuel model codes, such as LANDFIRE's FBFM40. An LCP or a file of several bands has its own
    #[arg(long, value_name = "FILE")]
    fuel: Option<PathBuf>,
    /// A CSV, or lines such as `14 = 102`, for fuel codes that are not standard
    #[arg(long, value_name = "FILE")]
    codes: Option<PathBuf>,
    /// GeoJSON of buildings' footprints, which become houses to defend
    #[arg(long, value_name = "FILE")]
    buildings: Option<PathBuf>,
    /// GeoJSON of roads, which break the fuel by their width
    #[arg(long, value_name = "FILE")]
    roads: Option<PathBuf>,
    /// GeoJSON of streams, rivers and lakes
    #[arg(long, value_name = "FILE")]
    water: Option<PathBuf>,
    /// The unit of the grid, where the file does not say or is wrong
    #[arg(long, value_name = "metres|feet|degrees", value_parser = Unit::parse)]
    cells: Option<Unit>,
    /// The unit of its heights, where the file does not say or is wrong
    #[arg(long, value_name = "metres|feet", value_parser = Unit::parse)]
    heights: Option<Unit>,
    /// Take only a square round this longitude and latitude
    #[arg(long, value_name = "LON,LAT", requires = "km", allow_hyphen_values = true, value_parser = Square::parse_middle)]
    around: Option<DVec2>,
    /// The side of that square, in kilometres
    #[arg(long, value_name = "N", requires = "around", allow_negative_numbers = true, value_parser = Square::parse_side)]
    km: Option<f64>,
    /// The folder to write to; nothing in it is overwritten
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
}

impl ImportArguments {
    pub fn request(self) -> Request {
        let Self {
            elevation,
            fuel,
            codes,
            buildings,
            roads,
            water,
            cells,
            heights,
            around,
            km,
            out,
        } = self;
        let square =
            around.zip(km).map(|(middle_degrees, side_km)| Square { middle_degrees, side_km });
        Request { elevation, fuel, codes, buildings, roads, water, cells, heights, square, out }
    }
}
