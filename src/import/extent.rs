//! Chooses the grid of an imported landscape: the area to crop from the elevation raster, the size of
//! a cell on the ground, and the direction of true north.
//!
//! A map projection stretches and turns the ground, while the game's world is flat and square. So a
//! cell is measured by projecting its edges onto the Earth's ellipsoid. If the elevation's cells
//! are nearly rectangles there, in rows along the map's axes, the landscape uses them as they are.
//! Any other grid is replaced by a square one in UTM.

use bevy::math::{DAffine2, DMat2, DVec2, DVec3, UVec2, dvec2};

use super::projection::CoordinateSystem;
use super::raster::{Grid, Raster};
use super::request::{Request, Square};
use super::unit::Unit;
use crate::world::landscape::{Georeference, Survey};

/// A map whose scale is within this share of true, as UTM and the state planes are, keeps its
/// nominal cell size.
const TRUE_SCALE_SHARE: f64 = 0.002;
/// A grid is replaced if its cells' corners are further than this from right angles. LANDFIRE's are
/// within 1 degree.
const MAX_SKEW_DEGREES: f64 = 3.0;
/// A replacement may have this many times the cells. Otherwise a file of a few bytes could ask for gigabytes.
const MAX_GROWTH: f64 = 1000.0;
/// The user gets a note if cells change in size by more than this share from the centre to an edge.
const NOTED_STRETCH_SHARE: f64 = 0.02;
/// A line across the grid, which a projection curves, is sampled at this many points.
const STEPS: u32 = 16;
const TAKE_A_PART: &str = "take a part with `--around LON,LAT --km N`";
const OUTSIDE_PROJECTION: &str = "its coordinates are outside its projection; if that is the wrong one, correct it in a GIS program";

/// A grid, with the coordinate system and the unit of its coordinates.
#[derive(Clone, Debug)]
pub(super) struct Extent {
    pub grid: Grid,
    pub system: Option<CoordinateSystem>,
    pub unit: Unit,
}

/// A cell's two sides as vectors on the ground in metres, and the direction of the north pole. The
/// frame is arbitrary, so only their lengths and the angles between them matter.
struct CellShape {
    right: DVec3,
    up: DVec3,
    north: DVec3,
}

impl CellShape {
    fn metres(&self) -> DVec2 {
        dvec2(self.right.length(), self.up.length())
    }

    /// Whether the cell is nearly a rectangle, and is not mirrored when seen from above.
    fn is_rectangle(&self, zenith: DVec3) -> bool {
        let (right, up) = (self.right.normalize(), self.up.normalize());
        right.dot(up).abs().asin().to_degrees() <= MAX_SKEW_DEGREES
            && right.cross(up).dot(zenith) > 0.0
    }

    /// The angle of north clockwise from the grid's up, once the cell's skew is removed.
    fn north_degrees(&self) -> f64 {
        let (right, up) = (self.right.normalize(), self.up.normalize());
        let (across, along, skew) = (self.north.dot(right), self.north.dot(up), right.dot(up));
        (across - skew * along).atan2(along - skew * across).to_degrees()
    }
}

/// Rounds a number, so that it survives a round trip through JSON, as a session's survey must.
pub(super) fn rounded(number: f64, decimals: i32) -> f64 {
    (number * 10f64.powi(decimals)).round() / 10f64.powi(decimals) + 0.0
}

/// Guesses the unit of a grid that names none. No survey in metres or feet has such small cells so
/// near to zero.
fn looks_like_degrees(grid: &Grid) -> bool {
    grid.cell().max_element() < *Survey::CELL_METRES.start()
        && grid.to_map.translation.abs().cmple(dvec2(360.0, 90.0)).all()
}

impl Extent {
    /// The extent of the whole elevation file.
    pub fn of(raster: &Raster, request: &Request, notes: &mut Vec<String>) -> Result<Self, String> {
        let (grid, reference) = (raster.grid, &raster.reference);
        let unit = match (request.cells, reference.unit, &reference.error) {
            (None, _, Some(error)) => {
                return Err(format!(
                    "{error}; reproject it to UTM in a GIS program, or give `--cells` to take it as a plain grid with north at the top"
                ));
            }
            (Some(given), Some(own), _) if given.is_like(own) => own,
            (Some(unit), ..) | (None, Some(unit), _) => unit,
            (None, None, _) => {
                let (unit, name) = match looks_like_degrees(&grid) {
                    true => (Unit::Degrees, "degrees"),
                    false => (Unit::METRES, "metres"),
                };
                notes.push(format!("The file names no unit for its cells, so they are taken as {name}. `--cells` changes that."));
                unit
            }
        };
        let own = reference.system.clone().filter(|system| system.unit() == unit);
        let system = own.or_else(|| (unit == Unit::Degrees).then(CoordinateSystem::wgs84));
        if system.is_none() {
            notes.push("It has no projection, so the top of its map is taken as north.".into());
        }
        Ok(Self { grid, system, unit })
    }

    /// Converts a point on the map to a position in space, in metres.
    fn on_ground(&self, point: DVec2) -> Result<DVec3, String> {
        match (&self.system, self.unit) {
            (None, Unit::Length(metres)) => Ok((point * metres).extend(0.0)),
            (system, _) => system
                .as_ref()
                .and_then(|own| own.geocentric(point))
                .ok_or(OUTSIDE_PROJECTION.into()),
        }
    }

    /// A vector that points up from the ground, at a point on the map.
    fn zenith(&self, point: DVec2) -> Result<DVec3, String> {
        Ok(if self.system.is_some() { self.on_ground(point)? } else { DVec3::Z })
    }

    /// Measures a cell whose centre is at `point` on the map.
    fn shape_at(&self, point: DVec2) -> Result<CellShape, String> {
        let side = |step: DVec2| -> Result<DVec3, String> {
            Ok(self.on_ground(point + step / 2.0)? - self.on_ground(point - step / 2.0)?)
        };
        let steps = self.grid.to_map.matrix2;
        let (right, up) = (side(steps.x_axis)?, side(-steps.y_axis)?);
        // Only the part of the Earth's axis that lies along the ground counts.
        let north = if self.system.is_some() { DVec3::Z } else { DVec3::Y };
        Ok(CellShape { right, up, north })
    }

    /// Returns the map's nominal cell size if the measured one is almost the same, and otherwise
    /// the measured one.
    fn nominal_if_close(&self, measured: DVec2) -> DVec2 {
        let Unit::Length(metres) = self.unit else { return measured };
        let nominal = self.grid.cell() * metres;
        let is_true = (measured / nominal - 1.0).abs().max_element() < TRUE_SCALE_SHARE;
        if is_true { nominal } else { measured }
    }

    /// The longitude and latitude of a point on the map.
    fn degrees_at(&self, point: DVec2) -> Option<DVec2> {
        let wgs84 = CoordinateSystem::wgs84();
        Some(wgs84.wrap_longitude(self.system.as_ref()?.transform(point, &wgs84)?, DVec2::ZERO))
    }

    /// A clause for a message that gives the grid's centre, in the form that `--around` takes.
    pub fn location_hint(&self) -> String {
        let middle = self.degrees_at(self.grid.middle());
        middle.map_or(String::new(), |DVec2 { x, y }| format!(" (its middle is {x:.4},{y:.4})"))
    }

    /// Finds the centre of the square on the map.
    fn locate(&self, square: Square) -> Result<DVec2, String> {
        const UNPLACED: &str = "it has no projection, so no longitude and latitude can be found on it; put its .prj file beside it";
        let system = self.system.as_ref().ok_or(UNPLACED)?;
        let point = CoordinateSystem::wgs84().transform(square.middle_degrees, system);
        let is_inside = |point: &DVec2| {
            let cell = self.grid.to_map.inverse().transform_point2(*point);
            cell.cmpge(DVec2::ZERO).all() && cell.cmple(self.grid.size.as_dvec2()).all()
        };
        point.map(|point| system.wrap_longitude(point, self.grid.middle())).filter(is_inside).ok_or_else(|| {
            let (DVec2 { x, y }, location_hint) = (square.middle_degrees, self.location_hint());
            format!("{x},{y} is not on it{location_hint}; give the longitude first, with a minus for west")
        })
    }

    /// The same cells with the top of the map as the first row, or `None` if the grid is rotated.
    fn north_up(&self) -> Option<Self> {
        let (DMat2 { x_axis, y_axis }, size) =
            (self.grid.to_map.matrix2, self.grid.size.as_dvec2());
        let drift = (dvec2(y_axis.x, x_axis.y) * dvec2(size.y, size.x) / self.grid.cell()).abs();
        let (first, last) = (self.grid.point(DVec2::ZERO), self.grid.point(DVec2::ONE));
        let grid =
            Grid::upright(size, dvec2(first.x.min(last.x), first.y.max(last.y)), self.grid.cell());
        // The rows may stray from the map's axes by this share of a cell from end to end.
        Some(Self { grid: grid.ok().filter(|_| drift.max_element() < 0.01)?, ..self.clone() })
    }

    /// Crops a grid that is not rotated to a square around `middle`.
    fn crop(
        self,
        middle: DVec2,
        side_metres: f64,
        notes: &mut Vec<String>,
    ) -> Result<Self, String> {
        let count = (side_metres / self.nominal_if_close(self.shape_at(middle)?.metres()))
            .round()
            .max(DVec2::ONE);
        let first = (self.grid.to_map.inverse().transform_point2(middle) - count / 2.0).round();
        let size = self.grid.size.as_dvec2();
        let start = first.clamp(DVec2::ZERO, size - 1.0);
        let end = (first + count).clamp(start + 1.0, size);
        notes.extend((end - start != count).then(|| {
            "The square reaches past the edge of the elevation, and is cut off there.".into()
        }));
        let grid = Grid::new(end - start, self.grid.to_map * DAffine2::from_translation(start))?;
        Ok(Self { grid, ..self })
    }

    /// A new grid of square cells of about the same size, which covers this one or the requested
    /// square. It is in UTM, unless this one has no projection.
    fn square_grid(&self, middle: DVec2, square: Option<Square>) -> Result<Self, String> {
        let utm = self.degrees_at(middle).map(CoordinateSystem::utm_at);
        let moved = |point: DVec2| match self.system.as_ref().zip(utm.as_ref()) {
            Some((own, utm)) => {
                own.transform(point, utm).ok_or(format!("it is too large; {TAKE_A_PART}"))
            }
            None => Ok(point),
        };
        let (unit, cell) = match utm {
            Some(_) => (Unit::METRES, self.nominal_if_close(self.shape_at(middle)?.metres())),
            None => (self.unit, self.grid.cell()),
        };
        let (mut least, mut most) = (DVec2::INFINITY, DVec2::NEG_INFINITY);
        if let Some(square) = square {
            let (middle, half) = (moved(middle)?, square.side_km * 500.0);
            (least, most) = (middle - half, middle + half);
        } else {
            for share in (0..=STEPS).map(|step| f64::from(step) / f64::from(STEPS)) {
                for shares in [(share, 0.0), (share, 1.0), (0.0, share), (1.0, share)] {
                    let point = moved(self.grid.point(shares.into()))?;
                    (least, most) = (least.min(point), most.max(point));
                }
            }
        }
        let cell = DVec2::splat(cell.min_element());
        let size = ((most - least) / cell).round().max(DVec2::ONE);
        if square.is_none() && size.element_product() > MAX_GROWTH * self.grid.cells() as f64 {
            return Err(format!(
                "it is so slanted or narrow that square cells over it would be nearly all empty; check its georeferencing, or {TAKE_A_PART}"
            ));
        }
        Ok(Self { grid: Grid::upright(size, dvec2(least.x, most.y), cell)?, system: utm, unit })
    }

    /// The extent of the landscape that is made from this one, or from a square of it.
    pub fn landscape(
        &self,
        square: Option<Square>,
        notes: &mut Vec<String>,
    ) -> Result<Self, String> {
        let middle = square.map_or(Ok(self.grid.middle()), |square| self.locate(square))?;
        match (self.north_up(), square) {
            (Some(north_up), _)
                if north_up.shape_at(middle)?.is_rectangle(self.zenith(middle)?) =>
            {
                match square {
                    Some(square) => north_up.crop(middle, square.side_km * 1000.0, notes),
                    None => Ok(north_up),
                }
            }
            _ => {
                notes.push("Its cells are turned or slanted, so the heights are resampled onto square ones.".into());
                self.square_grid(middle, square)
            }
        }
    }

    /// A cell's sides, as the mean of those along the two lines through the middle.
    fn mean_cell_metres(&self) -> Result<DVec2, String> {
        let mut sum = DVec2::ZERO;
        for share in (0..STEPS).map(|step| (f64::from(step) + 0.5) / f64::from(STEPS)) {
            sum.x += self.shape_at(self.grid.point(dvec2(share, 0.5)))?.metres().x;
            sum.y += self.shape_at(self.grid.point(dvec2(0.5, share)))?.metres().y;
        }
        Ok(sum / f64::from(STEPS))
    }

    /// The landscape's header, without its range of heights. This checks the limits, before any
    /// cell has been read.
    pub fn survey(&self, notes: &mut Vec<String>) -> Result<Survey, String> {
        let Grid { size, to_map } = self.grid;
        let (middle, limits) = (self.shape_at(self.grid.middle())?, Survey::CELL_METRES);
        let side_km = (middle.metres() * size.as_dvec2()).max_element() / 1000.0;
        let too_large =
            |what: String| Err(format!("it is {what}; {TAKE_A_PART}{}", self.location_hint()));
        let cell = self.nominal_if_close(middle.metres()).map(|side| rounded(side, 9));
        if !limits.contains(&cell.x) || !limits.contains(&cell.y) {
            let (DVec2 { x, y }, (min, max)) = (middle.metres(), limits.into_inner());
            return Err(format!(
                "its cells are {x:.4} by {y:.4} m, and must be {min} to {max} m; if the unit is wrong, give `--cells`"
            ));
        } else if self.grid.cells() > Survey::MAX_CELLS {
            let (UVec2 { x, y }, limit) = (size, Survey::MAX_CELLS / 1_000_000);
            return too_large(format!("{x} by {y} cells, and the limit is {limit} million"));
        }
        let survey = self.mean_cell_metres().map(|measured| Survey {
            columns: size.x,
            rows: size.y,
            cell_metres: self
                .nominal_if_close(measured)
                .to_array()
                .map(|metres| rounded(metres, 9)),
            source_corner: to_map.translation.into(),
            source_cell: self.grid.cell().into(),
            north_degrees: rounded(middle.north_degrees(), 4),
            projection: self.system.as_ref().and_then(|system| system.wkt.clone()),
            degrees: Georeference::fit(|shares| self.degrees_at(self.grid.point(shares))),
            ..Survey::default()
        });
        let Some(survey) = survey.ok().filter(Survey::is_sound) else {
            let limit = Survey::MAX_SIDE_METRES / 1000.0;
            return too_large(format!("{side_km:.0} km across, and the limit is {limit} km"));
        };

        self.note_distortion(survey.north_degrees, &middle, notes);
        Ok(survey)
    }

    /// Tells the user if the map is turned from true north, or is stretched toward its edges.
    fn note_distortion(&self, north_degrees: f64, middle: &CellShape, notes: &mut Vec<String>) {
        let (turn, side) =
            (north_degrees.abs(), if north_degrees > 0.0 { "right" } else { "left" });
        notes.extend((turn >= 1.0).then(|| {
            format!("True north is {turn:.1} degrees to the {side} of the top of its map. Winds are given from true north.")
        }));
        let edges = [(0.5, 0.0), (0.5, 1.0), (0.0, 0.5), (1.0, 0.5)];
        let shapes =
            edges.into_iter().flat_map(|shares| self.shape_at(self.grid.point(shares.into())));
        let stretches =
            shapes.map(|edge| (edge.metres() / middle.metres() - 1.0).abs().max_element());
        let percent = stretches.fold(0.0, f64::max) * 100.0;
        notes.extend((percent > NOTED_STRETCH_SHARE * 100.0).then(|| {
            format!("Its cells at one edge differ by {percent:.0}% from those in the middle, and the game makes them all alike. To keep their sizes, {TAKE_A_PART}.")
}));
    }
}
