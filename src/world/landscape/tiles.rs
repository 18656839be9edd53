//! A landscape's tiles, from its file or from a session, shared between threads.

use std::collections::VecDeque;
use std::fmt;
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use bevy::log::warn_once;
use bevy::platform::collections::HashMap;

use super::file::BakedFile;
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
    file: Option<BakedFile>,
    /// Each that has been asked for, as it was packed. It is never read twice, so the ground cannot
    /// change in a session, whatever becomes of the file.
    packed: HashMap<TileId, Option<Arc<[u8]>>>,
    /// Those of them that were there, in the order of asking.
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
        let (survey, file) = BakedFile::open(path)?;
        Ok(Self { survey, tiles: Mutex::new(Tiles { file: Some(file), ..Tiles::default() }) })
    }

    /// With only these tiles.
    pub fn from_packed(survey: Survey, tiles: Vec<(TileId, Arc<[u8]>)>) -> Self {
        let used = tiles.iter().map(|(id, _)| *id).collect();
        let packed = tiles.into_iter().map(|(id, bytes)| (id, Some(bytes))).collect();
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
            .filter_map(|id| Some((*id, tiles.packed.get(id)?.clone()?)))
            .collect()
    }

    pub(super) fn tile(&self, id: TileId) -> Option<Arc<Tile>> {
        let mut guard = self.lock();
        let Tiles { file, packed, used, unpacked } = &mut *guard;
        if let Some(index) = unpacked.iter().position(|(known, _)| *known == id) {
            return unpacked
                .remove(index)
                .map(|entry| Arc::clone(&unpacked.push_front_mut(entry).1));
        }
        let bytes = packed
            .entry(id)
            .or_insert_with(|| file.as_mut()?.packed(id).inspect(|_| used.push(id)).map(Arc::from));
        let Some(tile) = bytes.as_deref().and_then(Tile::unpack).map(Arc::new) else {
            if file.is_some() {
                warn_once!(
                    "a part of the landscape's file is damaged, so the ground there is coarse; import it again"
                );
            }
            return None;
        };
        unpacked.truncate(KEPT_TILES - 1);
        unpacked.push_front((id, Arc::clone(&tile)));
        Some(tile)
    }
}
