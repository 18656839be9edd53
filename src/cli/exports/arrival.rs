//! Exports the time at which fire reached each cell, as a raster for a GIS program.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use bevy::math::{DVec2, UVec2, dvec2};

use super::checks::check_replaceable;
use super::grid::{Grid, NO_DATA};
use super::seal::Seal;
use super::{ascii_grid, geotiff};
use crate::files::BadInput;
use crate::fire::{Cell, FuelModel, MaterialId, TILE_SIDE};
use crate::frame::{ArrivalMap, FirstBurns, TICKS_PER_SECOND};
use crate::session::Recording;
use crate::world::landscape::{Landscape, Layer, Sampler, Survey};
use crate::world::map::{cell_at, cells};
use crate::world::{ChunkKey, ChunkStore};

/// The systems of generated land and of a source that names none. Neither is anywhere on Earth.
const GENERATED_LAND: &str = r#"LOCAL_CS["Backburn",UNIT["metre",1]]"#;
const UNKNOWN_LAND: &str = r#"LOCAL_CS["Unknown",UNIT["unknown",1]]"#;

/// Where a grid of arrivals is to go. Its name chooses its format.
#[derive(Clone, Copy)]
pub struct ArrivalFile<'a>(pub &'a Path);

impl ArrivalFile<'_> {
    fn is_geotiff(self) -> bool {
        let is_tiff = |end: &str| ["tif", "tiff"].contains(&&*end.to_lowercase());
        self.0.extension().is_some_and(|end| is_tiff(&end.to_string_lossy()))
    }

    /// The .prj that is written with it, if one is.
    pub fn projection_path(self) -> Option<PathBuf> {
        ascii_grid::projection_path(self.0).filter(|_| !self.is_geotiff())
    }

    pub fn check(self) -> Result<(), BadInput> {
        check_replaceable(self.0, "grid of arrivals", || match self.is_geotiff() {
            true => Seal::Tiff.is_on(self.0),
            false => ascii_grid::is_ours(self.0),
        })?;
        self.projection_path().map_or(Ok(()), |path| {
            check_replaceable(&path, "grid's projection", || Seal::Text.is_on(&path))
        })
    }

    pub fn save(self, recording: &mut Recording) -> Result<(), BadInput> {
        let bad = |cause| BadInput::new(self.0.display(), format!("cannot save the grid: {cause}"));
        let grid = match recording.store.blueprint().landscape.clone() {
            None => grid_of_play(recording).map_err(bad)?,
            Some(landscape) => {
                grid_of_landscape(&landscape, &recording.store, &recording.track.last().arrivals)
            }
        };
        self.check()?;
        let save = if self.is_geotiff() { geotiff::save } else { ascii_grid::save };
        save(&grid, self.0).map_err(|error| bad(error.to_string()))
    }
}

/// On the source's own cells, in seconds of real fire.
fn grid_of_landscape(landscape: &Landscape, store: &ChunkStore, arrivals: &ArrivalMap) -> Grid {
    let (survey, mut values) = (&landscape.survey, Vec::new());
    for row in 0..survey.rows {
        let (mut source, mut laid) = (Sampler::new(landscape, store.seed()), BTreeMap::new());
        // Arrivals come in squares that may be wider than a river, so each cell is asked for its own fuel.
        let mut has_fuel = |place: DVec2| {
            let (key, index) = ChunkKey::locate(cell_at(place));
            FuelModel::from_code(source.bilinear_sample(Layer::Fine, place).1).is_some()
                || store.blueprint().changes(key)
                    && laid.entry(key).or_insert_with(|| store.peek(key).materials())[index]
                        != MaterialId::BARE
        };
        values.extend((0..survey.columns).map(|column| {
            let place = survey.place_of(UVec2::new(column, row));
            let arrival = arrivals.at(cell_at(place)).filter(|_| has_fuel(place));
            arrival.map_or(NO_DATA, |arrival| arrival.second as i32)
        }));
    }
    Grid {
        size: survey.size(),
        north_west: survey.source_corner.into(),
        cell: survey.source_cell.into(),
        projection: survey.projection.as_deref().unwrap_or(UNKNOWN_LAND).to_owned(),
        values,
    }
}

/// With no landscape, the cells are square metres, x is east, and y is north.
fn grid_of_play(recording: &mut Recording) -> Result<Grid, String> {
    let (mut burns, mut before) = (FirstBurns::default(), recording.track.frame(0));
    for second in 1..=recording.length().div_ceil(TICKS_PER_SECOND) {
        let frame = recording.track.frame(second * TICKS_PER_SECOND);
        burns.note(&before, &frame, second as u16);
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
        burns.at(Cell::new(west, north).offset(at.x.into(), at.y.into())).map_or(NO_DATA, i32::from)
    };
    let size = UVec2::new(columns as u32, rows as u32);
    Ok(Grid {
        size,
        north_west: dvec2(west as f64, -north as f64),
        cell: DVec2::ONE,
        projection: GENERATED_LAND.to_owned(),
        values: cells(size).map(second).collect(),
    })
}
