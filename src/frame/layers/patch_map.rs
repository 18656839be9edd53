//! The storage under every layer: a sparse map of square patches of bytes, which frames share by copy-on-write.

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use crate::fire::TILE_CELLS;
use crate::world::ChunkKey;

/// What one layer of a frame says of one square.
pub type Patch = [u8; TILE_CELLS];

type Region = BTreeMap<ChunkKey, Arc<Patch>>;

/// Every patch that has been touched. They are grouped in regions, and shared at each level, so
/// a copy with a few changes costs little however much has burnt.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct PatchMap(Arc<BTreeMap<(i64, i64), Arc<Region>>>);

fn region_of(key: ChunkKey) -> (i64, i64) {
    (key.x >> 3, key.z >> 3)
}

/// Most of a large burn is ash throughout, and one patch serves for all that are of one byte.
fn shared(patch: Patch) -> Arc<Patch> {
    static PLAIN: [OnceLock<Arc<Patch>>; 256] = [const { OnceLock::new() }; _];
    match patch == [patch[0]; _] {
        true => Arc::clone(PLAIN[usize::from(patch[0])].get_or_init(|| Arc::new(patch))),
        false => Arc::new(patch),
    }
}

impl PatchMap {
    pub fn patch(&self, key: ChunkKey) -> Option<&Arc<Patch>> {
        self.0.get(&region_of(key))?.get(&key)
    }

    /// The patch, or zeros where there is none.
    pub fn cells(&self, key: ChunkKey) -> &Patch {
        self.patch(key).map_or(&[0; TILE_CELLS], |patch| patch)
    }

    pub fn set(&mut self, key: ChunkKey, patch: Patch) {
        Arc::make_mut(Arc::make_mut(&mut self.0).entry(region_of(key)).or_default())
            .insert(key, shared(patch));
    }

    pub fn patches(&self) -> impl Iterator<Item = (ChunkKey, &Patch)> {
        self.0.values().flat_map(|region| region.iter().map(|(key, patch)| (*key, &**patch)))
    }

    /// Whether the two are one and the same map. Equal ones may not be.
    pub fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    /// The patches that are not shared with `earlier`, each with what it was there.
    pub fn changes_since<'a>(
        &'a self,
        earlier: &'a Self,
    ) -> impl Iterator<Item = (ChunkKey, Option<&'a Patch>, &'a Patch)> {
        let regions = self.0.iter().take_while(|_| !self.is(earlier));
        regions.flat_map(|(place, region)| {
            let old = earlier.0.get(place);
            let patches =
                region.iter().take_while(move |_| old.is_none_or(|old| !Arc::ptr_eq(old, region)));
            patches.filter_map(move |(key, patch)| {
                let old = old.and_then(|old| old.get(key));
                old.is_none_or(|old| !Arc::ptr_eq(old, patch))
                    .then(|| (*key, old.map(|old| &**old), &**patch))
            })
        })
    }
}
