//! The wild fuel's part of a step, and what must happen to it before the ground is lit or edited.
//!
//! A step burns a bounded number of cells, so a very large fire can fall behind its clock. Anything
//! that changes the fire first lets it catch up. Otherwise a large fire elsewhere would alter what
//! that change does.

use super::layer::Wildland;
use crate::fire::heat::HeatLayer;
use crate::fire::spread::{NEVER, Timing, duration};
use crate::fire::{Cell, Conditions, TileKey, Weather};

/// Dry wild fuel catches from this much heat, which is 300 K.
const LIGHTING_HEAT: u16 = 4800;
/// The front is refuelled this often, which is well before the briefest flames burn out.
const STEPS_PER_REFUELLING: u64 = 6;
/// These two only save memory, and each looks at everything, so they are done seldom.
const STEPS_PER_FREEING: u64 = 32;
const STEPS_PER_DROPPING_STALE: u64 = 128;
/// This bounds the cost of a step. The cells that are left over burn in the steps that follow.
const MAX_CELLS_PER_STEP: usize = 2000;

impl Wildland {
    pub fn step(&mut self, heat: &mut HeatLayer, weather: &Weather, seed: u64, timing: Timing) {
        self.spread.seed = seed;
        self.rain_percent = weather.rain_percent;
        if self.follows_weather {
            self.conditions = Conditions::in_weather(weather);
        }
        self.apply_conditions(heat);
        if heat.steps.is_multiple_of(STEPS_PER_FREEING) {
            self.free_unwatched(heat);
        }
        self.light_beside_materials(heat);
        self.clock = self.clock.saturating_add(self.step_duration).min(duration(NEVER - 1));
        if heat.steps.is_multiple_of(STEPS_PER_DROPPING_STALE) {
            self.spread.drop_stale_arrivals();
        }
        self.advance(heat, timing);
        self.show_watched(heat);
        if heat.steps.is_multiple_of(STEPS_PER_REFUELLING) {
            self.refuel_front(heat);
        }
    }

    /// Spreads the fire toward the clock's time, as far as one step's share of cells allows.
    fn advance(&mut self, heat: &mut HeatLayer, timing: Timing) {
        let until = self.clock_time();
        self.spread.advance(until, MAX_CELLS_PER_STEP, timing, &|cell| heat.is_wet(cell));
        self.set_caught_alight(heat);
        self.light_branded_materials(heat);
    }

    fn is_behind(&self) -> bool {
        self.spread.now < self.clock_time()
    }

    pub fn catch_up(&mut self, heat: &mut HeatLayer) {
        if self.is_behind() {
            self.advance(heat, Timing::Simd);
        }
    }

    pub fn catch_up_fully(&mut self, heat: &mut HeatLayer) {
        while self.is_behind() {
            self.advance(heat, Timing::Simd);
        }
    }

    /// Times the front again, if the conditions or the rain have changed.
    pub fn apply_conditions(&mut self, heat: &mut HeatLayer) {
        let conditions = self.conditions.in_rain(self.rain_percent);
        if conditions != self.spread.rates.conditions {
            self.catch_up_fully(heat);
            self.spread.set_conditions(conditions, &|cell| heat.is_wet(cell));
        }
    }

    /// Gives a tile fine cells, if it has none.
    fn refine(&mut self, heat: &mut HeatLayer, key: TileKey) {
        self.catch_up_fully(heat);
        if !self.spread.is_fine(key) {
            self.spread.refine(key, &|cell| heat.is_wet(cell));
        }
    }

    /// Makes a tile ready to be dug or sprayed. From now on it has fine cells, and its heat matters.
    pub fn prepare_for_edit(&mut self, heat: &mut HeatLayer, key: TileKey) {
        self.refine(heat, key);
        if !self.heat_matters(key) {
            self.edited.insert(key);
            self.show_tile(heat, key);
        }
    }

    /// Lights the wild fuel at a place, and leaves its tile as coarse or as fine as it is.
    pub fn light(&mut self, heat: &mut HeatLayer, cell: Cell) {
        self.catch_up_fully(heat);
        if !heat.is_wet(cell) {
            self.spread.light(cell);
        }
    }

    /// Lights the wild fuel of a cell, if it is dry and the `added` heat will make it hot enough.
    pub fn light_if_hot(&mut self, heat: &mut HeatLayer, cell: Cell, added: u16) {
        let total = added.saturating_add(heat.stored(cell).map_or(0, |state| state.heat));
        if total >= LIGHTING_HEAT && !heat.is_wet(cell) {
            self.refine(heat, cell.tile());
            self.light(heat, cell);
        }
    }
}
