//! A landscape's tiles, from its file or from a session, shared between threads.

use std::collections::VecDeque;
use std::fmt;
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use bevy::platform::collections::HashMap;

use super::file;
use super::layout::{Survey, TileId};
use super::packing::Tile;

/// How many are kept unpacked, at 20 kB each, or 53 kB with a canopy.
const KEPT_TILES: usize = 128;

pub struct Landscape {
    pub survey: Survey,
    tiles: Mutex<Tiles>,
}

#[derive(Default)]
struct Tiles {
    /// Those of a file that nothing has asked for yet, as they are packed.
    unused: HashMap<TileId, Arc<[u8]>>,
    /// The rest, which are all that a session needs to hold.
    packed: HashMap<TileId, Arc<[u8]>>,
    /// Their numbers, in the order of asking.
    used: Vec<TileId>,
    unpacked: VecDeque<(TileId, Arc<Tile>)>,
}

impl fmt::Debug for Landscape {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.survey.fmt(formatter)
    }
}

impl PartialEq for Landscape {
    /// Two that were opened apart may differ, and only reading them whole would tell.
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

impl Landscape {
    pub fn open(path: &Path) -> Result<Self, String> {
        let file::Baked { survey, tiles } = file::read(path)?;
        let unused = (0..).zip(tiles).collect();
        Ok(Self { survey, tiles: Mutex::new(Tiles { unused, ..Tiles::default() }) })
    }

    /// With only these tiles.
    pub fn from_packed(survey: Survey, tiles: Vec<(TileId, Arc<[u8]>)>) -> Self {
        let used = tiles.iter().map(|(id, _)| *id).collect();
        let packed = tiles.into_iter().collect();
        Self { survey, tiles: Mutex::new(Tiles { packed, used, ..Tiles::default() }) }
    }

    fn lock(&self) -> MutexGuard<'_, Tiles> {
        self.tiles.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The tiles that have been read, but for the first `known`.
    pub fn used_since(&self, known: usize) -> Vec<(TileId, Arc<[u8]>)> {
        let tiles = self.lock();
        tiles
            .used
            .iter()
            .skip(known)
            .filter_map(|id| Some((*id, tiles.packed.get(id)?.clone())))
            .collect()
    }

    pub(super) fn tile(&self, id: TileId) -> Option<Arc<Tile>> {
        let mut guard = self.lock();
        let Tiles { unused, packed, used, unpacked } = &mut *guard;
        if let Some(index) = unpacked.iter().position(|(known, _)| *known == id) {
            return unpacked
                .remove(index)
                .map(|entry| Arc::clone(&unpacked.push_front_mut(entry).1));
        }
        if let Some(bytes) = unused.remove(&id) {
            packed.insert(id, bytes);
            used.push(id);
        }
        let tile = Arc::new(Tile::unpack(packed.get(&id)?)?);
        unpacked.truncate(KEPT_TILES - 1);
        unpacked.push_front((id, Arc::clone(&tile)));
        Some(tile)
    }
}
