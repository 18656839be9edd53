//! The ground between a landscape's samples: a smooth surface through them, with detail of our own.

use std::sync::Arc;

use bevy::math::{DVec2, I64Vec2, UVec2, i64vec2};

use super::canopy::Canopy;
use super::fuels::{NO_FUEL, cover_of_fuel};
use super::layout::{Layer, TILE_SIDE, TileId};
use super::packing::Tile;
use super::tiles::Landscape;
use crate::fire::Cell;
use crate::world::chunk::{sample_heights, vertex_cell};
use crate::world::map::place_of;
use crate::world::noise::Noise;
use crate::world::{Chunk, ChunkKey, Cover};

/// The wavelength of each kind of bump, and its height, as shares of a cell's side.
const BUMPS: [(&str, f64, f64); 2] = [("swells", 1.3, 0.035), ("hummocks", 0.4, 0.012)];
/// Over larger cells the bumps are as they are over these. Under smaller ones there are none.
const BUMPY_CELL_METRES: [f64; 2] = [8.0, 60.0];

/// Reads a landscape on one thread. It keeps the tiles that it has used, so keep it briefly.
pub struct Sampler<'a> {
    pub(super) landscape: &'a Landscape,
    tiles: Vec<(TileId, Option<Arc<Tile>>)>,
    bumps: [(Noise, f64); 2],
    pub(super) wander: [Noise; 2],
}

/// The weights of four samples in a row, between the middle two, by Catmull and Rom's spline.
fn spline(t: f64) -> [f64; 4] {
    [
        ((2.0 - t) * t - 1.0) * t,
        (3.0 * t - 5.0) * t * t + 2.0,
        ((4.0 - 3.0 * t) * t + 1.0) * t,
        (t - 1.0) * t * t,
    ]
    .map(|weight| weight / 2.0)
}

impl<'a> Sampler<'a> {
    /// The horizon is drawn out to here.
    pub const HORIZON_METRES: f64 = 12_288.0;

    pub fn new(landscape: &'a Landscape, seed: u64) -> Self {
        let [least, most] = BUMPY_CELL_METRES;
        let cell = DVec2::from(landscape.survey.cell_metres).min_element().min(most);
        let noise = |name, share: f64| Noise::new(seed, name, (cell * share).max(2.0) as i64);
        let bumps = BUMPS.map(|(name, wavelength, height)| {
            (noise(name, wavelength), cell * height * f64::from(cell >= least))
        });
        Self {
            landscape,
            tiles: Vec::new(),
            bumps,
            wander: ["wander east", "wander south"].map(|name| noise(name, 0.9)),
        }
    }

    fn tile(&mut self, layer: Layer, tile: UVec2) -> Option<&Tile> {
        let id = self.landscape.survey.tile_id(layer, tile);
        let index = self.tiles.iter().rposition(|(known, _)| *known == id).unwrap_or_else(|| {
            self.tiles.push((id, self.landscape.tile(id)));
            self.tiles.len() - 1
        });
        self.tiles[index].1.as_deref()
    }

    /// Past the edge, the edge's height goes on, with no fuel. What a session does not hold is coarse, or flat.
    pub(super) fn sample(&mut self, layer: Layer, index: I64Vec2) -> (f64, u8) {
        let survey = &self.landscape.survey;
        let within = index.clamp(I64Vec2::ZERO, survey.samples(layer).as_i64vec2() - 1);
        let (tile, offset) = (within.as_uvec2() / TILE_SIDE, within.as_uvec2() % TILE_SIDE);
        let at = (offset.y * TILE_SIDE + offset.x) as usize;
        let (height, fuel) =
            match self.tile(layer, tile).map(|tile| (tile.heights[at].into(), tile.fuels[at])) {
                Some(sample) => sample,
                None if layer == Layer::Fine => {
                    self.rough(Layer::Coarse, survey.place_of(within.as_uvec2()))
                }
                None => (survey.lowest_metres, NO_FUEL),
            };
        (height, if within == index { fuel } else { NO_FUEL })
    }

    /// The height by straight lines between a layer's samples, and the nearest fuel.
    pub fn rough(&mut self, layer: Layer, at: DVec2) -> (f64, u8) {
        let index = self.landscape.survey.index_at(layer, at);
        let (first, share) = (index.floor().as_i64vec2(), index - index.floor());
        let weighted = [(0, 0), (1, 0), (0, 1), (1, 1)].map(|(x, z)| {
            let weight = (1.0 - (i64vec2(x, z).as_dvec2() - share).abs()).element_product();
            self.sample(layer, first + i64vec2(x, z)).0 * weight
        });
        (weighted.iter().sum(), self.sample(layer, index.round().as_i64vec2()).1)
    }

    /// At the least corner of a cell.
    pub fn height(&mut self, place: Cell) -> f64 {
        let index = self.landscape.survey.index_at(Layer::Fine, place_of(place));
        let (first, share) = (index.floor().as_i64vec2() - 1, index - index.floor());
        let (across, down, mut height, mut wildness) = (spline(share.x), spline(share.y), 0.0, 0.0);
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

    /// The fuel code and the canopy of the survey's own cell at a place, for a coarse cell of the fire.
    pub fn surveyed_fuel(&mut self, place: Cell) -> (u8, Option<Canopy>) {
        let cell = self.source_cell(place, false);
        (self.sample(Layer::Fine, cell).1, self.canopy_of(cell))
    }

    /// Over the same cell as [`fuel`](Self::fuel). `None` where the source does not say.
    pub fn canopy(&mut self, place: Cell) -> Option<Canopy> {
        let cell = self.source_cell(place, true);
        self.canopy_of(cell)
    }

    fn canopy_of(&mut self, cell: I64Vec2) -> Option<Canopy> {
        let cell = UVec2::try_from(cell).ok();
        let cell = cell.filter(|cell| cell.cmplt(self.landscape.survey.size()).all())?;
        let offset = cell % TILE_SIDE;
        let tile = self.tile(Layer::Fine, cell / TILE_SIDE)?;
        *tile.canopies.get((offset.y * TILE_SIDE + offset.x) as usize)?
    }

    /// With nothing on it.
    pub fn chunk(&mut self, key: ChunkKey) -> Chunk {
        let heights = sample_heights(key, |cell| self.height(cell));
        let cover = std::array::from_fn(|z| {
            std::array::from_fn(|x| cover_of_fuel(self.fuel(vertex_cell(key, x, z).offset(1, 1))))
        });
        Chunk { heights, cover, things: Vec::new(), guests: Vec::new() }
    }

    /// Reads each tile that the horizon of a place is drawn from, so that a session will hold it.
    pub fn read_horizon(&mut self, centre: Cell) {
        let survey = &self.landscape.survey;
        let tile = |offset: f64| {
            let index =
                survey.index_at(Layer::Coarse, place_of(centre) + offset * Self::HORIZON_METRES);
            (index.as_uvec2() / TILE_SIDE).min(survey.tiles(Layer::Coarse) - 1)
        };
        let (first, last) = (tile(-1.1), tile(1.1));
        for at in (first.y..=last.y).flat_map(|z| (first.x..=last.x).map(move |x| UVec2::new(x, z)))
        {
            self.tile(Layer::Coarse, at);
        }
    }
}
