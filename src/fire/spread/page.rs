//! The storage of 32 by 32 cells of wild fuel, which are either all fine or all coarse.
//!
//! A page is made from the terrain when fire first nears it. Its arrays are shared with snapshots,
//! and copied on write.

use std::sync::Arc;

use super::arrival::{NEVER, Time};
use crate::fire::behaviour::WildGround;
use crate::fire::{Ground, RegionKey, TILE_CELLS, TILE_SIDE, Terrain, TileKey};

/// Names a page: a tile of fine cells, or a region of coarse ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum PageKey {
    Fine(TileKey),
    Coarse(RegionKey),
}

impl PageKey {
    /// The region of a coarse page.
    pub fn region(self) -> Option<RegionKey> {
        if let Self::Coarse(region) = self { Some(region) } else { None }
    }
}

/// A bit for each cell of a page.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Bits(pub [u32; TILE_SIDE]);

impl Bits {
    pub const ALL: Self = Self([u32::MAX; TILE_SIDE]);

    #[inline]
    pub fn has(&self, index: usize) -> bool {
        self.0[index / TILE_SIDE % TILE_SIDE] >> (index % TILE_SIDE) & 1 == 1
    }

    pub fn set(&mut self, index: usize, value: bool) {
        let row = &mut self.0[index / TILE_SIDE];
        *row = *row & !(1 << (index % TILE_SIDE)) | u32::from(value) << (index % TILE_SIDE);
    }
}

/// The part of a page that the fire changes.
#[derive(Clone, PartialEq, Eq)]
pub(crate) struct ArrivalTimes {
    /// When a cell burnt, or else the earliest that fire is due there.
    pub times: [Time; TILE_CELLS],
    pub burnt: Bits,
    /// The coarse cells that fine ones have taken over from. They keep the time of their middle.
    pub refined: Bits,
}

#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Page {
    pub key: PageKey,
    pub arrivals: Arc<ArrivalTimes>,
    pub grounds: Arc<[WildGround; TILE_CELLS]>,
}

impl Page {
    pub(super) fn untouched(key: PageKey, terrain: &dyn Terrain) -> Self {
        let (mut ground, mut refined) = ([Ground::default(); TILE_CELLS], Bits::default());
        match key {
            PageKey::Fine(tile) => terrain.tile(tile, &mut ground),
            PageKey::Coarse(region) => {
                // A tile holds two rows of two coarse cells.
                let firsts = (0..TILE_CELLS).filter(|n| (n | (n / TILE_SIDE)) & 1 == 0);
                for first in firsts {
                    let (tile, _) = TileKey::locate(region.middle(first));
                    let is_fine = !terrain.may_be_coarse(tile) || terrain.has_narrow_barrier(tile);
                    for next in [0, 1, TILE_SIDE, TILE_SIDE + 1] {
                        refined.set(first + next, is_fine);
                    }
                }
                if refined != Bits::ALL {
                    terrain.region(region, &mut ground);
                }
            }
        }
        let arrivals = ArrivalTimes { times: [NEVER; TILE_CELLS], burnt: Bits::default(), refined };
        Self {
            key,
            arrivals: Arc::new(arrivals),
            grounds: Arc::new(ground.map(|ground| ground.wild)),
        }
    }

    /// When the cell at `index` burnt, if it has.
    pub fn arrival(&self, index: usize) -> Option<Time> {
        self.arrivals.burnt.has(index).then(|| self.arrivals.times[index])
    }
}
