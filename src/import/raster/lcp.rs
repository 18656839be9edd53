//! FARSITE's landscape file: a header, and then all the bands of each cell as 16-bit numbers.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use bevy::math::{URect, dvec2};

use super::band::Band;
use super::grid::Grid;
use super::source::{Pixels, Raster};
use crate::files::BadInput;
use crate::import::projection::Reference;
use crate::import::unit::Unit;

const HEADER_BYTES: usize = 7316;
/// Where the header has the columns and rows; the east, west, north and south edges; the grid's
/// unit; a cell's sides; and the code of each band's unit.
const SIZE: usize = 4164;
const EDGES: usize = 4172;
const GRID_UNIT: usize = 4204;
const CELL: usize = 4208;
const BAND_UNITS: usize = 4224;
const GAP: f64 = -9999.0;
/// Each with what GDAL calls the code of its unit. The last three are the crown fuels.
const BANDS: [(&str, &str); 8] = [
    ("Elevation", "ELEVATION_UNIT"),
    ("Slope", "SLOPE_UNIT"),
    ("Aspect", "ASPECT_UNIT"),
    ("Fuel models", "FUEL_MODEL_OPTION"),
    ("Canopy cover", "CANOPY_COV_UNIT"),
    ("Canopy height", "CANOPY_HT_UNIT"),
    ("Canopy base height", "CBH_UNIT"),
    ("Canopy bulk density", "CBD_UNIT"),
];
const SHORT: &str = "the LCP file is cut short; download it again";

/// It starts by saying whether it has crown fuels and ground fuels: 20 for no and 21 for yes.
pub(super) fn is_lcp(file: &[u8]) -> bool {
    matches!(file, [20 | 21, 0, 0, 0, 20 | 21, 0, 0, 0, ..])
}

struct Cells {
    path: PathBuf,
    file: File,
    columns: u64,
    bytes_per_cell: u64,
}

pub(super) fn open(path: &Path, mut file: File) -> Result<Raster, BadInput> {
    let bad = |cause: String| BadInput::new(path.display(), cause);
    let mut header = [0; HEADER_BYTES];
    file.read_exact(&mut header).map_err(|_| bad(SHORT.into()))?;
    let whole = |at: usize| f64::from(i32::from_le_bytes(std::array::from_fn(|n| header[at + n])));
    let real = |at: usize| f64::from_le_bytes(std::array::from_fn(|n| header[at + n]));
    let (corner, cell) =
        (dvec2(real(EDGES + 8), real(EDGES + 16)), dvec2(real(CELL), real(CELL + 8)));
    let grid = Grid::upright(dvec2(whole(SIZE), whole(SIZE + 4)), corner, cell).map_err(bad)?;

    let (has_crowns, has_ground_fuels) = (header[0] == 21, header[4] == 21);
    let mut bands = Vec::new();
    for (index, (name, key)) in BANDS.into_iter().take(if has_crowns { 8 } else { 5 }).enumerate() {
        let mut band = Band { name: name.into(), gap: Some(GAP), ..Band::default() };
        band.describe(key, &header[BAND_UNITS + 2 * index].to_string()).map_err(bad)?;
        bands.push(band);
    }
    let bytes_per_cell = 2 * (bands.len() as u64 + 2 * u64::from(has_ground_fuels));
    let length = file.metadata().map_or(0, |file| file.len());
    if length.saturating_sub(HEADER_BYTES as u64) / bytes_per_cell < grid.cells() {
        return Err(bad(SHORT.into()));
    }
    let units = [Unit::METRES, Unit::FEET, Unit::Length(1000.0)];
    let unit = units.get(usize::from(header[GRID_UNIT])).copied();
    let cells = Cells { path: path.into(), file, columns: grid.size.x.into(), bytes_per_cell };
    let reference = Reference { unit, ..Reference::default() };
    Ok(Raster { path: path.into(), grid, reference, bands, pixels: Box::new(cells), mask: None })
}

impl Pixels for Cells {
    fn read(&self, band: usize, window: URect) -> Result<Vec<f32>, BadInput> {
        let (mut file, mut values) = (&self.file, Vec::new());
        let mut line = vec![0; window.width() as usize * self.bytes_per_cell as usize];
        for row in window.min.y..window.max.y {
            let first = u64::from(row) * self.columns + u64::from(window.min.x);
            file.seek(SeekFrom::Start(HEADER_BYTES as u64 + first * self.bytes_per_cell))
                .and_then(|_| file.read_exact(&mut line))
                .map_err(|_| BadInput::new(self.path.display(), SHORT))?;
            let own =
                line.as_chunks().0.iter().skip(band).step_by(self.bytes_per_cell as usize / 2);
            values.extend(own.map(|bytes| f32::from(i16::from_le_bytes(*bytes))));
        }
        Ok(values)
    }
}
