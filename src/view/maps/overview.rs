//! One picture of the whole burn from above, with -z at the top. It is what `run --map` writes.
//!
//! A pixel is a metre while that fits, and doubles until it does. Wide pictures take their land
//! from samples rather than whole chunks, so the cost follows the pixels and not the area.

use std::collections::BTreeMap;

use bevy::math::{I64Vec2, UVec2, i64vec2};
use image::RgbImage;

use super::colors::{FireLayers, MapCell, burnt_color, dimmed, shaded_ground};
use super::relief::{Relief, SampleGrid};
use crate::fire::{Cell, TILE_SIDE};
use crate::frame::{ArrivalMap, Frame};
use crate::render::Rgb;
use crate::view::scene::palette;
use crate::world::map::{cells, place_of};
use crate::world::{ChunkKey, ChunkStore, chunk_at, chunks_apart};

/// The most pixels along a side.
const MAX_PIXELS: u64 = 2080;
/// The player is in the picture if the burn comes within this many chunks of them.
const PLAYER_CHUNKS: i64 = 32;
/// At least this many chunks are shown on each side of the player, or else of the nearest burn.
const BORDER_CHUNKS: i64 = 4;
/// With larger pixels than this, only the chunks that a level changes are made.
const MAX_DETAILED_METRES: i64 = 2;
/// Sampled land has the same colour over this many pixels each way.
const SAMPLE_PIXELS: u32 = 2;
/// A wide picture has a margin, so that a burn at its very edge can be seen.
const MARGIN_PIXELS: i64 = 16;

pub struct Overview {
    pub metres_per_pixel: i64,
    /// The north-west cell of the first pixel.
    corner: Cell,
    pixels: UVec2,
}

/// The middles of the coarse cells that have burnt. Far from people, a landscape's fire has no others.
fn coarse_burn(frame: &Frame) -> impl Iterator<Item = Cell> {
    let burnt = frame.arrivals.patches().flat_map(|(key, patch)| ArrivalMap::burnt_in(key, patch));
    burnt.map(|(cell, _)| cell)
}

impl Overview {
    pub fn of(frame: &Frame) -> Self {
        let player = chunk_at(frame.player.feet);
        let burn = || {
            let coarse = coarse_burn(frame).map(|cell| ChunkKey::locate(cell).0);
            frame.burn.patches().map(|(key, _)| key).chain(coarse)
        };
        let nearest = burn().min_by_key(|key| chunks_apart(*key, player));
        let middle =
            nearest.filter(|key| chunks_apart(*key, player) > PLAYER_CHUNKS).unwrap_or(player);
        let place = |key: ChunkKey| i64vec2(key.x, key.z);
        let around = (place(middle) - BORDER_CHUNKS, place(middle) + BORDER_CHUNKS);
        let (first, last) = burn()
            .map(place)
            .fold(around, |(first, last), at| (first.min(at - 1), last.max(at + 1)));

        let metres = (last - first + 1) * TILE_SIDE as i64;
        let metres_per_pixel =
            (metres.max_element() as u64).div_ceil(MAX_PIXELS).next_power_of_two() as i64;
        let margin = if metres_per_pixel > 1 { MARGIN_PIXELS } else { 0 };
        let least = first * TILE_SIDE as i64 - margin * metres_per_pixel;
        let pixels = ((metres - 1) / metres_per_pixel + 1 + 2 * margin).as_uvec2();
        Self { metres_per_pixel, corner: Cell::new(least.x, least.y), pixels }
    }

    fn middle_of(&self, pixel: UVec2) -> Cell {
        let offset = pixel.as_i64vec2() * self.metres_per_pixel + self.metres_per_pixel / 2;
        self.corner.offset(offset.x, offset.y)
    }

    fn pixel_of(&self, cell: Cell) -> Option<UVec2> {
        let offset = i64vec2(cell.x - self.corner.x, cell.z - self.corner.z);
        let pixel = UVec2::try_from(offset.div_euclid(I64Vec2::splat(self.metres_per_pixel)));
        pixel.ok().filter(|pixel| pixel.cmplt(self.pixels).all())
    }

    /// The colour of every few pixels, from the landscape's or the generator's ground alone.
    fn sampled_land(&self, store: &ChunkStore) -> Vec<Rgb> {
        let blueprint = store.blueprint();
        let [least, most] = [UVec2::ZERO, self.pixels].map(|pixel| place_of(self.middle_of(pixel)));
        let grid = SampleGrid::over(least, most, (MAX_PIXELS / u64::from(SAMPLE_PIXELS)) as f64);
        let relief = blueprint.landscape.as_ref().map(|landscape| Relief::new(landscape, grid));
        let color = |cell| match &relief {
            Some(relief) => dimmed(relief.color(place_of(cell))),
            None => shaded_ground(blueprint.generated_cover(cell, 0.0), 0.0),
        };
        let samples = cells(self.pixels / SAMPLE_PIXELS + 1);
        samples.map(|sample| color(self.middle_of(sample * SAMPLE_PIXELS))).collect()
    }

    /// In rows from the north-west.
    fn land(&self, store: &ChunkStore) -> Vec<MapCell> {
        let sampled =
            (self.metres_per_pixel > MAX_DETAILED_METRES).then(|| self.sampled_land(store));
        let (mut row_of_chunks, mut row) = (BTreeMap::new(), None);
        let spot = |pixel: UVec2| {
            let (key, index) = ChunkKey::locate(self.middle_of(pixel));
            if row.replace(key.z) != Some(key.z) {
                row_of_chunks.clear();
            }
            let sample = pixel.y / SAMPLE_PIXELS * (self.pixels.x / SAMPLE_PIXELS + 1)
                + pixel.x / SAMPLE_PIXELS;
            match sampled.as_ref().filter(|_| !store.blueprint().changes(key)) {
                Some(sampled) => MapCell::sampled(sampled[sample as usize]),
                None => {
                    row_of_chunks.entry(key.x).or_insert_with(|| MapCell::all_of(store, key))[index]
                }
            }
        };
        cells(self.pixels).map(spot).collect()
    }

    /// Draws the picture, with a dot for the player and for each villager who is within it.
    pub fn draw(&self, store: &ChunkStore, frame: &Frame) -> RgbImage {
        let (land, fire) = (self.land(store), FireLayers::of(frame));
        let mut image = RgbImage::new(self.pixels.x, self.pixels.y);
        // Each cell that has something to show is painted too, so no fire is lost for being smaller than a pixel.
        let fine = frame.burn.patches().flat_map(|(key, _)| key.cells());
        let by_pixel = cells(self.pixels).map(|pixel| self.middle_of(pixel));
        let mut shown = vec![None; land.len()];
        for cell in by_pixel.chain(fine).chain(coarse_burn(frame)) {
            let Some(UVec2 { x, y }) = self.pixel_of(cell) else { continue };
            let index = (y * self.pixels.x + x) as usize;
            let burn = fire.at(cell, land[index]);
            // Flames come before ash, and ash before water or digging.
            let rank = Some((burn.is_burning(), burn.has_caught(), burn.0));
            if rank > shown[index] {
                (shown[index], image[(x, y)].0) = (rank, burnt_color(land[index].color, burn));
            }
        }

        let villagers =
            frame.villager_actors().map(|(villager, _)| (villager.position, 1, palette::VILLAGER));
        for (position, radius, color) in villagers.chain([(frame.player.feet, 2, [255; 3])]) {
            let centre = Cell::containing(position);
            for step in Cell::new(0, 0).disc(radius) {
                let cell =
                    centre.offset(step.x * self.metres_per_pixel, step.z * self.metres_per_pixel);
                self.pixel_of(cell).into_iter().for_each(|at| image[(at.x, at.y)].0 = color);
            }
        }
        image
    }
}
