//! The landscape's grid: which cells are taken, how large they are on the ground, and where north is.
//!
//! The world is flat, with square corners. So it can lie on the elevation's own cells wherever those are
//! rectangles on the ground, in rows along the map's axes. Other grids are replaced by one in UTM.

use bevy::math::{DAffine2, DMat2, DVec2, DVec3, dvec2};

use super::projection::CoordinateSystem;
use super::raster::{Grid, Raster};
use super::request::{Request, Square};
use super::unit::Unit;
use crate::world::landscape::Survey;

/// A map that is within this share of true, as UTM and state planes are, keeps its round figures.
const TRUE_SCALE_SHARE: f64 = 0.002;
/// Cells whose corners are further than this from square are replaced. Those of LANDFIRE are within 1.
const MAX_SKEW_DEGREES: f64 = 3.0;
/// Cells that change in size by more than this share from the middle to an edge get a note.
const NOTED_STRETCH_SHARE: f64 = 0.02;
/// A curved line is followed in this many straight steps.
const STEPS: u32 = 16;
const TAKE_A_PART: &str = "take a part with `--around LON,LAT --km N`";
const OFF_THE_EARTH: &str = "its coordinates are outside its projection; if that is the wrong one, correct it in a GIS program";

/// A grid with a meaning for its coordinates.
#[derive(Clone, Debug)]
pub(super) struct Extent {
    pub grid: Grid,
    pub system: Option<CoordinateSystem>,
    pub unit: Unit,
}

/// One cell's sides on the ground, in metres. Their directions mean something only against each other.
struct CellShape {
    right: DVec3,
    up: DVec3,
    north: DVec3,
}

impl CellShape {
    fn metres(&self) -> DVec2 {
        dvec2(self.right.length(), self.up.length())
    }

    /// Whether it is a rectangle, and not mirrored, as seen from the sky.
    fn is_rectangle(&self, sky: DVec3) -> bool {
        let (right, up) = (self.right.normalize(), self.up.normalize());
        right.dot(up).abs().asin().to_degrees() <= MAX_SKEW_DEGREES
            && right.cross(up).dot(sky) > 0.0
    }

    /// How far north is to the right of up, once the cell's corners are made square.
    fn north_degrees(&self) -> f64 {
        let (right, up) = (self.right.normalize(), self.up.normalize());
        let (across, along, skew) = (self.north.dot(right), self.north.dot(up), right.dot(up));
        (across - skew * along).atan2(along - skew * across).to_degrees()
    }
}

/// To so few digits that JSON gives the very number back, as a session needs of its survey.
pub(super) fn rounded(number: f64, decimals: i32) -> f64 {
    (number * 10f64.powi(decimals)).round() / 10f64.powi(decimals) + 0.0
}

/// No survey has cells this small in metres or feet, or lies this near to zero.
fn looks_like_degrees(grid: &Grid) -> bool {
    grid.cell().max_element() < *Survey::CELL_METRES.start()
        && grid.to_map.translation.abs().cmple(dvec2(360.0, 90.0)).all()
}

impl Extent {
    /// Of the whole elevation, as its file has it.
    pub fn of(raster: &Raster, request: &Request, notes: &mut Vec<String>) -> Result<Self, String> {
        let (grid, reference) = (raster.grid, &raster.reference);
        let unit = match (request.cells, reference.unit, &reference.flaw) {
            (None, _, Some(flaw)) => {
                return Err(format!(
                    "{flaw}; reproject it to UTM in a GIS program, or give `--cells` to take it as a plain grid with north at the top"
                ));
            }
            (Some(given), Some(own), _) if given.is_like(own) => own,
            (Some(unit), ..) | (None, Some(unit), _) => unit,
            (None, None, _) => {
                let (unit, name) = if looks_like_degrees(&grid) {
                    (Unit::Degrees, "degrees")
                } else {
                    (Unit::METRES, "metres")
                };
                notes.push(format!("The file names no unit for its cells, so they are taken as {name}. `--cells` changes that."));
                unit
            }
        };
        let own = reference.system.clone().filter(|system| system.unit() == unit);
        let system = own.or_else(|| (unit == Unit::Degrees).then(CoordinateSystem::wgs84));
        notes.extend(
            system
                .is_none()
                .then(|| "It has no projection, so the top of its map is taken as north.".into()),
        );
        Ok(Self { grid, system, unit })
    }

    fn on_ground(&self, point: DVec2) -> Result<DVec3, String> {
        match (&self.system, self.unit) {
            (None, Unit::Length(metres)) => Ok((point * metres).extend(0.0)),
            (system, _) => {
                system.as_ref().and_then(|own| own.on_earth(point)).ok_or(OFF_THE_EARTH.into())
            }
        }
    }

    fn sky(&self, point: DVec2) -> Result<DVec3, String> {
        Ok(if self.system.is_some() { self.on_ground(point)? } else { DVec3::Z })
    }

    /// Of a cell whose middle is at `point` on the map.
    fn shape_at(&self, point: DVec2) -> Result<CellShape, String> {
        let side = |step: DVec2| {
            Ok::<_, String>(
                self.on_ground(point + step / 2.0)? - self.on_ground(point - step / 2.0)?,
            )
        };
        let steps = self.grid.to_map.matrix2;
        let (right, up) = (side(steps.x_axis)?, side(-steps.y_axis)?);
        // Only the part of the Earth's axis that lies along the ground counts.
        let north = if self.system.is_some() { DVec3::Z } else { DVec3::Y };
        Ok(CellShape { right, up, north })
    }

    /// A cell's sides as measured, or as the map has them if that is all but the same.
    fn tidy(&self, measured: DVec2) -> DVec2 {
        let Unit::Length(metres) = self.unit else { return measured };
        let nominal = self.grid.cell() * metres;
        if (measured / nominal - 1.0).abs().max_element() < TRUE_SCALE_SHARE {
            nominal
        } else {
            measured
        }
    }

    fn degrees_at(&self, point: DVec2) -> Option<DVec2> {
        let wgs84 = CoordinateSystem::wgs84();
        Some(wgs84.wrapped(self.system.as_ref()?.transform(point, &wgs84)?, DVec2::ZERO))
    }

    /// A clause that says where it is, in the form that `--around` takes.
    pub fn whereabouts(&self) -> String {
        let middle = self.degrees_at(self.grid.middle());
        middle.map_or(String::new(), |DVec2 { x, y }| format!(" (its middle is {x:.4},{y:.4})"))
    }

    /// The middle of the square on the map.
    fn locate(&self, square: Square) -> Result<DVec2, String> {
        const UNPLACED: &str = "it has no projection, so no longitude and latitude can be found on it; put its .prj file beside it";
        let system = self.system.as_ref().ok_or(UNPLACED)?;
        let point = CoordinateSystem::wgs84().transform(square.middle_degrees, system);
        let is_inside = |point: &DVec2| {
            let cell = self.grid.to_map.inverse().transform_point2(*point);
            cell.cmpge(DVec2::ZERO).all() && cell.cmple(self.grid.size.as_dvec2()).all()
        };
        point.map(|point| system.wrapped(point, self.grid.middle())).filter(is_inside).ok_or_else(|| {
            let (DVec2 { x, y }, whereabouts) = (square.middle_degrees, self.whereabouts());
            format!("{x},{y} is not on it{whereabouts}; give the longitude first, with a minus for west")
        })
    }

    /// The same cells with the top of the map first, if they run along its axes.
    fn upright(&self) -> Option<Self> {
        let (DMat2 { x_axis, y_axis }, size) =
            (self.grid.to_map.matrix2, self.grid.size.as_dvec2());
        let drift = (dvec2(y_axis.x, x_axis.y) * dvec2(size.y, size.x) / self.grid.cell()).abs();
        let (first, last) = (self.grid.point(DVec2::ZERO), self.grid.point(DVec2::ONE));
        let grid =
            Grid::upright(size, dvec2(first.x.min(last.x), first.y.max(last.y)), self.grid.cell());
        // By less than this share of a cell from end to end.
        Some(Self { grid: grid.ok().filter(|_| drift.max_element() < 0.01)?, ..self.clone() })
    }

    /// The part of an upright extent that is `side_metres` across, round `middle`.
    fn part(
        self,
        middle: DVec2,
        side_metres: f64,
        notes: &mut Vec<String>,
    ) -> Result<Self, String> {
        let count =
            (side_metres / self.tidy(self.shape_at(middle)?.metres())).round().max(DVec2::ONE);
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

    /// Square cells of about the same size, that cover it or the square round `middle`.
    fn squared(&self, middle: DVec2, square: Option<Square>) -> Result<Self, String> {
        let utm = self.degrees_at(middle).map(CoordinateSystem::utm_at);
        let moved = |point: DVec2| match self.system.as_ref().zip(utm.as_ref()) {
            Some((own, utm)) => {
                own.transform(point, utm).ok_or(format!("it is too large; {TAKE_A_PART}"))
            }
            None => Ok(point),
        };
        let (unit, cell) = match utm {
            Some(_) => (Unit::METRES, self.tidy(self.shape_at(middle)?.metres())),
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
        Ok(Self { grid: Grid::upright(size, dvec2(least.x, most.y), cell)?, system: utm, unit })
    }

    /// The extent of the landscape that is made from this one, or from a square of it.
    pub fn landscape(
        &self,
        square: Option<Square>,
        notes: &mut Vec<String>,
    ) -> Result<Self, String> {
        let middle = square.map_or(Ok(self.grid.middle()), |square| self.locate(square))?;
        match (self.upright(), square) {
            (Some(upright), _) if upright.shape_at(middle)?.is_rectangle(self.sky(middle)?) => {
                match square {
                    Some(square) => upright.part(middle, square.side_km * 1000.0, notes),
                    None => Ok(upright),
                }
            }
            _ => {
                notes.push("Its cells are turned or slanted, so the heights are resampled onto square ones.".into());
                self.squared(middle, square)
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

    /// With no heights yet. It refuses what is past a limit, before any cell is read.
    pub fn survey(&self, notes: &mut Vec<String>) -> Result<Survey, String> {
        let Grid { size, to_map } = self.grid;
        let (middle, limits) = (self.shape_at(self.grid.middle())?, Survey::CELL_METRES);
        let side_km = (middle.metres() * size.as_dvec2()).max_element() / 1000.0;
        let too_large =
            |what: String| Err(format!("it is {what}; {TAKE_A_PART}{}", self.whereabouts()));
        if !self
            .tidy(middle.metres())
            .to_array()
            .iter()
            .all(|side| limits.contains(&rounded(*side, 9)))
        {
            let DVec2 { x, y } = middle.metres();
            return Err(format!(
                "its cells are {x:.4} by {y:.4} m, and must be {} to {} m; if the unit is wrong, give `--cells`",
                limits.start(),
                limits.end()
            ));
        } else if self.grid.cells() > Survey::MAX_CELLS {
            let limit = Survey::MAX_CELLS / 1_000_000;
            return too_large(format!(
                "{} by {} cells, and the limit is {limit} million",
                size.x, size.y
            ));
        }
        let survey = self.mean_cell_metres().map(|measured| Survey {
            columns: size.x,
            rows: size.y,
            cell_metres: self.tidy(measured).to_array().map(|metres| rounded(metres, 9)),
            source_corner: to_map.translation.into(),
            source_cell: self.grid.cell().into(),
            north_degrees: rounded(middle.north_degrees(), 4),
            projection: self.system.as_ref().and_then(|system| system.wkt.clone()),
            ..Survey::default()
        });
        let Some(survey) = survey.ok().filter(Survey::is_sound) else {
            let limit = Survey::MAX_SIDE_METRES / 1000.0;
            return too_large(format!("{side_km:.0} km across, and the limit is {limit} km"));
        };

        let (turn, side) =
            (survey.north_degrees.abs(), if survey.north_degrees > 0.0 { "right" } else { "left" });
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
        Ok(survey)
    }
}
