//! The wild fuel of a field: its weather, its clock, and what is done to it.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::sync::Arc;
use std::time::Duration;

use bevy::platform::collections::HashMap;

use super::conditions::Conditions;
use super::fan::NEIGHBOURS;
use super::flames::add_wild_materials;
use super::front::Spread;
use super::grid::{Grid, NEVER, PageKey, RegionKey, TIME_ONE, Time};
use super::legs::Lanes;
use crate::fire::tile::Tile;
use crate::fire::{Cell, FireField, Materials, TILE_CELLS, Terrain, TileKey, Weather};

/// The plugin's step and wild fuel's agree, so that the latter burns in real time unless set.
pub(in crate::fire) const DEFAULT_STEP: Duration = Duration::from_nanos(1_000_000_000 / 6);
/// Dry wild fuel catches from this much heat, which is 300 K.
const LIGHTING_HEAT: u16 = 4800;
/// How often the front is stoked, cold tiles are freed, and needless runners are forgotten.
const STEPS_PER_STOKING: u64 = 6;
const STEPS_PER_FREEING: u64 = 32;
const STEPS_PER_SWEEP: u64 = 128;
/// It bounds the cost of a step. What is over is done in the steps that follow.
const MAX_CELLS_PER_STEP: usize = 2000;

#[derive(Clone)]
pub(in crate::fire) struct Wildland {
    pub(super) spread: Spread,
    pub(super) step: Duration,
    /// The time that the steps so far should have brought it to.
    pub(super) due: Duration,
    /// Tiles, each with the radius round it in which the fire is shown.
    pub(super) watched: BTreeSet<(TileKey, u8)>,
    /// The tiles that have been dug or sprayed.
    pub(super) worked: BTreeSet<TileKey>,
    /// Without the rain.
    pub(super) conditions: Conditions,
    /// It does until it is given conditions of its own.
    pub(super) follows_weather: bool,
    pub(super) rain_percent: u8,
}

pub(super) fn duration(time: Time) -> Duration {
    Duration::from_secs(time.into()) / TIME_ONE as u32
}

pub(super) fn is_wet(tiles: &HashMap<TileKey, Tile>, cell: Cell) -> bool {
    let (key, index) = TileKey::locate(cell);
    tiles.get(&key).is_some_and(|tile| tile.planes.moisture[index] > 0)
}

impl Wildland {
    pub fn new(terrain: Arc<dyn Terrain>) -> Self {
        Self {
            spread: Spread::new(terrain, Conditions::default()),
            step: DEFAULT_STEP,
            due: Duration::ZERO,
            watched: BTreeSet::new(),
            worked: BTreeSet::new(),
            conditions: Conditions::default(),
            follows_weather: true,
            rain_percent: 0,
        }
    }

    pub(super) fn until(&self) -> Time {
        (self.due * TIME_ONE as u32).as_secs().min(NEVER.into()) as Time
    }

    pub fn square_metres_burnt(&self) -> u64 {
        self.spread.square_metres_burnt
    }

    pub fn resume_changes(&mut self) {
        self.spread.changed.resume();
    }

    /// Counts every region that differs in `earlier` as changed.
    pub fn note_changes_since(&mut self, earlier: Self) {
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
        let keys: Vec<RegionKey> = keys.collect();
        self.spread.changed = earlier.spread.changed;
        self.spread.changed.extend(keys);
    }

    /// Makes the ground as new in each tile that `keep` refuses.
    pub fn retain_tiles(&mut self, keep: &mut dyn FnMut(TileKey) -> bool) {
        self.worked.retain(|key| keep(*key));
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
        add_wild_materials(&mut materials);
        let mut field = Self::with_materials(terrain, materials);
        field.wildland = Some(Wildland::new(Arc::clone(&field.terrain)));
        field
    }

    /// Sets the wind and the moisture for wild fuel. Until you call this, it takes them from the
    /// [`Weather`] of each step. The weather's rain wets it either way.
    ///
    /// Every moving part of the front is timed again, so call it when the weather changes, and not
    /// for each gust.
    pub fn set_conditions(&mut self, conditions: Conditions) {
        if let Some(wild) = &mut self.wildland {
            (wild.conditions, wild.follows_weather) = (conditions, false);
        }
        self.take_up_conditions();
    }

    /// Those that wild fuel burns in, apart from any rain. A field with none has `None`.
    pub fn conditions(&self) -> Option<Conditions> {
        self.wildland.as_ref().map(|wild| wild.conditions)
    }

    fn take_up_conditions(&mut self) {
        let Some(wild) = &self.wildland else { return };
        let conditions = wild.conditions.in_rain(wild.rain_percent);
        if conditions != wild.spread.rates.conditions {
            self.catch_up_fully();
            let is_wet = |cell| is_wet(&self.tiles, cell);
            self.wildland
                .iter_mut()
                .for_each(|wild| wild.spread.set_conditions(conditions, &is_wet));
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
        self.wildland.as_mut().map(|wild| wild.spread.changed.take()).into_iter().flatten()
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

    /// Gives a tile fine cells, if it has none. The fire must not be behind its time when anything
    /// is done to it, or a large fire elsewhere would change what that does.
    fn refine(&mut self, key: TileKey) {
        self.catch_up_fully();
        if let Some(Wildland { spread, .. }) = &mut self.wildland
            && !spread.is_fine(key)
        {
            spread.refine(key, &|cell| is_wet(&self.tiles, cell));
        }
    }

    /// Makes the tile of a cell ready to be dug or sprayed.
    pub(in crate::fire) fn work_wild_fuel(&mut self, cell: Cell) {
        let ((key, _), mut heated) = (TileKey::locate(cell), BTreeSet::new());
        self.refine(key);
        if self
            .wildland
            .as_mut()
            .is_some_and(|wild| !wild.is_worked(key) && wild.worked.insert(key))
        {
            self.show_tile(key, &mut heated);
            self.note_heated(heated);
        }
    }

    /// Lights wild fuel if `heat` is enough.
    pub(in crate::fire) fn heat_wild_fuel(&mut self, cell: Cell, heat: u16) {
        let (key, index) = TileKey::locate(cell);
        let heat = heat.saturating_add(self.tile(key).map_or(0, |tile| tile.heat()[index]));
        if self.wildland.is_some() && heat >= LIGHTING_HEAT && !is_wet(&self.tiles, cell) {
            self.refine(key);
            self.wildland.iter_mut().for_each(|wild| wild.spread.light(cell));
        }
    }

    /// The wild fuel's part of a step.
    pub(in crate::fire) fn step_wildland(&mut self, weather: &Weather, lanes: Lanes) {
        let Some(wild) = &mut self.wildland else { return };
        wild.rain_percent = weather.rain_percent;
        if wild.follows_weather {
            wild.conditions = Conditions::in_weather(weather);
        }
        self.take_up_conditions();
        if self.steps.is_multiple_of(STEPS_PER_FREEING) {
            self.free_unwatched();
        }
        self.light_beside_materials();
        let Some(Wildland { spread, step, due, .. }) = &mut self.wildland else { return };
        *due = due.saturating_add(*step).min(duration(NEVER - 1));
        if self.steps.is_multiple_of(STEPS_PER_SWEEP) {
            spread.sweep();
        }
        let mut heated = self.spread_wild_fire(lanes);
        self.show_watched(&mut heated);
        if self.steps.is_multiple_of(STEPS_PER_STOKING) {
            self.stoke_front(&mut heated);
        }
        self.note_heated(heated);
    }

    fn is_behind(&self) -> bool {
        self.wildland.as_ref().is_some_and(|wild| wild.spread.now < wild.until())
    }

    /// Burns more of the wild fuel that the steps so far had no time for, if there is any. A step
    /// burns about 2,000 cells at most, and so does this. Call it between steps to share the work
    /// of a very large fire among frames.
    pub fn catch_up(&mut self) {
        if self.is_behind() {
            let heated = self.spread_wild_fire(Lanes::Many);
            self.note_heated(heated);
        }
    }

    /// Burns all of that fuel, however long it takes. Call it before each step to keep a fire of
    /// any size on time. Lighting, digging, spraying and a change of weather do so themselves.
    pub fn catch_up_fully(&mut self) {
        while self.is_behind() {
            self.catch_up();
        }
    }

    /// Returns the tiles that it gave heat to.
    fn spread_wild_fire(&mut self, lanes: Lanes) -> BTreeSet<TileKey> {
        let mut heated = BTreeSet::new();
        if let Some(wild) = &mut self.wildland {
            let is_wet = |cell| is_wet(&self.tiles, cell);
            wild.spread.advance(wild.until(), MAX_CELLS_PER_STEP, lanes, &is_wet);
        }
        self.kindle_caught(&mut heated);
        heated
    }
}
