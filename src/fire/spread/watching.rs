//! Which tiles are fine: those where someone is near fire, until they have burnt out and are left.

use super::wildland::{Wildland, is_wet};
use crate::fire::tile::Tile;
use crate::fire::{FireField, MaterialId, TileKey};

/// It bounds the cost of a step. What is over is done in the steps that follow.
const MAX_REFINED_PER_STEP: usize = 10;
/// A tile stays fine this far outside what is asked for, so that pacing to and fro costs nothing.
const MARGIN_TILES: u64 = 2;

impl Wildland {
    pub(super) fn is_watched(&self, key: TileKey, margin: u64) -> bool {
        self.watched.iter().any(|(centre, radius)| {
            key.x.abs_diff(centre.x).max(key.z.abs_diff(centre.z)) <= u64::from(*radius) + margin
        })
    }
}

/// Whether it is all wild fuel that has caught, with nothing dug, spilt or sprayed since.
fn is_ash(Tile { planes, bed }: &Tile) -> bool {
    bed.material.iter().all(|slot| MaterialId(*slot).is_flames())
        && planes.moisture.iter().all(|moisture| *moisture == 0)
}

impl FireField {
    /// Asks for fine cells within so many tiles of each of these, wherever fire is near. It replaces
    /// what was asked before. Away from them, a tile that has burnt right through turns coarse
    /// again, and its memory is freed.
    pub fn keep_fine_near(&mut self, places: impl IntoIterator<Item = (TileKey, u8)>) {
        if let Some(wild) = &mut self.wildland {
            wild.watched = places.into_iter().collect();
        }
    }

    /// Gives a tile fine cells, if it has none.
    pub(in crate::fire) fn refine(&mut self, key: TileKey) {
        let Some(Wildland { spread, .. }) = &mut self.wildland else { return };
        if !spread.is_fine(key) {
            for cell in spread.refine(key, &|cell| is_wet(&self.tiles, cell)) {
                self.put(cell, MaterialId::LOW_FLAMES, 0);
            }
        }
    }

    pub(super) fn refine_near_watchers(&mut self) {
        let Some(Wildland { spread, watched, .. }) = &mut self.wildland else { return };
        let mut wanted = Vec::new();
        for (centre, radius) in watched.iter().map(|(key, radius)| (*key, i64::from(*radius))) {
            for (x, z) in (-radius..=radius).flat_map(|x| (-radius..=radius).map(move |z| (x, z))) {
                let key = TileKey { x: centre.x + x, z: centre.z + z };
                if !spread.is_fine(key) && spread.is_near_fire(key) {
                    wanted.push((x * x + z * z, key));
                }
            }
        }
        wanted.sort_unstable();
        wanted.into_iter().take(MAX_REFINED_PER_STEP).for_each(|(_, key)| self.refine(key));
    }

    /// Frees the cold tiles that coarse cells can stand for. Heat that crosses the edge of the fine
    /// ground leaves some that were never fine.
    pub(super) fn coarsen_burnt_out(&mut self) {
        let Self { wildland: Some(wild), tiles, warm, changed, .. } = self else { return };
        let is_left = |key: &TileKey| {
            !wild.is_watched(*key, MARGIN_TILES)
                && !key.block().iter().any(|near| warm.contains_key(near))
        };
        let mut left: Vec<TileKey> = tiles.keys().copied().filter(is_left).collect();
        left.sort_unstable();
        for key in left {
            if !wild.spread.is_fine(key) || (is_ash(&tiles[&key]) && wild.spread.coarsen(key)) {
                tiles.remove(&key);
                changed.insert(key);
            }
        }
    }
}
