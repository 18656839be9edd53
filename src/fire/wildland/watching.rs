//! Showing a wild fire to those who are near it, without their being there changing it.
//!
//! A tile is *worked* if it has anything but wild fuel on it, or has been dug or sprayed. Heat
//! matters there, so it always has it. Any other tile is given heat and flames only while it is
//! watched, and they follow the times of arrival and have no effect on them.

use std::collections::BTreeSet;

use super::front::metres_between;
use super::grid::{PageKey, Time};
use super::pace;
use super::wildland::{Wildland, duration};
use crate::fire::{Cell, FireField, MaterialId, TILE_CELLS, TileKey};

/// Making a tile takes far longer than a step of one. Those that are over wait for the next step.
const MAX_NEW_TILES_PER_STEP: usize = 10;
/// A tile is kept this far outside what is watched, so that pacing to and fro costs nothing.
const MARGIN_TILES: u64 = 2;
/// A cell that caught longer ago than this is shown as ash at once.
const FLAMING_STEPS: u32 = 30;

impl Wildland {
    pub(in crate::fire) fn is_watched(&self, key: TileKey, margin: u64) -> bool {
        self.watched.iter().any(|(centre, radius)| {
            key.x.abs_diff(centre.x).max(key.z.abs_diff(centre.z)) <= u64::from(*radius) + margin
        })
    }

    pub(in crate::fire) fn is_worked(&self, key: TileKey) -> bool {
        self.worked.contains(&key) || !self.spread.grid.terrain().may_be_coarse(key)
    }

    pub(super) fn holds_heat(&self, key: TileKey) -> bool {
        self.is_worked(key) || self.is_watched(key, 0)
    }

    /// Each once, and those nearest to a watcher first.
    pub(super) fn watched_tiles(&self) -> Vec<TileKey> {
        let mut tiles = Vec::new();
        for (centre, radius) in self.watched.iter().map(|(key, radius)| (*key, i64::from(*radius)))
        {
            for (x, z) in (-radius..=radius).flat_map(|x| (-radius..=radius).map(move |z| (x, z))) {
                tiles.push((TileKey { x: centre.x + x, z: centre.z + z }, x * x + z * z));
            }
        }
        tiles.sort_unstable();
        tiles.dedup_by_key(|(key, _)| *key);
        tiles.sort_by_key(|(_, distance)| *distance);
        tiles.into_iter().map(|(key, _)| key).collect()
    }

    /// Those of some cells of a tile that have caught. Each that is still alight has the length of
    /// its flames.
    fn caught_among(
        &mut self,
        key: TileKey,
        cells: impl Iterator<Item = usize>,
    ) -> Vec<(Cell, Option<u16>)> {
        let (spread, lately) = (&mut self.spread, self.step.saturating_mul(FLAMING_STEPS));
        let now = spread.now;
        let is_alight = |time: Time| duration(now - time) <= lately;
        if spread.is_fine(key) {
            let Some(page) = spread.grid.page(PageKey::Fine(key)) else { return Vec::new() };
            let flame = |index: usize| pace::head_flame(&spread.rates, page.plots[index]);
            let burnt = cells.filter_map(|index| Some((index, page.arrival(index)?.min(now))));
            return burnt
                .map(|(n, time)| (key.cell(n), is_alight(time).then(|| flame(n))))
                .collect();
        }
        let Some(seen) = spread.interpolate(key) else { return Vec::new() };
        let caught = |cell: Cell| {
            let at = metres_between(key.cell(0), cell);
            let time = Some(seen.time(at)).filter(|time| *time <= now)?;
            Some((cell, is_alight(time).then(|| seen.flame(&spread.rates, at))))
        };
        cells.map(|index| key.cell(index)).filter_map(caught).collect()
    }
}

impl FireField {
    /// Shows wild fire metre by metre, with heat and flames, within so many tiles of each of these.
    /// It replaces what was asked before, and tiles that are left are freed once they are cold.
    ///
    /// It has no effect on where the fire goes, or when.
    pub fn keep_fine_near(&mut self, places: impl IntoIterator<Item = (TileKey, u8)>) {
        if let Some(wild) = &mut self.wildland {
            wild.watched = places.into_iter().collect();
        }
    }

    /// Sets alight, or turns to ash, the cells of a tile that have caught and do not show it yet.
    pub(super) fn show_tile(&mut self, key: TileKey, heated: &mut BTreeSet<TileKey>) {
        let Some(wild) = &mut self.wildland else { return };
        let is_unburnt = |material: u8| material == MaterialId::WILD.0;
        let materials = self.tiles.get(&key).map(|tile| &tile.bed.material);
        if materials.is_some_and(|all| !all.contains(&MaterialId::WILD.0)) {
            return;
        }
        let cells = (0..TILE_CELLS).filter(|n| materials.is_none_or(|all| is_unburnt(all[*n])));
        for (cell, flame) in wild.caught_among(key, cells) {
            // Until the tile is made, nothing says which of its cells have fuel.
            if is_unburnt(self.tile_mut(key).bed.material[TileKey::locate(cell).1]) {
                match flame {
                    Some(centimetres) => self.set_alight(cell, centimetres, heated),
                    None => self.put(cell, MaterialId::LOW_FLAMES, 0),
                }
            }
        }
    }

    pub(super) fn show_watched(&mut self, heated: &mut BTreeSet<TileKey>) {
        let Some(wild) = &self.wildland else { return };
        let mut watched = wild.watched_tiles();
        watched.retain(|key| !wild.is_worked(*key));
        let most_tiles = self.tiles.len() + MAX_NEW_TILES_PER_STEP;
        for key in watched {
            if self.tiles.len() < most_tiles || self.tiles.contains_key(&key) {
                self.show_tile(key, heated);
            }
        }
    }

    /// Frees the cold tiles that were only there to be seen, or that heat strayed into.
    pub(super) fn free_unwatched(&mut self) {
        let Self { wildland: Some(wild), tiles, warm, changed, .. } = self else { return };
        let is_left = |key: &TileKey| {
            !wild.is_worked(*key)
                && !wild.is_watched(*key, MARGIN_TILES)
                && !key.block().iter().any(|near| warm.contains_key(near))
        };
        changed.extend(tiles.extract_if(|key, _| is_left(key)).map(|(key, _)| key));
    }
}
