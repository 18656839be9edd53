//! When fire reached each cell, as an Esri ASCII grid.

use std::fmt::Write;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use bevy::math::{DVec2, UVec2, dvec2};

use crate::files::{BadInput, write_atomically};
use crate::fire::{Cell, TILE_SIDE};
use crate::session::Recording;
use crate::sim::{FirstBurns, TICKS_PER_SECOND};
use crate::world::ChunkKey;
use crate::world::landscape::Survey;
use crate::world::map::{cell_at, cells};

/// No elevation file has this, so it tells our grids from others.
const NO_DATA: &str = "NODATA_value -1\n";

/// A grid of arrivals may replace another, but nothing else, such as the elevation that was imported.
pub(super) fn check_grid_path(path: &Path) -> Result<(), BadInput> {
    let mut start = Vec::new();
    if path.is_file() {
        File::open(path).and_then(|file| file.take(256).read_to_end(&mut start)).ok();
    }
    let cause = match String::from_utf8_lossy(&start) {
        _ if path.is_dir() => "this is a folder; name a file for the grid",
        start if start.is_empty() || start.contains(NO_DATA) => return Ok(()),
        _ => "this file exists and is not a grid of arrivals; save under another name",
    };
    Err(BadInput::new(path.display(), cause))
}

/// `north_west` and `cell` are in the units of the map that it is to lie on.
fn grid(
    size: UVec2,
    north_west: DVec2,
    cell: DVec2,
    second: impl Fn(UVec2) -> Option<u32>,
) -> String {
    let south = north_west.y - cell.y * f64::from(size.y);
    let mut text = format!(
        "ncols {}\nnrows {}\nxllcorner {}\nyllcorner {south}\n",
        size.x, size.y, north_west.x
    );
    // The format has only square cells. GDAL, and so QGIS, reads these two keys for others.
    text += &match (cell.x / cell.y - 1.0).abs() < 1e-9 {
        true => format!("cellsize {}\n", cell.x),
        false => format!("dx {}\ndy {}\n", cell.x, cell.y),
    };
    text += NO_DATA;
    for at in cells(size) {
        let end = if at.x + 1 == size.x { '\n' } else { ' ' };
        write!(text, "{}{end}", second(at).map_or(-1, i64::from)).expect("a string takes any text");
    }
    text
}

/// With no landscape, the cells are square metres, x is east, and y is north.
fn grid_of_play(recording: &mut Recording) -> Result<String, String> {
    let (mut burns, mut before) = (FirstBurns::default(), recording.track.frame(0));
    for second in 1..=recording.length().div_ceil(TICKS_PER_SECOND) {
        let frame = recording.track.frame(second * TICKS_PER_SECOND);
        burns.note((&before, &frame), second as u16);
        before = frame;
    }
    let span = |axis: fn(ChunkKey) -> i64| {
        let [first, last] = [burns.chunks().map(axis).min(), burns.chunks().map(axis).max()]
            .map(Option::unwrap_or_default);
        (first * TILE_SIDE as i64, (last - first + 1) as u64 * TILE_SIDE as u64)
    };
    let ((west, columns), (north, rows)) = (span(|key| key.x), span(|key| key.z));
    if columns.saturating_mul(rows) > Survey::MAX_CELLS {
        return Err(format!(
            "the fires span {columns} by {rows} m, over the limit of {} cells",
            Survey::MAX_CELLS
        ));
    }
    let second = |at: UVec2| {
        burns.at(Cell::new(west, north).offset(at.x.into(), at.y.into())).map(u32::from)
    };
    Ok(grid(
        UVec2::new(columns as u32, rows as u32),
        dvec2(west as f64, -north as f64),
        DVec2::ONE,
        second,
    ))
}

pub(super) fn save_arrivals(recording: &mut Recording, path: &Path) -> Result<(), BadInput> {
    let text = match recording.store.blueprint().landscape.clone() {
        None => grid_of_play(recording),
        Some(landscape) => {
            let (survey, arrivals) = (&landscape.survey, &recording.track.last().arrivals);
            let second = |at| Some(arrivals.at(cell_at(survey.place_of(at)))?.second);
            let size = survey.size();
            Ok(grid(size, survey.source_corner.into(), survey.source_cell.into(), second))
        }
    };
    let saved = text.and_then(|text| {
        write_atomically(path, text.as_bytes()).map_err(|error| error.to_string())
    });
    saved.map_err(|cause| BadInput::new(path.display(), format!("cannot save the grid: {cause}")))
}
