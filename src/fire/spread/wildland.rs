//! Where the two rules of a field meet. Arrival times say when wild fuel catches. Heat then burns it
//! as it burns anything, and so lights houses, which light the wild fuel beside them in turn.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::sync::Arc;
use std::time::Duration;

use bevy::platform::collections::HashMap;

use super::conditions::Conditions;
use super::fan::NEIGHBOURS;
use super::front::{QUENCHABLE_CENTIMETRES, Spread, shifted};
use super::grid::{Grid, NEVER, PageKey, RegionKey, TIME_ONE, Time};
use super::legs::Lanes;
use crate::fire::tile::Tile;
use crate::fire::{
    Cell, FireField, FireMaterial, MaterialId, Materials, TILE_CELLS, Terrain, TileKey,
};

/// The plugin's step and wild fuel's agree, so that the latter burns in real time unless set.
pub(in crate::fire) const DEFAULT_STEP: Duration = Duration::from_nanos(1_000_000_000 / 6);
/// Flames under four feet can be fought by hand.
const LOW_CENTIMETRES: u16 = 120;
/// Dry wild fuel catches from this much heat, which is 300 K.
const LIGHTING_HEAT: u16 = 4800;
const FLAMING_HEAT: u16 = 9000;
/// The cells at the front are given heat and fuel this often, so a creeping fire stays alight.
const STEPS_PER_STOKING: u64 = 6;
const STEPS_PER_SWEEP: u64 = 32;
/// It bounds the cost of a step. What is over is done in the steps that follow.
const MAX_CELLS_PER_STEP: usize = 2000;

#[derive(Clone)]
pub(in crate::fire) struct Wildland {
    pub(super) spread: Spread,
    pub(super) step: Duration,
    /// The time that the steps so far should have brought it to.
    pub(super) due: Duration,
    /// Tiles, each with the radius round it that is to be fine.
    pub(super) watched: BTreeSet<(TileKey, u8)>,
}

fn duration(time: Time) -> Duration {
    Duration::from_secs(time.into()) / TIME_ONE as u32
}

pub(super) fn is_wet(tiles: &HashMap<TileKey, Tile>, cell: Cell) -> bool {
    let (key, index) = TileKey::locate(cell);
    tiles.get(&key).is_some_and(|tile| tile.planes.moisture[index] > 0)
}

impl Wildland {
    pub fn new(terrain: Arc<dyn Terrain>) -> Self {
        let (spread, step) = (Spread::new(terrain, Conditions::default()), DEFAULT_STEP);
        Self { spread, step, due: Duration::ZERO, watched: BTreeSet::new() }
    }

    pub(super) fn until(&self) -> Time {
        (self.due * TIME_ONE as u32).as_secs().min(NEVER.into()) as Time
    }

    pub fn square_metres_burnt(&self) -> u64 {
        self.spread.square_metres_burnt
    }

    pub fn is_burnt_coarsely(&self, cell: Cell) -> bool {
        let grid = &self.spread.grid;
        grid.known_site(cell).is_some_and(|site| !site.is_fine && grid.is_burnt(site))
    }

    /// Counts every region that differs in `earlier` as changed.
    pub fn note_changes_since(&mut self, earlier: &Self) {
        let grids = [&self.spread.grid, &earlier.spread.grid];
        let keys = grids.iter().flat_map(|grid| grid.pages()).filter_map(|page| {
            let [a, b] =
                grids.map(|grid| grid.page(page.key).map(|page| Arc::as_ptr(&page.arrivals)));
            if let PageKey::Coarse(key) = page.key
                && a != b
            {
                Some(key)
            } else {
                None
            }
        });
        let keys: Vec<RegionKey> = keys.chain(earlier.spread.changed.iter().copied()).collect();
        self.spread.changed.extend(keys);
    }

    /// Makes the ground as new in each tile that `keep` refuses.
    pub fn retain_tiles(&mut self, keep: &mut dyn FnMut(TileKey) -> bool) {
        let Spread { grid, runners, changed, .. } = &mut self.spread;
        let (mut pages, mut keeps) = (grid.pages().to_vec(), |cell| keep(TileKey::locate(cell).0));
        runners.retain(|runner| keeps(runner.0.to));
        pages.retain_mut(|page| match page.key {
            PageKey::Fine(tile) => keeps(tile.cell(0)),
            PageKey::Coarse(region) => {
                let lost: Vec<usize> =
                    (0..TILE_CELLS).filter(|n| !keeps(region.middle(*n))).collect();
                let times = page.arrivals.times;
                for index in lost.iter().filter(|index| times[**index] != NEVER) {
                    let arrivals = Arc::make_mut(&mut page.arrivals);
                    arrivals.times[*index] = NEVER;
                    arrivals.burnt.set(*index, false);
                    changed.insert(region);
                }
                lost.len() < TILE_CELLS
            }
        });
        *grid = Grid::new(Arc::clone(grid.terrain()), pages);
    }
}

impl FireField {
    /// An unlit field in which [`Ground::wild`](crate::fire::Ground::wild) burns at the rates of
    /// Rothermel's model. It takes the last four slots of `materials` for that.
    ///
    /// ```
    /// use std::time::Duration;
    ///
    /// use backburn::fire::*;
    /// use bevy::math::Vec2;
    ///
    /// let grass = FuelModel::from_code(102).unwrap();
    /// let terrain = move |_| Ground::wild(grass, Vec2::ZERO);
    /// let mut field = FireField::with_fuel_models(terrain, Materials::default());
    /// field.set_conditions(Wind::new(3.0, 0.0).into());
    /// field.set_step_duration(Duration::from_secs(10));
    /// field.ignite(Cell::new(0, 0));
    /// for _ in 0..60 {
    ///     field.step(&Weather::default(), 7, None);
    /// }
    /// let minutes = field.arrival(Cell::new(40, 0)).unwrap().as_secs_f32() / 60.0;
    /// let head = grass.head_fire(Wind::new(3.0, 0.0).into(), Vec2::ZERO).unwrap();
    /// assert!((40.0 / minutes / head.metres_per_minute - 1.0).abs() < 0.02);
    /// ```
    pub fn with_fuel_models(terrain: impl Terrain, mut materials: Materials) -> Self {
        let bare = Materials::default()[MaterialId::BARE];
        let alight = |fuel, burn_rate, embers| FireMaterial {
            flashpoint_kelvin: 40,
            fuel,
            burn_rate,
            embers,
            ..bare
        };
        materials[MaterialId::WILD] =
            FireMaterial { flashpoint_kelvin: u16::MAX, fuel: 1300, ..bare };
        materials[MaterialId::LOW_FLAMES] = alight(700, 14, 0);
        materials[MaterialId::HIGH_FLAMES] = alight(1300, 22, 8);
        materials[MaterialId::FIERCE_FLAMES] = alight(3000, 40, 60);
        let mut field = Self::with_materials(terrain, materials);
        field.wildland = Some(Wildland::new(Arc::clone(&field.terrain)));
        field
    }

    /// Sets the weather for wild fuel, and works out each model's rates in it. Every moving part of
    /// the front is timed again, so call it when the weather changes, and not for each gust.
    pub fn set_conditions(&mut self, conditions: Conditions) {
        if let Some(wild) = &mut self.wildland {
            wild.spread.set_conditions(conditions, &|cell| is_wet(&self.tiles, cell));
        }
    }

    /// Sets how much of a real fire's time passes in wild fuel in each step; a sixth of a second
    /// unless set. In steady weather it makes no difference to when fire arrives.
    pub fn set_step_duration(&mut self, step: Duration) {
        self.wildland.iter_mut().for_each(|wild| wild.step = step);
    }

    /// The real fire's time that has passed in wild fuel.
    pub fn elapsed(&self) -> Duration {
        duration(self.wildland.as_ref().map_or(0, |wild| wild.spread.now))
    }

    /// When wild fuel caught here, on the clock of [`elapsed`](Self::elapsed).
    pub fn arrival(&self, cell: Cell) -> Option<Duration> {
        let grid = &self.wildland.as_ref()?.spread.grid;
        grid.known_site(cell)
            .filter(|site| grid.is_burnt(*site))
            .map(|site| duration(grid.time(site)))
    }

    /// The same for each of a region's [`middles`](RegionKey::middles).
    pub fn arrivals(&self, region: RegionKey) -> impl Iterator<Item = Option<Duration>> {
        let page =
            self.wildland.as_ref().and_then(|wild| wild.spread.grid.page(PageKey::Coarse(region)));
        (0..TILE_CELLS).map(move |index| page?.arrival(index).map(duration))
    }

    /// The regions whose arrivals may have changed since the last call, in key order.
    pub fn take_changed_regions(&mut self) -> impl Iterator<Item = RegionKey> + use<> {
        self.wildland
            .as_mut()
            .map(|wild| std::mem::take(&mut wild.spread.changed))
            .into_iter()
            .flatten()
    }

    /// The burnt cells from which fire is still spreading through wild fuel, in no order, and some
    /// more than once. A coarse cell is given by its middle.
    pub fn front(&mut self) -> Vec<Cell> {
        let Some(Spread { grid, runners, .. }) =
            self.wildland.as_mut().map(|wild| &mut wild.spread)
        else {
            return Vec::new();
        };
        let mut front = Vec::new();
        for Reverse(runner) in runners.iter() {
            let Some(goal) = Spread::goal(grid, *runner) else { continue };
            for side in &NEIGHBOURS[..4] {
                let site = grid.beside(goal, *side);
                front.extend(grid.is_burnt(site).then(|| grid.cell(site)));
            }
        }
        front
    }

    pub(in crate::fire) fn clear_wild_fuel(&mut self, cell: Cell) {
        if let Some(Wildland { spread: Spread { grid, .. }, .. }) = &mut self.wildland {
            let site = grid.site(cell);
            grid.clear_fuel(site);
        }
    }

    /// Lights wild fuel if `heat` is enough. Returns whether the cell is one that can hold heat.
    pub(in crate::fire) fn heat_wild_fuel(&mut self, cell: Cell, heat: u16) -> bool {
        let (Some(wild), (key, index)) = (&self.wildland, TileKey::locate(cell)) else {
            return true;
        };
        if wild.is_watched(key, 0) {
            self.refine(key);
        }
        let heat = heat.saturating_add(self.tile(key).map_or(0, |tile| tile.heat()[index]));
        let is_lit = heat >= LIGHTING_HEAT && !is_wet(&self.tiles, cell);
        self.wildland.as_mut().is_none_or(|Wildland { spread, .. }| {
            if is_lit {
                spread.light(cell);
            }
            spread.is_fine(key)
        })
    }

    /// The wild fuel's part of a step.
    pub(in crate::fire) fn step_wildland(&mut self, lanes: Lanes) {
        if self.steps.is_multiple_of(STEPS_PER_SWEEP) {
            self.coarsen_burnt_out();
        }
        self.refine_near_watchers();
        self.light_beside_materials();
        let Some(Wildland { spread, step, due, .. }) = &mut self.wildland else { return };
        *due = due.saturating_add(*step).min(duration(NEVER - 1));
        if self.steps.is_multiple_of(STEPS_PER_SWEEP) {
            spread.sweep();
        }
        self.spread_wild_fire(lanes, self.steps.is_multiple_of(STEPS_PER_STOKING));
    }

    /// Burns more of the wild fuel that the steps so far had no time for, if there is any. A step
    /// burns about 2,000 cells at most, and so does this. Call it between steps to keep a very
    /// large fire on time.
    pub fn catch_up(&mut self) {
        if self.wildland.as_ref().is_some_and(|wild| wild.spread.now < wild.until()) {
            self.spread_wild_fire(Lanes::Many, false);
        }
    }

    fn spread_wild_fire(&mut self, lanes: Lanes, is_stoking: bool) {
        let Some((until, spread)) =
            self.wildland.as_mut().map(|wild| (wild.until(), &mut wild.spread))
        else {
            return;
        };
        spread.advance(until, MAX_CELLS_PER_STEP, lanes, &|cell| is_wet(&self.tiles, cell));
        let mut heated = BTreeSet::new();
        for (cell, centimetres) in std::mem::take(&mut spread.caught) {
            let material = match centimetres {
                ..LOW_CENTIMETRES => MaterialId::LOW_FLAMES,
                LOW_CENTIMETRES..=QUENCHABLE_CENTIMETRES => MaterialId::HIGH_FLAMES,
                _ => MaterialId::FIERCE_FLAMES,
            };
            self.kindle(
                cell,
                material,
                self.materials[material].fuel.saturating_sub(1),
                &mut heated,
            );
        }
        if is_stoking {
            self.stoke_front(&mut heated);
        }
        for key in heated {
            self.warm.insert(key, self.tiles[&key].planes.reach());
        }
    }

    /// Sets a cell alight. With no room for another warm tile, it burns away at once.
    fn kindle(
        &mut self,
        cell: Cell,
        material: MaterialId,
        fuel: u16,
        heated: &mut BTreeSet<TileKey>,
    ) {
        let (key, _) = TileKey::locate(cell);
        let has_room = self.has_room_for(key);
        self.put(cell, material, if has_room { fuel } else { 0 });
        if has_room {
            let (planes, index) = self.edit(cell);
            planes.heat[index] = planes.heat[index].max(FLAMING_HEAT);
            self.warm.entry(key).or_default();
            heated.insert(key);
        }
    }

    fn stoke_front(&mut self, heated: &mut BTreeSet<TileKey>) {
        let mut front = self.front();
        front.retain(|cell| self.tiles.contains_key(&TileKey::locate(*cell).0));
        front.sort_unstable();
        front.dedup();
        for cell in front {
            let state = self.cell(cell);
            if state.material.is_flames() && state.moisture == 0 {
                let fuel = state.fuel.max(self.materials[state.material].fuel / 2);
                self.kindle(cell, state.material, fuel, heated);
            }
        }
    }

    fn light_beside_materials(&mut self) {
        let Some(Wildland { spread, .. }) = &mut self.wildland else { return };
        for (key, Tile { planes, bed }) in self.warm.keys().map(|key| (key, &self.tiles[key])) {
            let is_material = |n: &usize| {
                (1..MaterialId::WILD.0).contains(&bed.material[*n]) && planes.heat[*n] > 0
            };
            for index in (0..TILE_CELLS).filter(is_material) {
                let state = [planes.heat[index], planes.fuel[index], planes.moisture[index]];
                if self.tables.describe(MaterialId(bed.material[index]), state).is_burning {
                    let beside = NEIGHBOURS[..4].iter().map(|side| shifted(key.cell(index), *side));
                    beside
                        .filter(|cell| !is_wet(&self.tiles, *cell))
                        .for_each(|cell| spread.light(cell));
                }
            }
        }
    }
}
