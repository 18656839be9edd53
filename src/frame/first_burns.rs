//! The second of play in which each square metre first burnt, gathered from frames.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::{ArrivalMap, Burn, Frame};
use crate::fire::{COARSE_METRES, Cell, TILE_CELLS};
use crate::world::ChunkKey;

const NEVER: u16 = u16::MAX;

#[derive(Clone, Default)]
pub struct FirstBurns(BTreeMap<ChunkKey, Arc<[u16; TILE_CELLS]>>);

impl FirstBurns {
    pub fn at(&self, cell: Cell) -> Option<u16> {
        let (key, index) = ChunkKey::locate(cell);
        Some(self.0.get(&key)?[index]).filter(|second| *second != NEVER)
    }

    /// Those in which anything has burnt.
    pub fn chunks(&self) -> impl Iterator<Item = ChunkKey> {
        self.0.keys().copied()
    }

    fn mark(&mut self, key: ChunkKey, cells: impl Iterator<Item = usize>, second: u16) {
        let mut cells = cells.peekable();
        if cells.peek().is_some() {
            let seconds =
                Arc::make_mut(self.0.entry(key).or_insert_with(|| Arc::new([NEVER; TILE_CELLS])));
            cells.for_each(|cell| seconds[cell] = second.min(seconds[cell]));
        }
    }

    /// Takes in what has caught between two frames.
    pub fn note(&mut self, before: &Frame, now: &Frame, second: u16) {
        for (key, _, patch) in now.burn.changes_since(&before.burn) {
            let has_caught = |cell: &usize| Burn(patch[*cell]).has_caught();
            self.mark(key, (0..TILE_CELLS).filter(has_caught), second);
        }
    }

    /// The same for the chunks of a landscape that have only coarse cells, and are wanted.
    pub fn note_coarse(
        &mut self,
        before: &Frame,
        now: &Frame,
        second: u16,
        is_wanted: impl Fn(ChunkKey) -> bool,
    ) {
        let patches = now.arrivals.changes_since(&before.arrivals);
        for (middle, _) in patches.flat_map(|(key, _, patch)| ArrivalMap::burnt_in(key, patch)) {
            let ((key, _), row) =
                (ChunkKey::locate(middle), || -COARSE_METRES / 2..COARSE_METRES / 2);
            if is_wanted(key) && now.burn.patch(key).is_none() && self.at(middle).is_none() {
                let cells =
                    row().flat_map(|z| row().map(move |x| ChunkKey::locate(middle.offset(x, z)).1));
                self.mark(key, cells, second);
            }
        }
    }
}
