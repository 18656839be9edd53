//! A grid of numbers and where it lies, whatever file it came from.

use bevy::math::{DVec2, UVec2, dvec2, uvec2};

use crate::files::text;
use crate::world::landscape::Survey;

/// In a landscape of eight bands, as in an LCP file, these hold the elevation and the fuel model.
pub(super) const LANDSCAPE_BANDS: [usize; 2] = [0, 3];
pub(super) const FOOT_METRES: f64 = 0.3048;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Unit {
    /// Of so many metres.
    Length(f64),
    Degrees,
    /// Web Mercator's metre, which is true only at the equator.
    Mercator,
}

impl Unit {
    pub const METRES: Self = Self::Length(1.0);
    pub const FEET: Self = Self::Length(FOOT_METRES);

    pub fn parse(word: &str) -> Result<Self, String> {
        let names = ["metres", "meters", "feet", "degrees"];
        Ok([Self::METRES, Self::METRES, Self::FEET, Self::Degrees]
            [text::choose("unit", word, &names)?])
    }

    /// The metres in one, eastward and northward, where the northing is `north`.
    pub(super) fn metres(self, north: f64) -> DVec2 {
        // WGS 84.
        const RADIUS_METRES: f64 = 6_378_137.0;
        const SQUARED_ECCENTRICITY: f64 = 0.006_694_38;
        let radians = match self {
            Self::Length(metres) => return DVec2::splat(metres),
            Self::Degrees => north.to_radians(),
            Self::Mercator => (north / RADIUS_METRES).sinh().atan(),
        };
        let bulge = 1.0 - SQUARED_ECCENTRICITY * radians.sin().powi(2);
        let radii = dvec2(radians.cos(), (1.0 - SQUARED_ECCENTRICITY) / bulge) * RADIUS_METRES
            / bulge.sqrt();
        radii
            * if self == Self::Degrees { 1f64.to_radians() } else { radians.cos() / RADIUS_METRES }
    }
}

/// Its first row is the northmost.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Raster {
    pub size: UVec2,
    /// In rows. A gap is NaN.
    pub values: Vec<f32>,
    /// The fuel models, if the file is a whole landscape.
    pub fuels: Option<Vec<f32>>,
    /// Whether the file names a value that means a gap.
    pub marks_gaps: bool,
    /// Its north-west corner and a cell's sides, in its own coordinates.
    pub corner: DVec2,
    pub cell: DVec2,
    /// Each of these is `None` where the file does not say.
    pub unit: Option<Unit>,
    pub height_metres: Option<f64>,
    /// The EPSG code of its coordinates.
    pub system: Option<u16>,
}

impl Raster {
    /// With no values yet. It refuses a size that is past the limit, before anything is allocated for it.
    pub fn new([columns, rows]: [f64; 2], corner: DVec2, cell: DVec2) -> Result<Self, String> {
        if ![columns, rows].iter().all(|side| *side >= 1.0 && side.fract() == 0.0) {
            return Err(format!("it claims to be {columns} by {rows} cells"));
        } else if columns * rows > Survey::MAX_CELLS as f64 {
            let limit = Survey::MAX_CELLS / 1_000_000;
            return Err(format!(
                "it is {columns} by {rows} cells, and the limit is {limit} million; download a smaller area"
            ));
        } else if !(corner.is_finite() && cell.is_finite() && cell.min_element() > 0.0) {
            return Err(format!(
                "its cells are {} by {}, from {}, {}",
                cell.x, cell.y, corner.x, corner.y
            ));
        }
        let (values, fuels, marks_gaps, unit, height_metres, system) = Default::default();
        Ok(Self {
            size: uvec2(columns as u32, rows as u32),
            values,
            fuels,
            marks_gaps,
            corner,
            cell,
            unit,
            height_metres,
            system,
        })
    }

    pub fn cells(&self) -> usize {
        self.size.x as usize * self.size.y as usize
    }

    /// In its own coordinates.
    pub fn middle_of(&self, cell: UVec2) -> DVec2 {
        self.corner + (cell.as_dvec2() + 0.5) * self.cell * dvec2(1.0, -1.0)
    }

    /// The index of the cell that holds a place.
    pub fn index_at(&self, at: DVec2) -> Option<usize> {
        let cell = ((at - self.corner) / self.cell * dvec2(1.0, -1.0)).floor();
        let is_within = cell.min_element() >= 0.0 && cell.cmplt(self.size.as_dvec2()).all();
        is_within.then(|| cell.y as usize * self.size.x as usize + cell.x as usize)
    }
}
