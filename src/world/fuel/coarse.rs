//! A landscape and its level in cells of 16 m alone, for fires that nobody walks in.
//!
//! A road is narrower than a cell, so it cannot be a cell with no fuel. Instead each cell has a
//! *site*, which is the place with fuel that is nearest to its middle. The line from one site to the
//! next is walked metre by metre, and the longest stretch of it with no fuel becomes the gap between
//! the two cells. Any way from cell to cell must then cross each road that lies between.
//!
//! The level's paint, water and roads count. Its buildings and its sculpting do not.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use bevy::math::DVec2;
use bevy::platform::collections::HashMap;

use super::wild::{WildFuel, WildReader, places_among_next, with_next_cells};
use crate::fire::{COARSE_METRES, Cell, Ground, RegionKey, TILE_CELLS, Terrain};
use crate::world::landscape::{Borders, cover_of_fuel};
use crate::world::map::{cell_at, place_of};
use crate::world::{Blueprint, ChunkKey, ChunkStore};

/// No flames cross a gap that is wider, so none is measured further.
const WIDEST_GAP_METRES: u8 = 50;
/// The places that are tried as a site are this far apart.
const SITE_STEP_METRES: i64 = 3;

type Region = Arc<OnceLock<Box<[Ground; TILE_CELLS]>>>;

/// A [`Terrain`] whose clones share the regions that have been made. On generated land nothing burns.
#[derive(Clone)]
pub struct CoarseFuel {
    store: Arc<ChunkStore>,
    regions: Arc<Mutex<HashMap<RegionKey, Region>>>,
}

#[derive(Clone, Copy)]
struct Site {
    place: Cell,
    fuel: Option<WildFuel>,
    /// Whether anything narrower than a cell may lie here.
    has_detail: bool,
}

struct SiteReader<'a> {
    blueprint: &'a Blueprint,
    wild: WildReader<'a>,
}

impl SiteReader<'_> {
    fn fuel(&mut self, place: Cell) -> Option<WildFuel> {
        let surveyed = self.wild.sampler.fuel_and_canopy(place, Borders::Surveyed);
        match self.blueprint.painted_cover(place_of(place) + 0.5) {
            Some(cover) if cover != cover_of_fuel(surveyed.0) => WildFuel::painted(cover),
            _ => WildFuel::surveyed(surveyed),
        }
    }

    fn site(&mut self, middle: Cell) -> Site {
        let (tile, _) = ChunkKey::locate(middle);
        let has_detail =
            self.blueprint.has_strokes(tile) || self.wild.sampler.has_narrow_barrier(tile);
        let rings = 0..=COARSE_METRES / 2 / SITE_STEP_METRES * i64::from(has_detail);
        let offsets = rings.flat_map(|radius| Cell::default().disc(radius));
        let mut places =
            offsets.map(|at| middle.offset(at.x * SITE_STEP_METRES, at.z * SITE_STEP_METRES));
        let found = places.find_map(|place| Some((place, Some(self.fuel(place)?))));
        let (place, fuel) = found.unwrap_or((middle, None));
        Site { place, fuel, has_detail }
    }

    /// The longest stretch with no fuel between two sites. If one has none, it goes on beyond that one.
    fn gap(&mut self, own: Site, next: Site) -> u8 {
        let (from, to) = if own.fuel.is_some() { (own, next) } else { (next, own) };
        if from.fuel.is_none() || !own.has_detail && !next.has_detail {
            return self.wild.surveyed_gap() * u8::from(from.fuel.is_some() && to.fuel.is_none());
        }
        let (way, metres) = (place_of(to.place) - place_of(from.place)).normalize_and_length();
        let (mut stretch, mut longest) = (0, 0);
        for step in (1..).map(f64::from) {
            let is_bare = self.fuel(cell_at(place_of(from.place) + 0.5 + way * step)).is_none();
            stretch = if is_bare { stretch + 1 } else { 0 };
            longest = longest.max(stretch);
            if longest == WIDEST_GAP_METRES || step >= metres && (!is_bare || to.fuel.is_some()) {
                break;
            }
        }
        longest
    }

    fn region(&mut self, key: RegionKey) -> [Ground; TILE_CELLS] {
        let sites: Vec<Site> = with_next_cells(key).map(|middle| self.site(middle)).collect();
        let gradients = self.wild.gradients(key);
        std::array::from_fn(|cell| {
            let (own, next) = places_among_next(cell);
            let gaps = next.map(|next| self.gap(sites[own], sites[next]));
            self.wild.ground(sites[own].fuel, key.middle(cell), gradients[cell]).with_gaps(gaps)
        })
    }
}

impl CoarseFuel {
    pub fn new(store: Arc<ChunkStore>) -> Self {
        Self { store, regions: Arc::default() }
    }

    fn reader(&self) -> Option<SiteReader<'_>> {
        let blueprint = self.store.blueprint();
        Some(SiteReader { blueprint, wild: WildReader::of(blueprint)? })
    }

    /// Returns a function that says whether there is fuel at a point.
    pub fn fuel_finder(&self) -> impl FnMut(DVec2) -> bool {
        let mut reader = self.reader();
        move |at| reader.as_mut().is_some_and(|reader| reader.fuel(cell_at(at)).is_some())
    }

    fn with_region<T>(&self, key: RegionKey, read: impl FnOnce(&[Ground; TILE_CELLS]) -> T) -> T {
        let region = Arc::clone(
            self.regions.lock().unwrap_or_else(PoisonError::into_inner).entry(key).or_default(),
        );
        let make = || {
            self.reader().map_or([Ground::default(); TILE_CELLS], |mut reader| reader.region(key))
        };
        read(region.get_or_init(|| Box::new(make())))
    }
}

impl Terrain for CoarseFuel {
    fn ground(&self, cell: Cell) -> Ground {
        let (key, index) = RegionKey::locate(cell);
        self.with_region(key, |region| region[index])
    }

    fn may_be_coarse(&self, _: ChunkKey) -> bool {
        true
    }

    fn has_narrow_barrier(&self, _: ChunkKey) -> bool {
        false
    }

    fn region(&self, key: RegionKey, ground: &mut [Ground; TILE_CELLS]) {
        self.with_region(key, |region| *ground = *region);
    }
}
