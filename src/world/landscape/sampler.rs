//! Gives a landscape's height and fuel at any metre, from samples that may be tens of metres apart.
//!
//! Heights are interpolated with a bicubic Catmull-Rom spline, which is smooth and passes through
//! every sample. Two octaves of noise add the small bumps that a survey cannot record, except on
//! water and built-up land. Distant ground uses bilinear interpolation, which is cheaper.
//! `fuel_borders` decides which sample's fuel a place has.

use std::sync::Arc;

use bevy::math::{DVec2, I64Vec2, UVec2, i64vec2};

use super::canopy::Canopy;
use super::fuel_codes::{NO_FUEL, cover_of_fuel};
use super::survey::{Layer, TILE_SIDE, TileId};
use super::tile::Tile;
use super::tile_cache::Landscape;
use crate::fire::{Cell, TerrainWind};
use crate::world::chunk::{quad_cell, sample_heights};
use crate::world::map::{bilinear, place_of};
use crate::world::noise::Noise;
use crate::world::{Chunk, ChunkKey, Cover};

/// The octaves of the bumps: the name that seeds each, and its wavelength and height as shares of a
/// cell's side.
const BUMPS: [(&str, f64, f64); 2] = [("swells", 1.3, 0.035), ("hummocks", 0.4, 0.012)];
/// A survey with smaller cells than the first of these needs no bumps. Beyond the second, the bumps
/// grow no larger.
const BUMPY_CELL_METRES: [f64; 2] = [8.0, 60.0];

/// Reads a landscape on one thread. It holds on to every tile that it has used, so drop it soon.
pub struct Sampler<'a> {
    pub(super) landscape: &'a Landscape,
    tiles: Vec<(TileId, Option<Arc<Tile>>)>,
    bumps: [(Noise, f64); 2],
    /// The noise that shifts fuel borders east and south.
    pub(super) wander: [Noise; 2],
    /// The square of the wind's lattice that was last asked for, and its corners.
    pub(super) wind_square: Option<(I64Vec2, [TerrainWind; 4])>,
}

/// The weights of four samples in a row, for a point `t` of the way between the middle two.
fn catmull_rom(t: f64) -> [f64; 4] {
    [
        ((2.0 - t) * t - 1.0) * t,
        (3.0 * t - 5.0) * t * t + 2.0,
        ((4.0 - 3.0 * t) * t + 1.0) * t,
        (t - 1.0) * t * t,
    ]
    .map(|weight| weight / 2.0)
}

impl<'a> Sampler<'a> {
    /// How far the horizon is drawn from the ground.
    pub const HORIZON_METRES: f64 = 12_288.0;

    pub fn new(landscape: &'a Landscape, seed: u64) -> Self {
        let [least, most] = BUMPY_CELL_METRES;
        let cell = DVec2::from(landscape.survey.cell_metres).min_element().min(most);
        let noise = |name, share: f64| Noise::new(seed, name, (cell * share).max(2.0) as i64);
        let bumps = BUMPS.map(|(name, wavelength, height)| {
            (noise(name, wavelength), cell * height * f64::from(cell >= least))
        });
        let wander = ["wander east", "wander south"].map(|name| noise(name, 0.9));
        Self { landscape, tiles: Vec::new(), bumps, wander, wind_square: None }
    }

    fn tile(&mut self, layer: Layer, tile: UVec2) -> Option<&Tile> {
        let id = self.landscape.survey.tile_id(layer, tile);
        let index = self.tiles.iter().rposition(|(known, _)| *known == id).unwrap_or_else(|| {
            self.tiles.push((id, self.landscape.tile(id)));
            self.tiles.len() - 1
        });
        self.tiles[index].1.as_deref()
    }

    /// The height and fuel code of one sample. Beyond the edge, the edge's height continues with no
    /// fuel. A fine tile that a session lacks falls back to the coarse layer, and that to flat
    /// ground.
    pub(super) fn sample(&mut self, layer: Layer, index: I64Vec2) -> (f64, u8) {
        let survey = &self.landscape.survey;
        let within = index.clamp(I64Vec2::ZERO, survey.samples(layer).as_i64vec2() - 1);
        let (tile, offset) = (within.as_uvec2() / TILE_SIDE, within.as_uvec2() % TILE_SIDE);
        let at = (offset.y * TILE_SIDE + offset.x) as usize;
        let (height, fuel) = match self.tile(layer, tile) {
            Some(tile) => (tile.heights[at].into(), tile.fuels[at]),
            None if layer == Layer::Fine => {
                self.bilinear_sample(Layer::Coarse, survey.place_of(within.as_uvec2()))
            }
            None => (survey.lowest_metres, NO_FUEL),
        };
        (height, if within == index { fuel } else { NO_FUEL })
    }

    /// The bilinearly interpolated height at a point, and the fuel code of the nearest sample.
    pub fn bilinear_sample(&mut self, layer: Layer, at: DVec2) -> (f64, u8) {
        let index = self.landscape.survey.index_at(layer, at);
        let (first, share) = (index.floor().as_i64vec2(), index - index.floor());
        let height = bilinear(share, |corner| self.sample(layer, first + corner.as_i64vec2()).0);
        (height, self.sample(layer, index.round().as_i64vec2()).1)
    }

    /// The height in metres at the corner of a cell, with bumps.
    pub fn height(&mut self, place: Cell) -> f64 {
        let index = self.landscape.survey.index_at(Layer::Fine, place_of(place));
        let (first, share) = (index.floor().as_i64vec2() - 1, index - index.floor());
        let (across, down, mut height, mut wildness) =
            (catmull_rom(share.x), catmull_rom(share.y), 0.0, 0.0);
        for (x, z) in (0..16).map(|n| (n % 4, n / 4)) {
            let (metres, fuel) = self.sample(Layer::Fine, first + i64vec2(x as i64, z as i64));
            let is_wild = !matches!(cover_of_fuel(fuel), Cover::Water | Cover::Cobbles);
            height += metres * across[x] * down[z];
            wildness += f64::from(is_wild) * across[x] * down[z];
        }
        let bumps: f64 = self.bumps.iter().map(|(noise, metres)| noise.at(place) * metres).sum();
        height + bumps * (2.0 * wildness - 1.0).clamp(0.0, 1.0)
    }

    /// From one sample of the survey to the next, along x and z.
    pub fn cell_metres(&self) -> DVec2 {
        self.landscape.survey.cell_metres.into()
    }

    /// The code of the fuel model at a place.
    pub fn fuel(&mut self, place: Cell) -> u8 {
        let cell = self.source_cell(place, true);
        self.sample(Layer::Fine, cell).1
    }

    /// The canopy of one cell of the survey, if the source has one there.
    pub(super) fn canopy_of(&mut self, cell: I64Vec2) -> Option<Canopy> {
        let cell = UVec2::try_from(cell).ok();
        let cell = cell.filter(|cell| cell.cmplt(self.landscape.survey.size()).all())?;
        let offset = cell % TILE_SIDE;
        let tile = self.tile(Layer::Fine, cell / TILE_SIDE)?;
        *tile.canopies.get((offset.y * TILE_SIDE + offset.x) as usize)?
    }

    /// Makes a chunk with nothing on it.
    pub fn chunk(&mut self, key: ChunkKey) -> Chunk {
        let heights = sample_heights(key, |cell| self.height(cell));
        Chunk::bare(heights, |x, z| cover_of_fuel(self.fuel(quad_cell(key, x, z))))
    }

    /// Reads each tile that the horizon around a place needs, so that a session will store it.
    pub fn read_horizon(&mut self, centre: Cell) {
        let survey = &self.landscape.survey;
        let tile = |offset: f64| {
            let index =
                survey.index_at(Layer::Coarse, place_of(centre) + offset * Self::HORIZON_METRES);
            (index.as_uvec2() / TILE_SIDE).min(survey.tiles(Layer::Coarse) - 1)
        };
        let (first, last) = (tile(-1.1), tile(1.1));
        for z in first.y..=last.y {
            for x in first.x..=last.x {
                self.tile(Layer::Coarse, UVec2::new(x, z));
            }
        }
    }
}
