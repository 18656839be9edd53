//! The second of play in which each square metre first burnt, gathered from frames.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::{Burn, Frame};
use crate::fire::{Cell, TILE_CELLS};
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
}
