//! A georeferenced raster of integers, which can be exported as a GeoTIFF or an Esri ASCII grid.

use bevy::math::{DVec2, UVec2};

pub(super) const NO_DATA: i32 = -1;

pub(super) struct Grid {
    /// In cells.
    pub size: UVec2,
    /// These two are in the units of the map that it is to lie on.
    pub north_west: DVec2,
    pub cell: DVec2,
    /// That map's coordinate system, as well-known text (WKT 1).
    pub projection: String,
    /// In rows from the north-west.
    pub values: Vec<i32>,
}
