//! A georeferenced raster, which can be exported as a GeoTIFF or an Esri ASCII grid.

use bevy::math::{DVec2, UVec2};

use crate::world::landscape::Survey;

pub(super) const NO_DATA: i8 = -1;
/// The system of a source that names none. It is not anywhere on Earth.
const UNKNOWN_LAND: &str = r#"LOCAL_CS["Unknown",UNIT["unknown",1]]"#;

/// In rows from the north-west.
pub enum Values {
    Whole(Vec<i32>),
    Real(Vec<f32>),
}

impl FromIterator<Option<u32>> for Values {
    fn from_iter<I: IntoIterator<Item = Option<u32>>>(values: I) -> Self {
        Self::Whole(
            values
                .into_iter()
                .map(|value| value.map_or(NO_DATA.into(), u32::cast_signed))
                .collect(),
        )
    }
}

impl FromIterator<Option<f32>> for Values {
    fn from_iter<I: IntoIterator<Item = Option<f32>>>(values: I) -> Self {
        Self::Real(values.into_iter().map(|value| value.unwrap_or(NO_DATA.into())).collect())
    }
}

pub struct Grid {
    /// In cells.
    pub size: UVec2,
    /// These two are in the units of the map that it is to lie on.
    pub north_west: DVec2,
    pub cell: DVec2,
    /// That map's coordinate system, as well-known text (WKT 1).
    pub projection: String,
    pub values: Values,
}

impl Grid {
    /// A grid on the cells of a landscape's source.
    pub fn on_source(survey: &Survey, values: Values) -> Self {
        Self {
            size: survey.size(),
            north_west: survey.source_corner.into(),
            cell: survey.source_cell.into(),
            projection: survey.projection.as_deref().unwrap_or(UNKNOWN_LAND).to_owned(),
            values,
        }
    }
}
