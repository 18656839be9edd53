//! The options of an import, as the command line or the editor's form gives them.

use std::path::PathBuf;

use bevy::math::{DVec2, dvec2};

use super::unit::Unit;
use crate::files::text;
use crate::world::landscape::Survey;

#[derive(Clone, Debug, Default)]
pub struct Request {
    pub elevation: PathBuf,
    pub fuel: Option<PathBuf>,
    /// A table that maps the fuel file's own codes to standard fuel models.
    pub codes: Option<PathBuf>,
    /// These three are GeoJSON, in longitude and latitude.
    pub buildings: Option<PathBuf>,
    pub roads: Option<PathBuf>,
    pub water: Option<PathBuf>,
    /// Overrides the unit of the elevation's coordinates.
    pub cells: Option<Unit>,
    /// Overrides the unit of the elevation's values.
    pub heights: Option<Unit>,
    /// The part to take, or `None` for the whole.
    pub square: Option<Square>,
    /// The folder to write to.
    pub out: PathBuf,
}

/// A square of ground, whose sides run along the source's grid.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Square {
    /// The longitude and latitude of its middle, on WGS 84.
    pub middle_degrees: DVec2,
    pub side_km: f64,
}

impl Square {
    /// Parses `LON,LAT`. Numbers with decimal commas need a semicolon or a space between them.
    pub fn parse_middle(typed: &str) -> Result<DVec2, String> {
        let typed = typed.trim().replace('\u{2212}', "-");
        let (longitude, latitude) = [";", ", ", " ", ","]
            .iter()
            .find_map(|separator| typed.split_once(separator))
            .filter(|_| typed.contains([';', ' ']) || typed.matches(',').count() == 1)
            .unwrap_or_default();
        let degrees = |word: &str, limit: f64| {
            text::number(word.trim_matches([',', ' ', '\u{b0}']), -limit, limit).ok()
        };
        let middle = degrees(longitude, 180.0).zip(degrees(latitude, 90.0));
        middle.map(|(east, north)| dvec2(east, north)).ok_or_else(|| {
            "expected the longitude and then the latitude in degrees, such as -114.2,46.7".into()
        })
    }

    pub fn parse_side(typed: &str) -> Result<f64, String> {
        text::number(typed, 0.01, Survey::MAX_SIDE_METRES / 1000.0)
    }
}
