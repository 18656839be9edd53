//! FARSITE's landscape file: a header, and then all the bands of each cell as 16-bit numbers.

use bevy::math::dvec2;

use super::raster::{FOOT_METRES, LANDSCAPE_BANDS, Raster, Unit};

const HEADER_BYTES: usize = 7316;
/// Where the header has the columns and rows; the east, west, north and south edges; the grid's
/// unit; a cell's sides; and the elevation's unit.
const SIZE: usize = 4164;
const EDGES: usize = 4172;
const GRID_UNIT: usize = 4204;
const CELL: usize = 4208;
const HEIGHT_UNIT: usize = 4224;
const GAP: i16 = -9999;

/// It starts by saying whether it has crown fuels and ground fuels: 20 for no and 21 for yes.
pub(super) fn is_lcp(file: &[u8]) -> bool {
    matches!(file, [20 | 21, 0, 0, 0, 20 | 21, 0, 0, 0, ..])
}

pub(super) fn read(file: &[u8]) -> Result<Raster, String> {
    const SHORT: &str = "the LCP file is cut short; download it again";
    let (header, body) = file.split_at_checked(HEADER_BYTES).ok_or(SHORT)?;
    let whole = |at: usize| f64::from(i32::from_le_bytes(std::array::from_fn(|n| header[at + n])));
    let real = |at: usize| f64::from_le_bytes(std::array::from_fn(|n| header[at + n]));
    let (corner, cell) =
        (dvec2(real(EDGES + 8), real(EDGES + 16)), dvec2(real(CELL), real(CELL + 8)));
    let raster = Raster::new([whole(SIZE), whole(SIZE + 4)], corner, cell)?;

    let bands = 5 + 3 * usize::from(header[0] - 20) + 2 * usize::from(header[4] - 20);
    let numbers = body.as_chunks().0.get(..bands * raster.cells()).ok_or(SHORT)?;
    let [values, fuels] = LANDSCAPE_BANDS.map(|band| {
        let own = numbers.iter().skip(band).step_by(bands).map(|bytes| i16::from_le_bytes(*bytes));
        own.map(|number| if number == GAP { f32::NAN } else { number.into() }).collect()
    });
    let unit = [Unit::METRES, Unit::FEET, Unit::Length(1000.0)]
        .get(usize::from(header[GRID_UNIT]))
        .copied();
    let height_metres = [1.0, FOOT_METRES].get(usize::from(header[HEIGHT_UNIT])).copied();
    Ok(Raster { values, fuels: Some(fuels), marks_gaps: true, unit, height_metres, ..raster })
}
