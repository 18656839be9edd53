//! Laying one grid over another, whatever their cells and projections.
//!
//! Projecting every cell would be slow, and a projection is all but straight over a few hundred metres.
//! So only the points of a coarse lattice are projected, and the cells between them are interpolated.

use bevy::math::{DAffine2, DVec2, URect, UVec2, uvec2};

use super::extent::Extent;
use super::projection::CoordinateSystem;
use super::raster::Raster;
use crate::files::BadInput;
use crate::world::landscape::Survey;
use crate::world::map::cells;

/// Between points this far apart, a straight line is within a centimetre of a projection.
const LATTICE_METRES: f64 = 500.0;
const LATTICE_CELLS: [f64; 2] = [4.0, 64.0];
/// A point that is within this share of a cell of a border is on it, whichever way it was rounded.
const ON_A_BORDER: f64 = 1e-4;

/// Reads the bands of `raster` at the middle of each cell of a landscape.
pub(super) struct Overlay<'a> {
    pub raster: &'a Raster,
    size: UVec2,
    /// The landscape's cells from one point of the lattice to the next.
    stride: u32,
    /// Each point as a column and a row of the raster, in rows. It is NaN outside the raster's projection.
    lattice: Vec<DVec2>,
    lattice_columns: usize,
    /// All of the raster that is needed.
    window: URect,
    /// Whether the window's cells are the landscape's own.
    is_aligned: bool,
}

impl<'a> Overlay<'a> {
    /// With no `system`, the raster's coordinates are the landscape's. `None` if the two do not overlap.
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
            moved.map_or(DVec2::NAN, |point| to.wrapped(point, raster.grid.middle()))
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
        let mut overlay =
            Self { raster, size, stride, lattice, lattice_columns, window, is_aligned };

        let first = overlay.lattice[0].floor();
        let is_own_cell = |(point, at): (UVec2, &DVec2)| {
            at.abs_diff_eq(first + (point * stride).as_dvec2() + 0.5, ON_A_BORDER)
        };
        let whole = raster.grid.size.as_dvec2();
        overlay.is_aligned = cells(points).zip(&overlay.lattice).all(is_own_cell)
            && first.cmpge(DVec2::ZERO).all()
            && (first + size.as_dvec2()).cmple(whole).all();
        let (least, most) = if overlay.is_aligned {
            (first, first + size.as_dvec2())
        } else {
            let places = cells(points).map(|point| overlay.place((point * stride).min(size - 1)));
            let none = (DVec2::INFINITY, DVec2::NEG_INFINITY);
            let (least, most) = places
                .filter(|at| at.is_finite())
                .fold(none, |(least, most), at| (least.min(at), most.max(at)));
            (least.floor() - 1.0, most.ceil() + 1.0)
        };
        let [min, max] = [least, most].map(|at| at.clamp(DVec2::ZERO, whole).as_uvec2());
        overlay.window = URect { min, max };
        min.cmplt(max).all().then_some(overlay)
    }

    /// The middle of a cell of the landscape, as a column and a row of the raster.
    fn place(&self, cell: UVec2) -> DVec2 {
        let (point, share) =
            (cell / self.stride, (cell % self.stride).as_dvec2() / f64::from(self.stride));
        let along = |row: u32| {
            let first = row as usize * self.lattice_columns + point.x as usize;
            self.lattice[first].lerp(self.lattice[first + 1], share.x)
        };
        along(point.y).lerp(along(point.y + 1), share.y)
    }

    /// The raster's cells along the side of one of the landscape's.
    pub fn fineness(&self) -> f64 {
        let (middle, stride) =
            (self.size / 2 / self.stride * self.stride, f64::from(self.stride - 1));
        let step = |axis: UVec2| self.place(middle + axis * (self.stride - 1)) - self.place(middle);
        step(UVec2::X).length().max(step(UVec2::Y).length()) / stride
    }

    /// A band's values in the window, which is in the raster's own cells.
    pub fn read(&self, band: usize) -> Result<Vec<f32>, BadInput> {
        let UVec2 { x, y } = self.window.size();
        if u64::from(x) * u64::from(y) > Survey::MAX_CELLS {
            let limit = Survey::MAX_CELLS / 1_000_000;
            return Err(self.raster.bad(format!(
                "{x} by {y} of its cells are needed, and the limit is {limit} million; take a smaller part with `--around LON,LAT --km N`"
            )));
        }
        self.raster.read(band, self.window)
    }

    /// What `values` has at a column and a row of the raster. It is NaN outside the window.
    fn value(&self, values: &[f32], at: DVec2) -> f32 {
        let cell = (at + ON_A_BORDER).floor() - self.window.min.as_dvec2();
        let is_inside =
            cell.cmpge(DVec2::ZERO).all() && cell.cmplt(self.window.size().as_dvec2()).all();
        if is_inside {
            values[cell.y as usize * self.window.width() as usize + cell.x as usize]
        } else {
            f32::NAN
        }
    }

    /// For codes: each cell of the landscape gets the value of the one that its middle is in.
    pub fn nearest(&self, band: usize) -> Result<Vec<f32>, BadInput> {
        let values = self.read(band)?;
        if self.is_aligned {
            return Ok(values);
        }
        Ok(cells(self.size).map(|cell| self.value(&values, self.place(cell))).collect())
    }

    /// For heights, from what [`read`](Self::read) gave: bilinear, but for the nearest beside a gap.
    pub fn interpolated(&self, values: Vec<f32>) -> Vec<f32> {
        if self.is_aligned {
            return values;
        }
        let height = |cell: UVec2| {
            let at = self.place(cell);
            let (first, share) = ((at - 0.5).floor(), (at - 0.5).fract_gl());
            let weighted = cells(uvec2(2, 2)).map(|corner| {
                let weight = (1.0 - (corner.as_dvec2() - share).abs()).element_product();
                f64::from(self.value(&values, first + corner.as_dvec2())) * weight
            });
            let smooth = weighted.sum::<f64>() as f32;
            if smooth.is_nan() { self.value(&values, at) } else { smooth }
        };
        cells(self.size).map(height).collect()
    }
}
