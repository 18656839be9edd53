//! A page stores the ground and the fire's arrival times for 32 by 32 cells of vegetation. Its
//! cells are either all 1 m wide (fine) or all 16 m wide (coarse).
//!
//! A page is made from the terrain when fire first nears it. Its arrays are shared with snapshots,
//! and copied on write.

use std::sync::Arc;

use super::arrival::{NEVER, Time};
use crate::fire::behaviour::WildGround;
use crate::fire::{Flames, Ground, RegionKey, TILE_CELLS, TILE_SIDE, Terrain, TileKey};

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

    /// The indices of the bits that are set, in order.
    pub fn ones(self) -> impl Iterator<Item = usize> {
        let rows = self.0.into_iter().enumerate().filter(|(_, row)| *row != 0);
        rows.flat_map(|(z, row)| {
            let without_lowest = |row: &u32| Some(row & (row - 1)).filter(|rest| *rest != 0);
            std::iter::successors(Some(row), without_lowest)
                .map(move |row| z * TILE_SIDE + row.trailing_zeros() as usize)
        })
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
    /// The flames with which each burnt cell caught.
    pub flames: [Flames; TILE_CELLS],
    /// The coarse cells that fine ones have taken over from. They keep the time of their middle.
    pub refined: Bits,
    /// The cells that fire is on its way to. It follows from `times` and `burnt`, and lets the front
    /// be found without reading those.
    due: Bits,
}

impl ArrivalTimes {
    pub fn new(times: [Time; TILE_CELLS], burnt: Bits, refined: Bits) -> Self {
        let mut due = Bits::default();
        (0..TILE_CELLS).filter(|n| times[*n] != NEVER).for_each(|n| due.set(n, !burnt.has(n)));
        Self { times, burnt, flames: [Flames::default(); TILE_CELLS], refined, due }
    }

    #[inline]
    pub fn due(&self) -> &Bits {
        &self.due
    }

    /// Records when a cell burnt, or when fire is due there.
    #[inline]
    pub fn set(&mut self, index: usize, time: Time, is_burnt: bool) {
        self.times[index] = time;
        self.burnt.set(index, is_burnt);
        self.due.set(index, !is_burnt && time != NEVER);
    }
}

#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Page {
    pub key: PageKey,
    pub arrivals: Arc<ArrivalTimes>,
    pub grounds: Arc<[WildGround; TILE_CELLS]>,
    /// Whether any of `grounds` has a gap.
    pub has_gaps: bool,
}

impl Page {
    pub fn new(key: PageKey, arrivals: ArrivalTimes, grounds: [WildGround; TILE_CELLS]) -> Self {
        let has_gaps = key.region().is_some() && grounds.iter().any(|ground| ground.gaps != [0; 2]);
        Self { key, arrivals: Arc::new(arrivals), grounds: Arc::new(grounds), has_gaps }
    }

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
        let arrivals = ArrivalTimes::new([NEVER; TILE_CELLS], Bits::default(), refined);
        Self::new(key, arrivals, ground.map(|ground| ground.wild))
    }

    /// When the cell at `index` burnt, if it has.
    pub fn arrival(&self, index: usize) -> Option<Time> {
        self.arrivals.burnt.has(index).then(|| self.arrivals.times[index])
    }

    /// The flames with which it did.
    pub fn flames(&self, index: usize) -> Option<Flames> {
        self.arrivals.burnt.has(index).then(|| self.arrivals.flames[index])
    }
}
