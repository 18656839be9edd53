//! Makes rasters of a session's fire for a GIS program: when it reached each cell, and with what flames.

use std::collections::BTreeMap;

use bevy::math::{DVec2, UVec2, dvec2};

use super::grid::{Grid, Values};
use crate::fire::{Cell, FuelModel, MaterialId, TILE_SIDE};
use crate::frame::{FirstBurns, TICKS_PER_SECOND};
use crate::session::{LiveSession, Recording};
use crate::world::landscape::{Landscape, Layer, Sampler, Survey};
use crate::world::map::{cell_at, cells};
use crate::world::{ChunkKey, ChunkStore};

/// The system of generated land, which is not anywhere on Earth.
const GENERATED_LAND: &str = r#"LOCAL_CS["Backburn",UNIT["metre",1]]"#;
pub const NO_FLAME_LENGTHS: &str = "only the fire on a `landscape` has flame lengths";

/// On a landscape it is in seconds of real fire.
pub fn arrival_grid(recording: &mut Recording) -> Result<Grid, String> {
    let Some(landscape) = recording.store.blueprint().landscape.clone() else {
        return grid_of_play(recording);
    };
    let arrivals = recording.track.last().arrivals.clone();
    Ok(grid_of_landscape(&landscape, &recording.store, |cell| Some(arrivals.at(cell)?.second)))
}

/// In metres.
pub fn flame_grid(live: &LiveSession) -> Result<Grid, String> {
    let (store, simulation) = (&live.recording.store, live.simulation());
    let landscape = store.blueprint().landscape.as_ref().ok_or(NO_FLAME_LENGTHS)?;
    Ok(grid_of_landscape(landscape, store, |cell| {
        Some(f32::from(simulation.flames(cell)?.centimetres) / 100.0)
    }))
}

/// On the source's own cells.
fn grid_of_landscape<T>(
    landscape: &Landscape,
    store: &ChunkStore,
    value: impl Fn(Cell) -> Option<T>,
) -> Grid
where
    Values: FromIterator<Option<T>>,
{
    let (survey, value) = (&landscape.survey, &value);
    let row = |row: u32| {
        let (mut source, mut laid) = (Sampler::new(landscape, store.seed()), BTreeMap::new());
        // Arrivals come in squares that may be wider than a river, so each cell is asked for its own fuel.
        let mut has_fuel = move |place: DVec2| {
            let (key, index) = ChunkKey::locate(cell_at(place));
            FuelModel::from_code(source.bilinear_sample(Layer::Fine, place).1).is_some()
                || store.blueprint().changes(key)
                    && laid.entry(key).or_insert_with(|| store.peek(key).materials())[index]
                        != MaterialId::BARE
        };
        let places =
            (0..survey.columns).map(move |column| survey.place_of(UVec2::new(column, row)));
        places.map(move |place| value(cell_at(place)).filter(|_| has_fuel(place)))
    };
    Grid::on_source(survey, (0..survey.rows).flat_map(row).collect())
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
        burns.at(Cell::new(west, north).offset(at.x.into(), at.y.into())).map(u32::from)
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
