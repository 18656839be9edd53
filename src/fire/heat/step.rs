//! A whole field's step: choosing the live tiles, sharing them out, and storing the results.

use std::sync::{Arc, LazyLock};

use bevy::platform::collections::HashSet;
use bevy::tasks::TaskPool;

use super::rules::{Rules, Tables};
use super::spread::Lanes;
use super::tile::{Block, Planes, Tile};
use super::transient::Transient;
use super::{FireField, TileKey, Weather, Wind, scalar, simd};
use crate::rng::Stream;

/// A task with fewer tiles than this costs more to hand over than to do.
const TILES_PER_TASK: usize = 64;

pub(super) struct Stepped {
    /// See [`Planes::reach`].
    pub reach: u16,
    /// The cells that lost their first fuel.
    pub caught: u16,
}

/// Writes a tile's next state over the planes that it is given.
pub(super) type Kernel = fn(&Tile, &Block, &Tables, &Rules, &mut Planes) -> Stepped;

/// The second buffer: the planes that the last step replaced, where no snapshot holds them.
pub(super) type Spare = Transient<Vec<Arc<Planes>>>;

impl FireField {
    /// Advances the fire by one step, on `pool` if one is given.
    ///
    /// Embers are drawn from `seed` and the count of steps, so one seed serves a whole game. The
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
        self.step_wildland(steady, Lanes::Many);
        self.step_with(simd::step_tile, &Weather { wind: gust, ..*steady }, seed, pool);
    }

    /// Does what [`step`](Self::step) does, bit for bit, one cell at a time on one thread.
    pub fn step_scalar(&mut self, weather: &Weather, seed: u64) {
        self.step_wildland(weather, Lanes::One);
        self.step_with(scalar::step_tile, weather, seed, None);
    }

    pub(super) fn step_with(
        &mut self,
        kernel: Kernel,
        weather: &Weather,
        seed: u64,
        pool: Option<&TaskPool>,
    ) {
        self.land_embers();
        let due = self.wake_tiles(seed);
        let live = self.take_turn(due);
        let rules = Rules::new(weather);
        let mut next = std::mem::take(&mut self.spare.0);
        next.resize_with(live.len(), || Arc::new(Planes::EMPTY));
        // Every tile reads the old planes and writes new ones, so order and threads cannot matter.
        let run = |keys: &[TileKey], next: &mut [Arc<Planes>]| -> Vec<Stepped> {
            let step = |(key, next): (&TileKey, &mut Arc<Planes>)| {
                let block = key.block().map(|key| self.tiles.get(&key));
                kernel(&self.tiles[key], &block, &self.tables, &rules, Arc::make_mut(next))
            };
            keys.iter().zip(next).map(step).collect()
        };
        let results = match pool.filter(|_| live.len() >= 2 * TILES_PER_TASK) {
            Some(pool) => pool.scope(|scope| {
                for (keys, next) in live.chunks(TILES_PER_TASK).zip(next.chunks_mut(TILES_PER_TASK))
                {
                    scope.spawn(async { run(keys, next) });
                }
            }),
            None => vec![run(&live, &mut next)],
        };

        for ((key, planes), stepped) in
            live.iter().zip(&mut next).zip(results.into_iter().flatten())
        {
            if let Some(tile) = self.tiles.get_mut(key) {
                std::mem::swap(&mut tile.planes, planes);
            }
            match stepped.reach {
                0 => self.put_to_sleep(*key),
                reach => _ = self.warm.insert(*key, reach),
            }
            self.cells_burnt += u64::from(stepped.caught);
        }
        next.retain(|planes| Arc::strong_count(planes) == 1);
        self.spare.0 = next;
        self.changed.extend(live.iter().copied());
        self.live_tiles = live.len();
        self.steps += 1;
        if weather.embers {
            self.throw_embers(&live, weather.wind, seed);
        }
    }

    /// Every tile that has burnt right out holds the same zeros, so they share one copy.
    fn put_to_sleep(&mut self, key: TileKey) {
        static SPENT: LazyLock<Arc<Planes>> = LazyLock::new(|| Arc::new(Planes::EMPTY));
        self.warm.remove(&key);
        if let Some(tile) = self.tiles.get_mut(&key).filter(|tile| tile.planes == *SPENT) {
            tile.planes = Arc::clone(&SPENT);
        }
    }

    /// The warm tiles, and the cold ones that their heat touches and there is room for, in key order.
    fn wake_tiles(&mut self, seed: u64) -> Vec<TileKey> {
        let is_warm: HashSet<TileKey> = self.warm.keys().copied().collect();
        let mut due = Vec::new();
        for (key, reach) in &self.warm {
            let block = key.block().into_iter().enumerate();
            let touched = block.filter(|(bit, _)| reach >> bit & 1 == 1).map(|(_, key)| key);
            due.extend(touched.filter(|key| !is_warm.contains(key)));
        }
        due.sort_unstable();
        due.dedup();
        let room = self.warm_tile_limit.saturating_sub(self.warm.len());
        self.waiting_tiles = due.len().saturating_sub(room);
        if self.waiting_tiles > 0 {
            let lots = Stream::named("tiles").with(seed).with(self.steps);
            due.sort_by_key(|key| lots.at(key.x, key.z).to_bits());
            due.truncate(room);
        }
        due.extend(self.warm.keys());
        due.sort_unstable();
        due
    }

    /// As many of them as the limit allows, going round, so that each is stepped as often as any.
    fn take_turn(&mut self, mut due: Vec<TileKey>) -> Vec<TileKey> {
        if due.len() > self.live_tile_limit {
            self.waiting_tiles += due.len() - self.live_tile_limit;
            let done = due.partition_point(|key| *key <= self.last_turn);
            due.rotate_left(done);
            due.truncate(self.live_tile_limit);
            self.last_turn = due.last().copied().unwrap_or(self.last_turn);
        }
        due.iter().for_each(|key| _ = self.tile_mut(*key));
        due
    }
}
