//! The fire plugin's field, as the game runs it.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;
use std::time::{Duration, Instant};

use bevy::prelude::*;
use bevy::tasks::ComputeTaskPool;
use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::digest::Hasher;
use super::player::Player;
use super::weather::Climate;
use super::{Burn, BurnMap, Clock, Patch, Scenario, Setting, Switch, TickInput, ticks};
use crate::fire::{Cell, FireField};
use crate::position::WorldPosition;
use crate::rng::{HashRng, Stream};
use crate::world::{Atlas, ChunkKey, Fuel, HOME, chunk_at, chunks_apart};

pub(super) const TICKS_PER_STEP: u64 = 10;
/// About three kilometres of front. It bounds the cost of a tick, a snapshot and a recording.
const LIVE_TILE_LIMIT: usize = 160;
/// Further than this from the player and the village, the map shows only every so many steps. The
/// fire itself is as exact there as anywhere; this spares recordings what nobody can make out.
const NEAR_CHUNKS: i64 = 5;
const FAR_STEPS: u64 = 18;
/// With `reversible-rng` off, the gusts take a new course after this many steps.
const STEPS_PER_LUCKY_GUST: u64 = 18;

#[derive(Resource, Clone)]
pub(super) struct Wildfire {
    pub field: FireField,
    pub map: BurnMap,
    /// The tiles whose changes the map does not show yet.
    unmapped: BTreeSet<ChunkKey>,
    /// The ticks during which the fire was switched on.
    pub ticks: u64,
    pub outbreaks: u32,
    pub gust_seed: u64,
    tile_hashes: BTreeMap<ChunkKey, u64>,
    /// The sum of `tile_hashes`, kept up as they change so that cold tiles cost nothing.
    hash_sum: u64,
    pub cost: Duration,
}

impl Wildfire {
    pub fn new(scenario: &Scenario, atlas: &Arc<Atlas>) -> Self {
        let mut field = FireField::with_materials(Fuel(Arc::clone(atlas)), scenario.materials());
        field.set_live_tile_limit(LIVE_TILE_LIMIT);
        let gust_seed = atlas.seed();
        Self {
            field,
            map: default(),
            unmapped: default(),
            ticks: 0,
            outbreaks: 0,
            gust_seed,
            tile_hashes: default(),
            hash_sum: 0,
            cost: default(),
        }
    }

    /// Whether the field takes a step in this tick, if the fire is on.
    pub fn steps_now(&self) -> bool {
        self.ticks.is_multiple_of(TICKS_PER_STEP)
    }

    /// The mean temperature of the nine cells at `position`.
    pub fn kelvin_around(&self, position: WorldPosition) -> u16 {
        let kelvin = |(key, cell)| self.field.tile(key).map_or(0, |tile| tile.cell(cell).kelvin);
        Cell::containing(position).disc(1).map(ChunkKey::locate).map(kelvin).sum::<u16>() / 9
    }

    pub fn hash(&self) -> u64 {
        let embers = self
            .field
            .embers()
            .iter()
            .flat_map(|ember| [ember.to.x as u64, ember.to.z as u64, ember.landing_step]);
        Hasher::default()
            .numbers([self.hash_sum, self.field.steps(), self.field.cells_burnt()])
            .numbers(embers)
            .finish()
    }

    /// Brings the hash and the map up to date with the field.
    fn survey(&mut self, player: ChunkKey, has_stepped: bool) {
        for key in self.field.take_changed_tiles() {
            let Some(tile) = self.field.tile(key) else { continue };
            let seed = Stream::default().at(key.x, key.z).to_bits();
            let planes = [tile.heat(), tile.fuel(), tile.moisture()];
            let hash = planes
                .into_iter()
                .fold(seed, |seed, plane| xxh3_64_with_seed(bytemuck::cast_slice(plane), seed));
            let old = self.tile_hashes.insert(key, hash).unwrap_or(0);
            self.hash_sum = self.hash_sum.wrapping_add(hash).wrapping_sub(old);

            self.unmapped.insert(key);
        }
        let is_near = |key: &ChunkKey| {
            [player, HOME.square].iter().any(|to| chunks_apart(*key, *to) <= NEAR_CHUNKS)
        };
        let is_due = |key: &ChunkKey| {
            is_near(key)
                || (has_stepped
                    && self
                        .field
                        .steps()
                        .wrapping_add_signed(key.x + key.z)
                        .is_multiple_of(FAR_STEPS))
        };
        for key in self.unmapped.extract_if(.., is_due) {
            let Some(tile) = self.field.tile(key) else { continue };
            let patch: Patch =
                std::array::from_fn(|cell| Burn::of(tile.cell(cell), self.field.materials()).0);
            if patch != *self.map.cells(key) {
                self.map.set(key, Arc::new(patch));
            }
        }
    }
}

pub(super) fn light_scheduled(
    setting: Res<Setting>,
    clock: Res<Clock>,
    input: Res<TickInput>,
    mut fire: ResMut<Wildfire>,
) {
    let due = setting
        .scenario
        .fire
        .iter()
        .enumerate()
        .filter(|(_, outbreak)| ticks(outbreak.at.0) == clock.tick);
    for (index, outbreak) in due {
        let seed = input.luck.map_or(setting.atlas.seed(), u64::from);
        let scatter = outbreak.scatter.0 as i64;
        let mut rng = HashRng::new(seed, Stream::named("outbreaks").with(index as u64));
        // It tries a few places for one that will burn.
        let has_fuel = |shift: &i64| {
            outbreak.cells().next().is_some_and(|cell| {
                cell.offset(*shift, 0).disc(1).all(|cell| fire.field.cell(cell).fuel > 0)
            })
        };
        let shift = (0..8).map(|_| rng.range(-scatter..scatter + 1)).find(has_fuel).unwrap_or(0);
        outbreak.cells().for_each(|cell| fire.field.ignite(cell.offset(shift, 0)));
        fire.outbreaks += 1;
    }
}

pub(super) fn spread(
    setting: Res<Setting>,
    clock: Res<Clock>,
    input: Res<TickInput>,
    climate: Res<Climate>,
    feet: Single<&WorldPosition, With<Player>>,
    mut fire: ResMut<Wildfire>,
) {
    let start = Instant::now();
    let is_on = clock.switches.is_on(Switch::Fire);
    let steps = is_on && fire.steps_now();
    if steps {
        let seed = input.luck.map_or(setting.atlas.seed(), u64::from);
        if fire.field.steps().is_multiple_of(STEPS_PER_LUCKY_GUST) {
            fire.gust_seed = seed;
        }
        fire.field.step(&climate.weather, seed, ComputeTaskPool::try_get().map(|pool| &**pool));
    }
    fire.ticks += u64::from(is_on);
    fire.survey(chunk_at(**feet), steps);
    if steps {
        fire.cost = start.elapsed();
    }
}
