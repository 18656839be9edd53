//! Holds a landscape's packed tiles, with an LRU cache of the unpacked ones, for all threads to
//! share. It also records which tiles have been read, since a session stores only those.

use std::collections::VecDeque;
use std::fmt;
use std::io::{BufReader, Read};
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use bevy::math::I64Vec2;
use bevy::platform::collections::HashMap;

use super::file;
use super::survey::{Survey, TileId};
use super::tile::{Grids, Tile, packed_tiles};
use crate::fire::TerrainWind;
use crate::platform::storage;

/// How many unpacked tiles are cached. Each takes 20 kB, or 53 kB with a canopy.
const KEPT_TILES: usize = 128;

/// A real place's ground, from a `.bbland` file or from a session. A [`Sampler`](super::Sampler)
/// reads it.
pub struct Landscape {
    pub survey: Survey,
    tiles: Mutex<Tiles>,
}

#[derive(Default)]
struct Tiles {
    /// The packed tiles that nothing has asked for yet.
    unused: HashMap<TileId, Arc<[u8]>>,
    /// The packed tiles that have been asked for.
    packed: HashMap<TileId, Arc<[u8]>>,
    /// The ids of the tiles in `packed`, in the order in which they were first asked for.
    used: Vec<TileId>,
    /// The cache, with the most recently used tile first.
    unpacked: VecDeque<(TileId, Arc<Tile>)>,
    /// The nodes of the wind's lattice that have been worked out.
    winds: HashMap<I64Vec2, TerrainWind>,
}

impl fmt::Debug for Landscape {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.survey.fmt(formatter)
    }
}

impl PartialEq for Landscape {
    /// Compares by identity, since comparing the contents would mean reading every tile.
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

impl Landscape {
    pub fn open(path: &Path) -> Result<Self, String> {
        if !storage::is_file(path) {
            return Err("it is not a file".into());
        }
        let file = storage::open(path).map_err(|error| format!("it cannot be read: {error}"))?;
        Self::read(BufReader::new(file))
    }

    /// Reads the bytes of a `.bbland` file.
    pub fn read(bytes: impl Read) -> Result<Self, String> {
        let file::Contents { survey, tiles } = file::read(bytes)?;
        let unused = (0..).zip(tiles).collect();
        Ok(Self { survey, tiles: Mutex::new(Tiles { unused, ..Tiles::default() }) })
    }

    /// A landscape that has only these tiles, as a session stores it.
    pub fn from_packed(survey: Survey, tiles: Vec<(TileId, Arc<[u8]>)>) -> Self {
        let used = tiles.iter().map(|(id, _)| *id).collect();
        let packed = tiles.into_iter().collect();
        Self { survey, tiles: Mutex::new(Tiles { packed, used, ..Tiles::default() }) }
    }

    /// A copy in which every tile counts as read, so that a session stores them all. With `is_read` false, none does.
    pub fn copy(&self, is_read: bool) -> Self {
        let tiles = self.lock();
        let mut all = Vec::from_iter(
            tiles.unused.iter().chain(&tiles.packed).map(|(id, bytes)| (*id, Arc::clone(bytes))),
        );
        all.sort_by_key(|(id, _)| *id);
        match is_read {
            true => Self::from_packed(self.survey.clone(), all),
            false => Self {
                survey: self.survey.clone(),
                tiles: Mutex::new(Tiles { unused: all.into_iter().collect(), ..Tiles::default() }),
            },
        }
    }

    pub fn from_grids(survey: Survey, grids: Grids) -> Self {
        let tiles = (0..).zip(packed_tiles(&survey, grids).map(Into::into)).collect();
        Self::from_packed(survey, tiles)
    }

    pub(super) fn cached_wind(
        &self,
        node: I64Vec2,
        work_out: impl FnOnce() -> TerrainWind,
    ) -> TerrainWind {
        let known = self.lock().winds.get(&node).copied();
        known.unwrap_or_else(|| {
            let wind = work_out();
            self.lock().winds.insert(node, wind);
            wind
        })
    }

    fn lock(&self) -> MutexGuard<'_, Tiles> {
        self.tiles.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The packed tiles that have been read, leaving out the first `known` of them.
    pub fn used_since(&self, known: usize) -> Vec<(TileId, Arc<[u8]>)> {
        let tiles = self.lock();
        let packed = |id: &TileId| Some((*id, tiles.packed.get(id)?.clone()));
        tiles.used.iter().skip(known).filter_map(packed).collect()
    }

    /// Returns `None` if the tile is missing or damaged.
    pub(super) fn tile(&self, id: TileId) -> Option<Arc<Tile>> {
        let mut guard = self.lock();
        let Tiles { unused, packed, used, unpacked, .. } = &mut *guard;
        if let Some(index) = unpacked.iter().position(|(known, _)| *known == id) {
            let entry = unpacked.remove(index)?;
            return Some(Arc::clone(&unpacked.push_front_mut(entry).1));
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
