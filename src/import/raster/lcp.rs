//! Reads FARSITE's landscape file (LCP): a fixed header, and then the bands of each cell together,
//! as little-endian 16-bit numbers.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use bevy::math::{URect, dvec2};

use super::band::Band;
use super::dataset::{BandReader, Raster};
use super::grid::Grid;
use crate::files::BadInput;
use crate::import::projection::SpatialReference;
use crate::import::unit::Unit;

const HEADER_BYTES: usize = 7316;
/// The byte offsets in the header of: the columns and rows; the east, west, north and south edges;
/// the grid's unit; a cell's sides; and the code of each band's unit.
const SIZE_OFFSET: usize = 4164;
const EDGES_OFFSET: usize = 4172;
const GRID_UNIT_OFFSET: usize = 4204;
const CELL_OFFSET: usize = 4208;
const BAND_UNITS_OFFSET: usize = 4224;
const NO_DATA: f64 = -9999.0;
/// Each band's name, and GDAL's metadata key for its unit. The last three are the crown fuels.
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
const CUT_SHORT: &str = "the LCP file is cut short; download it again";

/// An LCP file starts with whether it has crown fuels and ground fuels: 20 for no, 21 for yes.
pub(super) fn is_lcp(file: &[u8]) -> bool {
    matches!(file, [20 | 21, 0, 0, 0, 20 | 21, 0, 0, 0, ..])
}

struct LcpReader {
    path: PathBuf,
    file: File,
    columns: u64,
    bytes_per_cell: u64,
}

pub(super) fn open(path: &Path, mut file: File) -> Result<Raster, BadInput> {
    let error = |cause: String| BadInput::in_file(path, cause);
    let mut header = [0; HEADER_BYTES];
    file.read_exact(&mut header).map_err(|_| error(CUT_SHORT.into()))?;
    let int = |at: usize| f64::from(i32::from_le_bytes(std::array::from_fn(|n| header[at + n])));
    let float = |at: usize| f64::from_le_bytes(std::array::from_fn(|n| header[at + n]));
    let size = dvec2(int(SIZE_OFFSET), int(SIZE_OFFSET + 4));
    let corner = dvec2(float(EDGES_OFFSET + 8), float(EDGES_OFFSET + 16));
    let cell = dvec2(float(CELL_OFFSET), float(CELL_OFFSET + 8));
    let grid = Grid::upright(size, corner, cell).map_err(error)?;

    let (has_crowns, has_ground_fuels) = (header[0] == 21, header[4] == 21);
    let mut bands = Vec::new();
    for (index, (name, key)) in BANDS.into_iter().take(if has_crowns { 8 } else { 5 }).enumerate() {
        let mut band = Band { name: name.into(), no_data: Some(NO_DATA), ..Band::default() };
        band.describe(key, &header[BAND_UNITS_OFFSET + 2 * index].to_string()).map_err(error)?;
        bands.push(band);
    }
    let bytes_per_cell = 2 * (bands.len() as u64 + 2 * u64::from(has_ground_fuels));
    let length = file.metadata().map_or(0, |file| file.len());
    if length.saturating_sub(HEADER_BYTES as u64) / bytes_per_cell < grid.cells() {
        return Err(error(CUT_SHORT.into()));
    }
    let units = [Unit::METRES, Unit::FEET, Unit::Length(1000.0)];
    let unit = units.get(usize::from(header[GRID_UNIT_OFFSET])).copied();
    let cells = LcpReader { path: path.into(), file, columns: grid.size.x.into(), bytes_per_cell };
    let reference = SpatialReference { unit, ..SpatialReference::default() };
    Ok(Raster { path: path.into(), grid, reference, bands, pixels: Box::new(cells), mask: None })
}

impl BandReader for LcpReader {
    fn read(&self, band: usize, window: URect) -> Result<Vec<f32>, BadInput> {
        let (mut file, mut values) = (&self.file, Vec::new());
        let mut line = vec![0; window.width() as usize * self.bytes_per_cell as usize];
        for row in window.min.y..window.max.y {
            let first = u64::from(row) * self.columns + u64::from(window.min.x);
            file.seek(SeekFrom::Start(HEADER_BYTES as u64 + first * self.bytes_per_cell))
                .and_then(|_| file.read_exact(&mut line))
                .map_err(|_| BadInput::in_file(&self.path, CUT_SHORT))?;
            let own =
                line.as_chunks().0.iter().skip(band).step_by(self.bytes_per_cell as usize / 2);
            values.extend(own.map(|bytes| f32::from(i16::from_le_bytes(*bytes))));
        }
        Ok(values)
    }
}
