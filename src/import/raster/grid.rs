//! The size of a raster, and the affine transform that places its cells on a map.

use bevy::math::{DAffine2, DVec2, UVec2, dvec2};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Grid {
    pub size: UVec2,
    /// Takes a column and a row to the map's coordinates, as GDAL's geotransform does. Whole
    /// numbers are the corners of cells.
    pub to_map: DAffine2,
}

impl Grid {
    /// Far more than any survey has, and few enough to count in 32 bits.
    const MAX_SIDE_CELLS: f64 = 1e9;

    pub fn new(size: DVec2, to_map: DAffine2) -> Result<Self, String> {
        let is_count =
            |side: f64| (1.0..=Self::MAX_SIDE_CELLS).contains(&side) && side.fract() == 0.0;
        if !(is_count(size.x) && is_count(size.y)) {
            return Err(format!("it claims to be {} by {} cells", size.x, size.y));
        } else if !(to_map.is_finite() && to_map.matrix2.determinant().is_normal()) {
            let (cell, DVec2 { x, y }) = (to_map.transform_vector2(DVec2::ONE), to_map.translation);
            return Err(format!("its cells are {} by {}, from {x}, {y}", cell.x, -cell.y));
        }
        Ok(Self { size: size.as_uvec2(), to_map })
    }

    /// A grid that is not rotated, with its first row at the top. `corner` is its top left corner.
    pub fn upright(size: DVec2, corner: DVec2, cell: DVec2) -> Result<Self, String> {
        if cell.min_element() < 0.0 {
            return Err(format!("its cells are {} by {}", cell.x, cell.y));
        }
        Self::new(size, DAffine2::from_cols(dvec2(cell.x, 0.0), dvec2(0.0, -cell.y), corner))
    }

    pub fn cells(&self) -> u64 {
        self.size.as_u64vec2().element_product()
    }

    /// A cell's sides, in the map's unit.
    pub fn cell(&self) -> DVec2 {
        dvec2(self.to_map.matrix2.x_axis.length(), self.to_map.matrix2.y_axis.length())
    }

    /// The point on the map that is these shares of the way across and down the grid.
    pub fn point(&self, shares: DVec2) -> DVec2 {
        self.to_map.transform_point2(shares * self.size.as_dvec2())
    }

    pub fn middle(&self) -> DVec2 {
        self.point(DVec2::splat(0.5))
    }
}
