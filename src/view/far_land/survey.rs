//! Reads a level's ground for one far tile, as finely as that tile can show it.
//!
//! The finest tiles read real chunks. A large one covers up to a million, so it samples the landscape or the
//! generator instead, and makes only the chunks that the level has changed.

use std::sync::Arc;

use bevy::platform::collections::HashMap;
use bevy::prelude::*;

use super::key::FarKey;
use crate::fire::Cell;
use crate::render::Rgb;
use crate::world::landscape::{Layer, Sampler, cover_of_fuel};
use crate::world::map::{cells, place_of};
use crate::world::{Chunk, ChunkKey, ChunkStore, Cover, QUADS, cell_corner};

/// Tiles up to this level are made wholly from chunks, and so have the very same plants.
pub const EXACT_LEVEL: u8 = 1;
/// A texel wider than this would show the generator's roads as rows of dots, so it leaves them out.
const ROAD_TEXEL_METRES: i64 = 4;
/// With a texel wider than this, the generator's own villages are only painted.
const VILLAGE_TEXEL_METRES: i64 = 8;

pub struct TileSurvey<'a> {
    key: FarKey,
    store: &'a ChunkStore,
    sampler: Option<Sampler<'a>>,
    /// The chunks that have been read.
    pub chunks: HashMap<ChunkKey, Arc<Chunk>>,
}

impl<'a> TileSurvey<'a> {
    pub fn new(store: &'a ChunkStore, key: FarKey) -> Self {
        Self { key, store, sampler: store.blueprint().sampler(), chunks: default() }
    }

    /// The chunk at a place and the index of the cell in it, if it is one that the tile reads.
    fn chunk(&mut self, place: Cell) -> Option<(&Chunk, usize)> {
        let ((key, cell), store) = (ChunkKey::locate(place), self.store);
        let is_read = self.key.level <= EXACT_LEVEL || store.blueprint().changes(key);
        is_read.then(|| (&**self.chunks.entry(key).or_insert_with(|| store.load(key)), cell))
    }

    /// The layer of a landscape that the tile reads. The fine one is left unread where it would add
    /// nothing, since a session stores all that has been read.
    fn layer(&self) -> Layer {
        let cell = self.sampler.as_ref().map_or(0.0, |sampler| sampler.cell_metres().max_element());
        let is_fine = self.key.texel_metres() as f64 <= (3.3 * cell).clamp(4.0, 32.0);
        if is_fine { Layer::Fine } else { Layer::Coarse }
    }

    pub fn height(&mut self, place: Cell) -> f32 {
        let layer = self.layer();
        if let Some((chunk, cell)) = self.chunk(place) {
            return chunk.height(cell_corner(cell));
        }
        match &mut self.sampler {
            Some(sampler) => sampler.bilinear_sample(layer, place_of(place)).0 as f32,
            None => self.store.blueprint().height(place_of(place)) as f32,
        }
    }

    /// The cover in the middle of a texel, and the mean colour of all of it. `slope` is the rise for each metre.
    pub fn cover(&mut self, place: Cell, slope: f32) -> (Cover, Rgb) {
        let (layer, texel) = (self.layer(), self.key.texel_metres());
        if let Some((chunk, cell)) = self.chunk(place) {
            let quads = (texel as u32 / 2).clamp(1, QUADS as u32);
            let first = cell_corner(cell).as_uvec2() / 2 / quads * quads;
            let covers = cells(UVec2::splat(quads)).map(|quad| (first + quad).as_usizevec2());
            let color =
                |quad: bevy::math::USizeVec2| chunk.cover[quad.y][quad.x].color().map(u32::from);
            let sum: UVec3 = covers.map(color).map(UVec3::from).sum();
            return (chunk.cover_of(cell), (sum / quads.pow(2)).to_array().map(|part| part as u8));
        }
        let cover = match &mut self.sampler {
            Some(sampler) if layer == Layer::Fine => cover_of_fuel(sampler.fuel(place)),
            Some(sampler) => cover_of_fuel(sampler.bilinear_sample(layer, place_of(place)).1),
            None => match self.store.blueprint().generated_cover(place, slope.into()) {
                Cover::Road if texel > ROAD_TEXEL_METRES => Cover::Grass,
                // Its chunk has the houses of one of the generator's villages.
                cover @ (Cover::Cobbles | Cover::Yard) if texel <= VILLAGE_TEXEL_METRES => {
                    let (key, _) = ChunkKey::locate(place);
                    self.chunks.entry(key).or_insert_with(|| self.store.load(key));
                    cover
                }
                cover => cover,
            },
        };
        (cover, cover.color())
    }
}
