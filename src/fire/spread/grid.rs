//! When fire reaches each cell, on a grid that is fine in some tiles and coarse in the rest.

use std::sync::Arc;

use bevy::math::{IVec2, ivec2};
use bevy::platform::collections::HashMap;

use super::pace::Plot;
use crate::fire::{Cell, Ground, TILE_CELLS, TILE_SIDE, Terrain, TileKey};

/// The side of a coarse cell, in metres. A tile holds four.
pub const COARSE_METRES: i64 = 16;
const SIDE: i64 = TILE_SIDE as i64;

/// Real fire's time, in 128ths of a second. It ends after 388 days.
pub(super) type Time = u32;
pub(super) const TIME_ONE: i64 = 128;
pub(super) const NEVER: Time = Time::MAX;

/// A square of 32 by 32 coarse cells, which are fetched from the terrain as one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct RegionKey {
    /// Regions along x.
    pub x: i64,
    /// Regions along z.
    pub z: i64,
}

impl RegionKey {
    /// The region that holds `cell`, and the place of its coarse cell in [`middles`](Self::middles).
    pub fn locate(cell: Cell) -> (Self, usize) {
        let coarse = Cell::new(cell.x.div_euclid(COARSE_METRES), cell.z.div_euclid(COARSE_METRES));
        let (TileKey { x, z }, index) = TileKey::locate(coarse);
        (Self { x, z }, index)
    }

    /// The cell at the middle of the coarse one at `index`.
    pub fn middle(self, index: usize) -> Cell {
        let Cell { x, z } = TileKey { x: self.x, z: self.z }.cell(index);
        Cell::new(x * COARSE_METRES, z * COARSE_METRES).offset(COARSE_METRES / 2, COARSE_METRES / 2)
    }

    /// The middle of each of its coarse cells, in rows of rising x.
    pub fn middles(self) -> impl Iterator<Item = Cell> {
        (0..TILE_CELLS).map(move |index| self.middle(index))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum PageKey {
    Fine(TileKey),
    Coarse(RegionKey),
}

/// A bit for each cell of a page.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Bits(pub [u32; TILE_SIDE]);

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

/// What the fire changes.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Arrivals {
    /// When a cell burnt, or else the earliest that fire is due there.
    pub times: [Time; TILE_CELLS],
    pub burnt: Bits,
    /// The coarse cells that fine ones have taken over from. They keep the time of their middle.
    pub refined: Bits,
}

#[derive(Clone, PartialEq, Eq)]
pub(super) struct Page {
    pub key: PageKey,
    pub arrivals: Arc<Arrivals>,
    pub plots: Arc<[Plot; TILE_CELLS]>,
}

impl Page {
    fn untouched(key: PageKey, terrain: &dyn Terrain) -> Self {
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
        let arrivals = Arrivals { times: [NEVER; TILE_CELLS], burnt: Bits::default(), refined };
        Self {
            key,
            arrivals: Arc::new(arrivals),
            plots: Arc::new(ground.map(|ground| ground.plot)),
        }
    }

    /// When it burnt.
    pub fn arrival(&self, index: usize) -> Option<Time> {
        self.arrivals.burnt.has(index).then(|| self.arrivals.times[index])
    }
}

/// Where a cell, fine or coarse, is kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Site {
    page: u32,
    index: u16,
    pub is_fine: bool,
}

impl Site {
    /// The side of its cell.
    pub fn metres(self) -> i64 {
        if self.is_fine { 1 } else { COARSE_METRES }
    }
}

#[derive(Clone)]
pub(super) struct Grid {
    terrain: Arc<dyn Terrain>,
    pages: Vec<Page>,
    places: HashMap<PageKey, u32>,
    /// The fine and the coarse pages that were last asked for, so that neighbours need no hashing.
    recent: Box<[[Option<(i64, i64, u32)>; 256]; 2]>,
}

impl Grid {
    pub fn new(terrain: Arc<dyn Terrain>, pages: Vec<Page>) -> Self {
        let places = pages.iter().map(|page| page.key).zip(0..).collect();
        Self { terrain, pages, places, recent: Box::new([[None; 256]; 2]) }
    }

    pub fn pages(&self) -> &[Page] {
        &self.pages
    }

    pub fn terrain(&self) -> &Arc<dyn Terrain> {
        &self.terrain
    }

    /// One that fire has neared.
    pub fn page(&self, key: PageKey) -> Option<&Page> {
        self.places.get(&key).map(|place| &self.pages[*place as usize])
    }

    #[cold]
    fn fetch(&mut self, key: PageKey) -> u32 {
        *self.places.entry(key).or_insert_with(|| {
            self.pages.push(Page::untouched(key, &*self.terrain));
            self.pages.len() as u32 - 1
        })
    }

    /// `x` and `z` count cells of that size.
    #[inline(always)]
    fn site_in(&mut self, is_fine: bool, x: i64, z: i64) -> Site {
        let index = (z.rem_euclid(SIDE) * SIDE + x.rem_euclid(SIDE)) as u16;
        let (x, z) = (x >> SIDE.ilog2(), z >> SIDE.ilog2());
        let (size, slot) = (usize::from(is_fine), (x & 15 | (z & 15) << 4) as usize);
        let page = match self.recent[size][slot] {
            Some((known_x, known_z, page)) if (known_x, known_z) == (x, z) => page,
            _ => {
                let key = if is_fine {
                    PageKey::Fine(TileKey { x, z })
                } else {
                    PageKey::Coarse(RegionKey { x, z })
                };
                let page = self.fetch(key);
                self.recent[size][slot] = Some((x, z, page));
                page
            }
        };
        Site { page, index, is_fine }
    }

    /// The coarse cell that holds `cell`, even if fine ones have taken over.
    #[inline(always)]
    pub fn coarse_site(&mut self, cell: Cell) -> Site {
        self.site_in(false, cell.x >> COARSE_METRES.ilog2(), cell.z >> COARSE_METRES.ilog2())
    }

    /// The cell that fire crosses at this place.
    #[inline(always)]
    pub fn site(&mut self, cell: Cell) -> Site {
        let coarse = self.coarse_site(cell);
        if self.is_refined(coarse) { self.site_in(true, cell.x, cell.z) } else { coarse }
    }

    /// The site so many cells from another, in cells of that one's size.
    #[inline(always)]
    pub fn beside(&mut self, site: Site, cells: IVec2) -> Site {
        let side = TILE_SIDE as i32;
        let at = ivec2(i32::from(site.index) % side, i32::from(site.index) / side) + cells;
        let near = Site { index: (at.y * side + at.x) as u16, ..site };
        match (0..side).contains(&(at.x | at.y)) && !self.is_refined(near) {
            true => near,
            false => self.far_from(site, cells),
        }
    }

    #[inline(never)]
    fn far_from(&mut self, site: Site, cells: IVec2) -> Site {
        let metres = cells.as_i64vec2() * site.metres();
        self.site(self.cell(site).offset(metres.x, metres.y))
    }

    /// The cell that fire crosses at this place, unless fire has never neared it.
    pub fn known_site(&self, cell: Cell) -> Option<Site> {
        let site = |key, index: usize, is_fine| {
            self.places.get(&key).map(|page| Site { page: *page, index: index as u16, is_fine })
        };
        let ((region, coarse), (tile, fine)) = (RegionKey::locate(cell), TileKey::locate(cell));
        let coarse = site(PageKey::Coarse(region), coarse, false)?;
        if self.is_refined(coarse) { site(PageKey::Fine(tile), fine, true) } else { Some(coarse) }
    }

    /// The cell that stands for a site: itself, or the middle of a coarse one.
    pub fn cell(&self, site: Site) -> Cell {
        match self.pages[site.page as usize].key {
            PageKey::Fine(tile) => tile.cell(site.index.into()),
            PageKey::Coarse(region) => region.middle(site.index.into()),
        }
    }

    #[inline]
    fn read(&self, site: Site) -> (&Page, usize) {
        (&self.pages[site.page as usize], usize::from(site.index) % TILE_CELLS)
    }

    #[inline]
    fn write(&mut self, site: Site) -> (&mut Arrivals, usize) {
        (Arc::make_mut(&mut self.pages[site.page as usize].arrivals), site.index.into())
    }

    #[inline]
    pub fn plot(&self, site: Site) -> Plot {
        let (page, index) = self.read(site);
        page.plots[index]
    }

    #[inline]
    pub fn time(&self, site: Site) -> Time {
        let (page, index) = self.read(site);
        page.arrivals.times[index]
    }

    #[inline]
    pub fn is_burnt(&self, site: Site) -> bool {
        let (page, index) = self.read(site);
        page.arrivals.burnt.has(index)
    }

    /// Whether fire is on its way there.
    pub fn is_due(&self, site: Site) -> bool {
        self.time(site) != NEVER && !self.is_burnt(site)
    }

    #[inline]
    pub fn is_refined(&self, coarse: Site) -> bool {
        let (page, index) = self.read(coarse);
        page.arrivals.refined.has(index)
    }

    #[inline]
    pub fn set_due(&mut self, site: Site, time: Time) {
        let (arrivals, index) = self.write(site);
        arrivals.times[index] = time;
        arrivals.burnt.set(index, false);
    }

    pub fn set_burnt(&mut self, site: Site, time: Time) {
        let (arrivals, index) = self.write(site);
        arrivals.times[index] = time;
        arrivals.burnt.set(index, true);
    }

    pub fn set_refined(&mut self, coarse: Site) {
        let (arrivals, index) = self.write(coarse);
        arrivals.refined.set(index, true);
    }

    pub fn clear_fuel(&mut self, site: Site) {
        Arc::make_mut(&mut self.pages[site.page as usize].plots)[usize::from(site.index)].fuel =
            None;
    }
}
