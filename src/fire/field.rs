//! [`FireField`], through which a game lights, quenches, steps and reads a fire.
//!
//! It holds the heat automaton, the embers in the air and any wild fuel, and hands each call to
//! those that it concerns. The methods that concern only wild fuel are in `wild_fuel.rs`.

use std::fmt::{self, Debug, Formatter};
use std::sync::Arc;

use bevy::prelude::*;
use bevy::tasks::TaskPool;

use super::heat::{Embers, HeatLayer, Kernel, scalar, simd};
use super::spread::Timing;
use super::wildland::Wildland;
use super::{
    Cell, CellState, Ember, FireMaterial, MaterialId, Materials, Terrain, TileKey, TileView,
    Weather, Wind,
};

/// A fire and the ground it has touched. Tiles that it never neared take no memory, and cold ones
/// take no time.
#[derive(Resource, Reflect, Clone)]
#[reflect(opaque, Resource, Clone, Debug)]
#[doc(alias("wildfire", "fire spread", "cellular automaton"))]
pub struct FireField {
    pub(super) heat: HeatLayer,
    pub(super) embers: Embers,
    /// Only a field that was made with fuel models has this.
    pub(super) wildland: Option<Wildland>,
}

impl Debug for FireField {
    fn fmt(&self, formatter: &mut Formatter) -> fmt::Result {
        formatter
            .debug_struct("FireField")
            .field("steps", &self.heat.steps)
            .field("tiles", &self.heat.tiles.len())
            .field("live_tiles", &self.heat.budget.live)
            .field("cells_burnt", &self.heat.cells_burnt)
            .finish_non_exhaustive()
    }
}

impl FireField {
    /// An unlit field over `terrain`, with the default materials.
    pub fn new(terrain: impl Terrain) -> Self {
        Self::with_materials(terrain, Materials::default())
    }

    /// An unlit field over `terrain`.
    ///
    /// # Panics
    ///
    /// If a material's `burn_rate` or `embers` is over its limit.
    pub fn with_materials(terrain: impl Terrain, materials: Materials) -> Self {
        for FireMaterial { burn_rate, embers, .. } in materials.0 {
            assert!(
                burn_rate <= 2047,
                "a material's `burn_rate` is {burn_rate}; the limit is 2,047"
            );
            assert!(embers <= 7800, "a material's `embers` is {embers}; the limit is 7,800");
        }
        let heat = HeatLayer::new(Arc::new(terrain), materials);
        Self { heat, embers: Embers::default(), wildland: None }
    }

    /// Advances the fire by one step, on `pool` if one is given.
    ///
    /// Embers and firebrands are drawn from `seed`, the place and the count of steps, so one seed serves a whole game. The
    /// result does not depend on the pool or the CPU.
    pub fn step(&mut self, weather: &Weather, seed: u64, pool: Option<&TaskPool>) {
        self.step_in_gust(weather, weather.wind, seed, pool);
    }

    /// Heat and embers go with the gust. Wild fuel's rates are averages, and go with the steady wind.
    pub(super) fn step_in_gust(
        &mut self,
        steady: &Weather,
        gust: Wind,
        seed: u64,
        pool: Option<&TaskPool>,
    ) {
        self.with_wildland(|wild, heat| wild.step(heat, steady, seed, Timing::Simd));
        self.step_heat(simd::step_tile, &Weather { wind: gust, ..*steady }, seed, pool);
    }

    /// Does what [`step`](Self::step) does, bit for bit, one cell at a time on one thread.
    pub fn step_scalar(&mut self, weather: &Weather, seed: u64) {
        self.with_wildland(|wild, heat| wild.step(heat, weather, seed, Timing::Scalar));
        self.step_heat(scalar::step_tile, weather, seed, None);
    }

    /// Lands the embers that are due, steps the automaton with `kernel`, and throws new embers.
    pub(super) fn step_heat(
        &mut self,
        kernel: Kernel,
        weather: &Weather,
        seed: u64,
        pool: Option<&TaskPool>,
    ) {
        for cell in self.embers.land(self.heat.steps) {
            if self.has_fuel(cell) {
                self.ignite(cell);
            }
        }
        let mut stepped = self.heat.step(kernel, weather, seed, pool);
        if weather.embers {
            // Flames that are only there to be seen must not light anything.
            stepped.retain(|key| self.wildland.as_ref().is_none_or(|wild| wild.heat_matters(*key)));
            self.embers.throw(&self.heat, &stepped, weather.wind, seed);
        }
    }

    /// Does something to the wild fuel, if the field has any.
    pub(super) fn with_wildland(&mut self, act: impl FnOnce(&mut Wildland, &mut HeatLayer)) {
        if let Some(wild) = &mut self.wildland {
            act(wild, &mut self.heat);
        }
    }

    /// Sets how many tiles one step may work on; no limit unless set.
    ///
    /// Past the limit tiles take turns, so the whole fire slows down alike and keeps its shape.
    /// [`waiting_tiles`](Self::waiting_tiles) tells when that happens. To keep cold tiles from
    /// waking, use [`set_warm_tile_limit`](Self::set_warm_tile_limit).
    pub fn set_live_tile_limit(&mut self, tiles: usize) {
        self.heat.budget.live_limit = tiles;
    }

    /// Sets how many tiles may hold heat, which bounds what a snapshot costs; no limit unless set.
    ///
    /// At this limit, heat that crosses into a cold tile, or is added to one, is lost. As room
    /// comes free, the tiles that wake are drawn by lot.
    pub fn set_warm_tile_limit(&mut self, tiles: usize) {
        self.heat.budget.warm_limit = tiles;
    }

    /// The materials it burns.
    pub fn materials(&self) -> &Materials {
        &self.heat.materials
    }

    /// The steps taken so far.
    pub fn steps(&self) -> u64 {
        self.heat.steps
    }

    /// The cells that have caught fire. Fresh fuel on burnt ground does not count again.
    pub fn cells_burnt(&self) -> u64 {
        let wild = self.wildland.as_ref().map_or(0, |wild| wild.spread.square_metres_burnt);
        self.heat.cells_burnt + wild
    }

    /// The tiles that the last step worked on.
    pub fn live_tiles(&self) -> usize {
        self.heat.budget.live
    }

    /// The tiles that the last step left for a later one. It is zero unless a limit is passed.
    pub fn waiting_tiles(&self) -> usize {
        self.heat.budget.waiting
    }

    /// The tiles that hold heat, in key order.
    pub fn warm_tiles(&self) -> impl Iterator<Item = TileKey> {
        self.heat.warm.keys().copied()
    }

    /// The embers in the air, oldest first.
    pub fn embers(&self) -> &[Ember] {
        &self.embers.flying
    }

    /// What `cell` holds now.
    pub fn cell(&self, cell: Cell) -> CellState {
        let stored = self.heat.stored(cell);
        // Where nobody is near, a tile of wild fuel is missing or out of date, so a cell that fire
        // has reached is reported as ash.
        if let Some(wild) = &self.wildland
            && stored.is_none_or(|state| {
                state.material == MaterialId::WILD && !wild.is_watched(cell.tile(), 0)
            })
            && wild.arrival(cell).is_some()
        {
            return self.heat.tables.describe(MaterialId::LOW_FLAMES, [0; 3]);
        }
        stored.unwrap_or_else(|| self.heat.untouched(cell))
    }

    /// Whether there is anything left at `cell` that could catch. Unlike [`cell`](Self::cell), it
    /// gives the same answer whether or not [anyone is near](Self::keep_fine_near).
    pub fn has_fuel(&self, cell: Cell) -> bool {
        let state = self.heat.stored(cell).unwrap_or_else(|| self.heat.untouched(cell));
        match &self.wildland {
            Some(wild) if state.material.is_wild() => wild.arrival(cell).is_none(),
            _ => state.fuel > 0,
        }
    }

    /// A tile, unless nothing has touched it or it has been freed.
    pub fn tile(&self, key: TileKey) -> Option<TileView<'_>> {
        self.heat.view(key)
    }

    /// Every tile that has been touched, in no particular order.
    pub fn tiles(&self) -> impl Iterator<Item = TileKey> {
        self.heat.tiles.keys().copied()
    }

    /// Frees every tile that `keep` refuses. Its fire goes out, and its ground is as new.
    ///
    /// Nothing else frees a tile of materials, so in an endless world call this for those far from
    /// the player.
    pub fn retain_tiles(&mut self, mut keep: impl FnMut(TileKey) -> bool) {
        self.with_wildland(|wild, _| wild.retain_tiles(&mut keep));
        for (key, _) in self.heat.tiles.extract_if(|key, _| !keep(*key)) {
            self.heat.warm.remove(&key);
            self.heat.changed.insert(key);
        }
    }

    /// Becomes `snapshot`, and counts every tile that this alters as changed.
    pub fn restore(&mut self, snapshot: &Self) {
        let replaced = std::mem::replace(self, snapshot.clone());
        self.heat.note_changes_since(replaced.heat);
        if let Some((wild, replaced)) = self.wildland.as_mut().zip(replaced.wildland) {
            wild.spread.note_changes_since(replaced.spread);
        }
    }

    /// The tiles that may have changed since the last call, in key order.
    ///
    /// A clone may have been assigned over a field that went further. So its first answer is every
    /// tile that it or its relatives have had. [`restore`](Self::restore) reports only those that differ.
    pub fn take_changed_tiles(&mut self) -> impl Iterator<Item = TileKey> + use<> {
        self.heat.changed.take().into_iter()
    }

    /// Makes a clone report only the tiles and regions that its original had yet to report. It is
    /// for a game that rolls back, along with the field, whatever it has made of those reports.
    pub fn resume_changes(&mut self) {
        self.heat.changed.resume();
        self.with_wildland(|wild, _| wild.spread.changed.resume());
    }

    /// Gives `cell` all the heat it can hold, which lights anything dry.
    pub fn ignite(&mut self, cell: Cell) {
        self.add_heat(cell, u16::MAX);
    }

    /// Adds heat energy to `cell`.
    pub fn add_heat(&mut self, cell: Cell, heat: u16) {
        self.with_wildland(|wild, layer| wild.light_if_hot(layer, cell, heat));
        self.heat.heat_cell(cell, |own| own.saturating_add(heat));
    }

    /// Adds water to `cell`, which cannot burn until that has boiled off. It is in the units of
    /// [`CellState::moisture`], of which grass starts with 300. To put out burning grass, add 3,000 in each step.
    #[doc(alias("extinguish", "quench"))]
    pub fn add_water(&mut self, cell: Cell, moisture: u16) {
        self.with_wildland(|wild, heat| wild.prepare_for_edit(heat, cell.tile()));
        let is_fierce =
            |state: CellState| state.material == MaterialId::FIERCE_FLAMES && state.is_burning;
        if self.wildland.is_some() && is_fierce(self.cell(cell)) {
            return;
        }
        let (state, index) = self.heat.edit(cell);
        state.moisture[index] = state.moisture[index].saturating_add(moisture);
    }

    /// Replaces what `cell` is made of with fresh `material`, keeping its heat. Bare ground makes
    /// a firebreak, and oil a spill.
    #[doc(alias("firebreak", "dig"))]
    pub fn replace(&mut self, cell: Cell, material: MaterialId) {
        self.with_wildland(|wild, heat| {
            wild.prepare_for_edit(heat, cell.tile());
            wild.spread.grid.clear_fuel(cell);
        });
        let full = |material: MaterialId| self.heat.materials[material].fuel;
        let has_burnt = self.heat.stored(cell).is_some_and(|old| old.fuel < full(old.material));
        // A cell is counted as it loses its first unit of fuel, so one that has burnt starts without it.
        self.heat.set_material(cell, material, full(material).saturating_sub(has_burnt.into()));
    }
}
