//! Resamples a raster onto the landscape's grid, whatever the cells and projection of each.
//!
//! Projecting every cell would be slow, and over a few hundred metres a projection is almost
//! linear. So only the points of a coarse lattice are projected, and the cells between them are
//! interpolated. Where the two grids turn out to be the same, the values are used as they are.

use bevy::math::{DAffine2, DVec2, URect, UVec2};

use super::extent::Extent;
use super::projection::CoordinateSystem;
use super::raster::Raster;
use crate::files::BadInput;
use crate::world::landscape::Survey;
use crate::world::map::{bilinear, cells, grid_index};

/// Between points this far apart, a straight line is within a centimetre of a projection.
const LATTICE_METRES: f64 = 500.0;
/// The least and the most cells from one point of the lattice to the next.
const LATTICE_CELLS: [f64; 2] = [4.0, 64.0];
/// A point within this share of a cell of a border counts as on it, whichever way it was rounded.
const CELL_TOLERANCE: f64 = 1e-4;

/// Reads the bands of `raster` at the centre of each cell of a landscape.
pub(super) struct Resampler<'a> {
    pub raster: &'a Raster,
    /// The size of the landscape, in cells.
    size: UVec2,
    /// The landscape's cells from one point of the lattice to the next.
    stride: u32,
    /// Each point of the lattice as a column and a row of the raster, in row-major order. A point
    /// outside the raster's projection is NaN.
    lattice: Vec<DVec2>,
    lattice_columns: usize,
    /// The part of the raster that is needed.
    window: URect,
    /// Whether the window's cells are exactly the landscape's.
    is_aligned: bool,
}

impl<'a> Resampler<'a> {
    /// `system` is the raster's coordinate system. With `None`, it is taken to be the landscape's.
    /// Returns `None` if the two do not overlap.
    pub fn new(
        raster: &'a Raster,
        system: Option<&CoordinateSystem>,
        extent: &Extent,
        survey: &Survey,
    ) -> Option<Self> {
        let (size, to_raster) = (extent.grid.size, raster.grid.to_map.inverse());
        let systems = extent.system.as_ref().zip(system);
        let project = |point: DVec2| {
            let Some((from, to)) = systems else { return point };
            let moved = if from == to { Some(point) } else { from.transform(point, to) };
            moved.map_or(DVec2::NAN, |point| to.wrap_longitude(point, raster.grid.middle()))
        };
        let to_map = extent.grid.to_map * DAffine2::from_translation(DVec2::splat(0.5));
        let in_raster = |cell: UVec2| {
            to_raster.transform_point2(project(to_map.transform_point2(cell.as_dvec2())))
        };

        let cell_metres = DVec2::from(survey.cell_metres).max_element();
        let stride =
            (LATTICE_METRES / cell_metres).clamp(LATTICE_CELLS[0], LATTICE_CELLS[1]) as u32;
        let points = (size - 1) / stride + 2;
        let lattice: Vec<DVec2> = cells(points).map(|point| in_raster(point * stride)).collect();
        let lattice_columns = points.x as usize;
        let (window, is_aligned) = (URect::default(), false);
        let mut resampler =
            Self { raster, size, stride, lattice, lattice_columns, window, is_aligned };

        let first = resampler.lattice[0].floor();
        let is_own_cell = |(point, at): (UVec2, &DVec2)| {
            at.abs_diff_eq(first + (point * stride).as_dvec2() + 0.5, CELL_TOLERANCE)
        };
        let whole = raster.grid.size.as_dvec2();
        resampler.is_aligned = cells(points).zip(&resampler.lattice).all(is_own_cell)
            && first.cmpge(DVec2::ZERO).all()
            && (first + size.as_dvec2()).cmple(whole).all();
        let (least, most) = if resampler.is_aligned {
            (first, first + size.as_dvec2())
        } else {
            let places = cells(points)
                .map(|point| resampler.raster_position((point * stride).min(size - 1)));
            let none = (DVec2::INFINITY, DVec2::NEG_INFINITY);
            let (least, most) = places
                .filter(|at| at.is_finite())
                .fold(none, |(least, most), at| (least.min(at), most.max(at)));
            (least.floor() - 1.0, most.ceil() + 1.0)
        };
        let [min, max] = [least, most].map(|at| at.clamp(DVec2::ZERO, whole).as_uvec2());
        resampler.window = URect { min, max };
        min.cmplt(max).all().then_some(resampler)
    }

    /// The centre of a cell of the landscape, as a column and a row of the raster.
    fn raster_position(&self, cell: UVec2) -> DVec2 {
        let (point, share) =
            (cell / self.stride, (cell % self.stride).as_dvec2() / f64::from(self.stride));
        let along = |row: u32| {
            let first = row as usize * self.lattice_columns + point.x as usize;
            self.lattice[first].lerp(self.lattice[first + 1], share.x)
        };
        along(point.y).lerp(along(point.y + 1), share.y)
    }

    /// How many of the raster's cells span one of the landscape's.
    pub fn fineness(&self) -> f64 {
        let (middle, stride) =
            (self.size / 2 / self.stride * self.stride, f64::from(self.stride - 1));
        let step = |axis: UVec2| {
            self.raster_position(middle + axis * (self.stride - 1)) - self.raster_position(middle)
        };
        step(UVec2::X).length().max(step(UVec2::Y).length()) / stride
    }

    /// Reads a band's values in the window, without resampling them.
    pub fn read(&self, band: usize) -> Result<Vec<f32>, BadInput> {
        let UVec2 { x, y } = self.window.size();
        if u64::from(x) * u64::from(y) > Survey::MAX_CELLS {
            let limit = Survey::MAX_CELLS / 1_000_000;
            return Err(self.raster.error(format!(
                "{x} by {y} of its cells are needed, and the limit is {limit} million; take a smaller part with `--around LON,LAT --km N`"
            )));
        }
        self.raster.read(band, self.window)
    }

    /// The value at a column and a row of the raster, or NaN outside the window.
    fn value(&self, values: &[f32], at: DVec2) -> f32 {
        let cell = (at + CELL_TOLERANCE).floor() - self.window.min.as_dvec2();
        let is_inside =
            cell.cmpge(DVec2::ZERO).all() && cell.cmplt(self.window.size().as_dvec2()).all();
        if is_inside { values[grid_index(cell.as_uvec2(), self.window.size())] } else { f32::NAN }
    }

    /// Reads a band by nearest neighbour, which suits codes.
    pub fn nearest(&self, band: usize) -> Result<Vec<f32>, BadInput> {
        let values = self.read(band)?;
        if self.is_aligned {
            return Ok(values);
        }
        Ok(cells(self.size).map(|cell| self.value(&values, self.raster_position(cell))).collect())
    }

    /// Resamples values from [`read`](Self::read) bilinearly, which suits heights. Beside a gap it
    /// takes the nearest value.
    pub fn interpolated(&self, values: Vec<f32>) -> Vec<f32> {
        if self.is_aligned {
            return values;
        }
        let height = |cell: UVec2| {
            let at = self.raster_position(cell);
            let (first, share) = ((at - 0.5).floor(), (at - 0.5).fract_gl());
            let corner = |corner: UVec2| self.value(&values, first + corner.as_dvec2()).into();
            let smooth = bilinear(share, corner) as f32;
            if smooth.is_nan() { self.value(&values, at) } else { smooth }
        };
        cells(self.size).map(height).collect()
    }
}
