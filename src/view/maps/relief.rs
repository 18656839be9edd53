//! Shaded relief: the colours of a stretch of landscape, sampled on a grid, with the time at which
//! fire reached each sample.

use bevy::math::{DVec2, UVec2};

use super::ground::BEYOND;
use crate::fire::COARSE_METRES;
use crate::frame::{Arrival, ArrivalMap};
use crate::render::Rgb;
use crate::view::scene::palette;
use crate::world::landscape::{Landscape, Layer, Sampler, cover_of_fuel};
use crate::world::map::{cell_at, cells};

/// Up to this far apart, samples are taken from a landscape's fine layer.
const FINE_METRES: f64 = 32.0;
/// A slope is taken over this much on each side, which hides the steps in a source's heights.
const SHADING_METRES: f64 = 48.0;
/// How brightly level ground is lit.
const LEVEL_LIGHT: f64 = 1.15;

/// Points in rows, each of them at the middle of one of the fire's coarse cells.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SampleGrid {
    pub first: DVec2,
    pub metres: f64,
    pub size: UVec2,
}

impl SampleGrid {
    /// It covers these corners with at most about `points` each way. Its edges move in large steps,
    /// so that it stays the same while a view moves a little.
    pub fn over(least: DVec2, most: DVec2, points: f64) -> Self {
        let coarse = COARSE_METRES as f64;
        let cells_apart = ((most - least).max_element() / points / coarse).ceil() as u64;
        let metres = coarse * cells_apart.next_power_of_two() as f64;
        let [first, last] = [(least / (32.0 * metres)).floor(), (most / (32.0 * metres)).ceil()];
        let size = ((last - first) * 32.0).as_uvec2() + 1;
        Self { first: first * 32.0 * metres + coarse / 2.0, metres, size }
    }

    pub fn place(&self, point: DVec2) -> DVec2 {
        self.first + point * self.metres
    }

    /// A point's index in a list of samples. For a point outside the grid, it is that of the nearest.
    pub fn index(&self, point: UVec2) -> usize {
        let point = point.min(self.size - 1);
        (point.y * self.size.x + point.x) as usize
    }

    fn places(self) -> impl Iterator<Item = DVec2> {
        cells(self.size).map(move |point| self.place(point.as_dvec2()))
    }

    /// The second at which fire reached each point.
    pub fn seconds(&self, arrivals: &ArrivalMap) -> Vec<Option<u32>> {
        let mut known = None;
        let second = |place: DVec2| {
            let (key, index) = ArrivalMap::locate(cell_at(place));
            known.take_if(|(known, _)| *known != key);
            let (_, patch) = known.get_or_insert_with(|| (key, arrivals.patch(key)));
            Some(Arrival::read(patch.as_ref()?, index)?.second)
        };
        self.places().map(second).collect()
    }
}

pub struct Relief {
    pub grid: SampleGrid,
    /// Each point's colour, and how brightly a sun in the north-west lights it.
    ground: Vec<(Rgb, f32)>,
}

impl Relief {
    pub fn new(landscape: &Landscape, grid: SampleGrid) -> Self {
        let (mut sampler, edge) = (Sampler::new(landscape, 0), landscape.survey.metres() / 2.0);
        let layer = if grid.metres <= FINE_METRES { Layer::Fine } else { Layer::Coarse };
        let (heights, fuels): (Vec<f64>, Vec<u8>) =
            grid.places().map(|place| sampler.bilinear_sample(layer, place)).unzip();
        let apart = (SHADING_METRES / grid.metres).ceil() as u32;
        let ground = |point: UVec2| {
            let height = |point: UVec2| heights[grid.index(point)];
            let rise = height(point + apart) - height(point.saturating_sub(UVec2::splat(apart)));
            let light =
                (LEVEL_LIGHT + 0.45 * rise / grid.metres / f64::from(apart)).clamp(0.6, 1.7);
            let is_within = grid.place(point.as_dvec2()).abs().cmple(edge).all();
            let color = palette::far_ground(cover_of_fuel(fuels[grid.index(point)]));
            if is_within { (color, light as f32) } else { (BEYOND, 1.0) }
        };
        Self { grid, ground: cells(grid.size).map(ground).collect() }
    }

    /// The colour of the nearest point, before any fire. Level ground has its own colour, unshaded.
    pub fn color(&self, place: DVec2) -> Rgb {
        let point = ((place - self.grid.first) / self.grid.metres).round().as_uvec2();
        let (color, light) = self.ground[self.grid.index(point)];
        palette::shade(color, light / LEVEL_LIGHT as f32)
    }
}
