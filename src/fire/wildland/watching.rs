//! Gives heat and flames to the burning wildland tiles near an observer, without affecting the spread.
//!
//! A tile that has only untouched wild fuel is given heat and flames while it is *watched*, which
//! is while it is near one of the places that the game names. Those flames follow the times of
//! arrival and have no effect on them. Once the tile is left and has gone cold, it is freed.

use super::flames::set_alight;
use super::layer::Wildland;
use crate::fire::heat::HeatLayer;
use crate::fire::spread::{PageKey, Time, duration};
use crate::fire::{Cell, MaterialId, TILE_CELLS, TileKey};

/// Making a tile takes far longer than a step of one. Any more than this wait for the next step.
const MAX_NEW_TILES_PER_STEP: usize = 10;
/// A tile is kept this far outside what is watched, so that pacing to and fro costs nothing.
const MARGIN_TILES: u64 = 2;
/// A cell that caught longer ago than this is shown as ash at once.
const FLAMING_STEPS: u32 = 30;

impl Wildland {
    /// Picks out the cells that have caught, from some cells of a tile. Each that is still alight
    /// comes with the length of its flames, in centimetres.
    fn caught_among(
        &mut self,
        key: TileKey,
        cells: impl Iterator<Item = usize>,
    ) -> Vec<(Cell, Option<u16>)> {
        let (spread, lately) = (&mut self.spread, self.step_duration.saturating_mul(FLAMING_STEPS));
        let now = spread.now;
        let is_alight = |time: Time| duration(now - time) <= lately;
        if spread.is_fine(key) {
            let Some(page) = spread.grid.page(PageKey::Fine(key)) else { return Vec::new() };
            let flame = |index: usize| page.arrivals.flames[index].centimetres;
            let burnt = cells.filter_map(|index| Some((index, page.arrival(index)?.min(now))));
            return burnt
                .map(|(n, time)| (key.cell(n), is_alight(time).then(|| flame(n))))
                .collect();
        }
        let Some(interpolated) = spread.interpolate(key) else { return Vec::new() };
        let caught = |cell: Cell| {
            let at = key.cell(0).metres_to(cell);
            let time = Some(interpolated.time(at)).filter(|time| *time <= now)?;
            Some((
                cell,
                is_alight(time).then(|| interpolated.flames(&spread.rates, at).centimetres),
            ))
        };
        cells.map(|index| key.cell(index)).filter_map(caught).collect()
    }

    /// Sets alight, or turns to ash, the cells of a tile that have caught and do not show it yet.
    pub(super) fn show_tile(&mut self, heat: &mut HeatLayer, key: TileKey) {
        let is_unburnt = |material: u8| material == MaterialId::WILD.0;
        let materials = heat.tiles.get(&key).map(|tile| &tile.ground.material);
        if materials.is_some_and(|all| !all.contains(&MaterialId::WILD.0)) {
            return;
        }
        let cells = (0..TILE_CELLS).filter(|n| materials.is_none_or(|all| is_unburnt(all[*n])));
        for (cell, flame) in self.caught_among(key, cells) {
            // Until the tile is made, nothing says which of its cells have fuel.
            if is_unburnt(heat.tile_mut(key).ground.material[TileKey::locate(cell).1]) {
                match flame {
                    Some(centimetres) => set_alight(heat, cell, centimetres),
                    None => heat.set_material(cell, MaterialId::LOW_FLAMES, 0),
                }
            }
        }
    }

    /// Brings the flames of each watched tile up to date, where they are only for show.
    pub(super) fn show_watched(&mut self, heat: &mut HeatLayer) {
        let most_tiles = heat.tiles.len() + MAX_NEW_TILES_PER_STEP;
        for key in self.watched_tiles() {
            let has_room = heat.tiles.len() < most_tiles || heat.tiles.contains_key(&key);
            if has_room && !self.heat_matters(key) {
                self.show_tile(heat, key);
            }
        }
    }

    /// Frees the cold tiles that were only there to be seen, or that heat strayed into.
    pub(super) fn free_unwatched(&self, heat: &mut HeatLayer) {
        let is_left = |key: &TileKey| {
            !self.heat_matters(*key)
                && !self.is_watched(*key, MARGIN_TILES)
                && !key.neighbourhood().iter().any(|near| heat.warm.contains_key(near))
        };
        heat.changed.extend(heat.tiles.extract_if(|key, _| is_left(key)).map(|(key, _)| key));
    }
}
