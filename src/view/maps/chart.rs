//! A square map of a whole mission, at whatever scale fits it. The briefing and the debrief show it.

use bevy::math::{DVec2, UVec2};

use super::colors::{FireLayers, MapCell, burnt_color, dimmed};
use super::relief::{Relief, SampleGrid};
use crate::fire::Cell;
use crate::frame::Frame;
use crate::render::Rgb;
use crate::world::map::{cell_at, cells};
use crate::world::{ChunkKey, ChunkStore};

/// The least side of a chart, the greatest, and the greatest for a wide chart of a landscape.
const SIDE_METRES: [f64; 3] = [150.0, 560.0, 4000.0];
/// It is this many times as wide as the places that it must show.
const MARGIN: f64 = 1.18;

pub struct Chart {
    /// Its north-west corner, and the length of its side.
    pub least: DVec2,
    pub metres: f64,
    land: Vec<MapCell>,
}

impl Chart {
    pub const TEXELS: u32 = 320;

    /// Fits a chart round `middle` and `places`, as far as its greatest size allows.
    pub fn new(
        store: &ChunkStore,
        middle: DVec2,
        places: impl Iterator<Item = DVec2>,
        is_wide: bool,
    ) -> Self {
        let blueprint = store.blueprint();
        let reach =
            SIDE_METRES[1 + usize::from(is_wide && blueprint.landscape.is_some())] / 2.0 / MARGIN;
        let near = places.map(|place| place.clamp(middle - reach, middle + reach));
        let (least, most) =
            near.fold((middle, middle), |(a, b), place| (a.min(place), b.max(place)));
        let metres = ((most - least).max_element() * MARGIN).max(SIDE_METRES[0]);
        let mut chart =
            Self { least: least.midpoint(most) - metres / 2.0, metres, land: Vec::new() };

        let grid = SampleGrid::over(chart.least, chart.least + metres, Self::TEXELS.into());
        let relief = blueprint.landscape.as_ref().filter(|_| metres > SIDE_METRES[1] + 1.0);
        let relief = relief.map(|landscape| Relief::new(landscape, grid));
        let mut chunks = std::collections::BTreeMap::new();
        let spot = |place: DVec2| {
            let (key, index) = ChunkKey::locate(cell_at(place));
            match relief.as_ref().filter(|_| !blueprint.changes(key)) {
                Some(relief) => MapCell::sampled(dimmed(relief.color(place))),
                None => chunks.entry(key).or_insert_with(|| MapCell::all_of(store, key))[index],
            }
        };
        chart.land = chart.places().map(spot).collect();
        chart
    }

    fn places(&self) -> impl Iterator<Item = DVec2> + use<> {
        let (least, step) = (self.least, self.metres / f64::from(Self::TEXELS));
        cells(UVec2::splat(Self::TEXELS)).map(move |texel| least + (texel.as_dvec2() + 0.5) * step)
    }

    /// Its texels with this frame's fire, in rows from the north-west.
    pub fn colors(&self, frame: &Frame) -> impl Iterator<Item = Rgb> {
        let (cells, fire) = (self.places().map(cell_at), FireLayers::of(frame));
        cells
            .zip(&self.land)
            .map(move |(cell, spot): (Cell, _)| burnt_color(spot.color, fire.at(cell, *spot)))
    }
}
