//! Has a far tile made again when an edit of the level has changed what is on it. The old tile is drawn
//! until the new one has arrived.

use std::hash::BuildHasher;
use std::sync::Arc;

use bevy::platform::collections::HashMap;
use bevy::platform::hash::FixedHasher;

use super::key::FarKey;
use crate::world::{Blueprint, ChunkKey, ChunkStore};

fn hash(blueprint: &Blueprint, chunk: ChunkKey) -> u64 {
    FixedHasher.hash_one((chunk, blueprint.revision(chunk)))
}

/// A hash of all the level's entries on a tile.
pub fn revision(blueprint: &Blueprint, key: FarKey) -> u64 {
    let own =
        blueprint.changed_chunks().filter(|it| FarKey::containing(key.level, it.cell(0)) == key);
    own.fold(0, |sum, chunk| sum ^ hash(blueprint, chunk))
}

/// The same for every tile of one version of a level.
#[derive(Default)]
pub struct Revisions(Arc<ChunkStore>, HashMap<FarKey, u64>);

impl Revisions {
    pub fn of(&mut self, store: &Arc<ChunkStore>, key: FarKey) -> u64 {
        if !Arc::ptr_eq(&self.0, store) {
            *self = Self(Arc::clone(store), HashMap::new());
            for chunk in store.blueprint().changed_chunks() {
                let hash = hash(store.blueprint(), chunk);
                for level in 0..=FarKey::TOP_LEVEL {
                    *self.1.entry(FarKey::containing(level, chunk.cell(0))).or_default() ^= hash;
                }
            }
        }
        self.1.get(&key).copied().unwrap_or(0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fire::Cell;
    use crate::sim::Scenario;

    #[test]
    fn moving_a_house_changes_the_tiles_over_it_and_no_others() {
        let level = |x: u32| {
            let text = format!("place = [{{ kind = 'house', x = {x}, z = 700 }}]");
            ChunkStore::new(Scenario::parse("level", &text).unwrap().world.blueprint(1))
        };
        let (stores, mut known) = ([level(700), level(704)], Revisions::default());
        for (cell, level, differs) in
            [(700, 0, true), (700, 6, true), (0, 0, false), (-700, 6, false)]
        {
            let key = FarKey::containing(level, Cell::new(cell, cell));
            let [before, after] = stores.each_ref().map(|store| known.of(store, key));
            assert_eq!((before != after, after), (differs, revision(stores[1].blueprint(), key)));
        }
    }
}
