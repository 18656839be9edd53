//! One step of the whole automaton: choosing the tiles, sharing them among threads, and storing
//! the results.
//!
//! The warm tiles are stepped, together with the cold ones that their heat touches. Each reads the
//! old state of itself and its neighbours, and writes its new state to a back buffer, so neither
//! the order nor the number of threads can change the result.

use std::sync::{Arc, LazyLock};

use bevy::platform::collections::HashSet;
use bevy::tasks::TaskPool;

use super::layer::HeatLayer;
use super::rules::Rules;
use super::tile::{StepInput, StepOutcome, TileState};
use crate::fire::{TileKey, Weather};
use crate::rng::Stream;

/// A task with fewer tiles than this costs more to hand over than to do.
const TILES_PER_TASK: usize = 64;

/// Steps one tile, and writes its next state over the one that it is given.
pub(crate) type Kernel = fn(&StepInput, &mut TileState) -> StepOutcome;

impl HeatLayer {
    /// Takes one step, and returns the tiles that it worked on.
    pub fn step(
        &mut self,
        kernel: Kernel,
        weather: &Weather,
        seed: u64,
        pool: Option<&TaskPool>,
    ) -> Vec<TileKey> {
        let due = self.wake_tiles(seed);
        let live = self.take_turn(due);
        let rules = Rules::new(weather);
        let mut next = std::mem::take(&mut self.spare.0);
        next.resize_with(live.len(), || Arc::new(TileState::EMPTY));
        let run = |keys: &[TileKey], next: &mut [Arc<TileState>]| -> Vec<StepOutcome> {
            let step = |(key, next): (&TileKey, &mut Arc<TileState>)| {
                kernel(&self.step_input(*key, rules), Arc::make_mut(next))
            };
            keys.iter().zip(next).map(step).collect()
        };
        let tasks = live.chunks(TILES_PER_TASK).zip(next.chunks_mut(TILES_PER_TASK));
        let outcomes = match pool.filter(|_| live.len() >= 2 * TILES_PER_TASK) {
            Some(pool) => pool.scope(|scope| {
                tasks.for_each(|(keys, next)| scope.spawn(async { run(keys, next) }));
            }),
            None => vec![run(&live, &mut next)],
        };

        for ((key, state), outcome) in live.iter().zip(&mut next).zip(outcomes.iter().flatten()) {
            std::mem::swap(&mut self.tile_mut(*key).state, state);
            match outcome.reach {
                0 => self.put_to_sleep(*key),
                reach => _ = self.warm.insert(*key, Some(reach)),
            }
            self.cells_burnt += u64::from(outcome.caught);
        }
        next.retain(|state| Arc::strong_count(state) == 1);
        self.spare.0 = next;
        self.changed.extend(live.iter().copied());
        self.budget.live = live.len();
        self.steps += 1;
        live
    }

    /// What a kernel needs to step a tile that has been made.
    pub fn step_input(&self, key: TileKey, rules: Rules) -> StepInput<'_> {
        let neighbourhood = key.neighbourhood().map(|key| self.tiles.get(&key));
        StepInput { tile: &self.tiles[&key], neighbourhood, tables: &self.tables, rules }
    }

    /// Stops stepping a tile that has gone cold. All tiles that have burnt right out hold the same
    /// zeros, so they share one copy.
    fn put_to_sleep(&mut self, key: TileKey) {
        static SPENT: LazyLock<Arc<TileState>> = LazyLock::new(|| Arc::new(TileState::EMPTY));
        self.warm.remove(&key);
        if let Some(tile) = self.tiles.get_mut(&key).filter(|tile| tile.state == *SPENT) {
            tile.state = Arc::clone(&SPENT);
        }
    }

    /// Lists the warm tiles, and the cold ones that their heat touches, in key order. If the budget
    /// has no room for all of the cold ones, they are drawn by lot so that no side is favoured.
    fn wake_tiles(&mut self, seed: u64) -> Vec<TileKey> {
        let is_warm: HashSet<TileKey> = self.warm.keys().copied().collect();
        let mut due = Vec::new();
        for (key, reach) in &mut self.warm {
            let reach = *reach.get_or_insert_with(|| self.tiles[key].state.reach());
            let around = key.neighbourhood().into_iter().enumerate();
            let touched = around.filter(|(bit, _)| reach >> bit & 1 == 1).map(|(_, key)| key);
            due.extend(touched.filter(|key| !is_warm.contains(key)));
        }
        due.sort_unstable();
        due.dedup();
        let room = self.budget.warm_limit.saturating_sub(self.warm.len());
        self.budget.waiting = due.len().saturating_sub(room);
        if self.budget.waiting > 0 {
            let lots = Stream::named("tiles").with(seed).with(self.steps);
            due.sort_by_key(|key| lots.at(key.x, key.z).to_bits());
            due.truncate(room);
        }
        due.extend(self.warm.keys());
        due.sort_unstable();
        due
    }

    /// Keeps as many of the due tiles as the budget allows, in round-robin order so that each is
    /// stepped as often as any other, and makes those that are not there yet.
    fn take_turn(&mut self, mut due: Vec<TileKey>) -> Vec<TileKey> {
        let budget = &mut self.budget;
        if due.len() > budget.live_limit {
            budget.waiting += due.len() - budget.live_limit;
            let done = due.partition_point(|key| *key <= budget.last_turn);
            due.rotate_left(done);
            due.truncate(budget.live_limit);
            budget.last_turn = due.last().copied().unwrap_or(budget.last_turn);
        }
        due.iter().for_each(|key| _ = self.tile_mut(*key));
        due
    }
}
