//! Operations on the whole fire between steps: recomputing its arrival times when the weather
//! changes, and discarding parts of it.

use std::cmp::Reverse;
use std::sync::Arc;

use super::arrival::{Arrival, NEVER, Time};
use super::front::{IsWet, Spread};
use super::grid::{Grid, Node};
use super::page::PageKey;
use crate::fire::behaviour::Rates;
use crate::fire::{COARSE_METRES, Conditions, TILE_CELLS, TileKey};

impl Spread {
    /// Removes from the queue the arrivals that sooner fire has overtaken.
    pub fn drop_stale_arrivals(&mut self) {
        self.queue.retain(|arrival| self.grid.target(arrival.0).is_some());
    }

    /// Changes the weather. Each arrival keeps the share of its way that it has come, and goes on at
    /// the new rate.
    pub fn set_conditions(&mut self, conditions: Conditions, is_wet: IsWet) {
        let old_rates = std::mem::replace(&mut self.rates, Arc::new(Rates::new(conditions)));
        let mut old_paces = std::mem::take(&mut self.paces);
        let queued = std::mem::take(&mut self.queue).into_iter().map(|Reverse(arrival)| arrival);
        let mut arrivals: Vec<(Node, Arrival)> =
            queued.filter_map(|arrival| Some((self.grid.target(arrival)?, arrival))).collect();
        // Neighbours share cache lines and paces, so they are timed together.
        arrivals.sort_unstable_by_key(|(target, arrival)| (target.address(), Reverse(*arrival)));
        for &(target, arrival) in &arrivals {
            let source = self.grid.node(arrival.source());
            self.grid.set_due(target, NEVER);
            let before = old_paces.get(&old_rates, self.grid.ground(source)).copied();
            let paces = before.zip(self.pace(source));
            if let Some((before, after)) = paces.filter(|_| self.can_burn(target)) {
                // Only the direction counts, and a long line between coarse cells is cut down to it.
                let shrink =
                    if arrival.along().abs().max_element() > 64 { COARSE_METRES as i32 } else { 1 };
                let [before, after] =
                    [before, after].map(|pace| pace.time(arrival.along() / shrink).max(1));
                let left =
                    i128::from(arrival.time - self.now) * i128::from(after) / i128::from(before);
                let time = (i128::from(self.now) + left).min(NEVER.into()) as Time;
                self.schedule(target, time, arrival.along(), arrival.is_leap);
            }
            // Another way in may now be the quicker.
            self.pull_from_sides(arrival.to, is_wet);
        }
    }

    /// Takes over the unreported changes of the fire that this one replaces, and adds every region
    /// in which the two differ.
    pub fn note_changes_since(&mut self, replaced: Self) {
        self.changed = replaced.changed;
        let both = [&self.grid, &replaced.grid];
        for key in both.into_iter().flat_map(Grid::pages).map(|page| page.key) {
            let [now, before] = both.map(|grid| Some(Arc::as_ptr(&grid.page(key)?.arrivals)));
            self.changed.extend(key.region().filter(|_| now != before));
        }
    }

    /// Forgets the fire in each tile that `keep` refuses, and any fire on its way there.
    pub fn retain_tiles(&mut self, keep: &mut dyn FnMut(TileKey) -> bool) {
        self.queue.retain(|Reverse(arrival)| keep(arrival.to.tile()));
        self.firebrands.retain(|Reverse(firebrand)| keep(firebrand.to.tile()));
        let mut pages = self.grid.pages().to_vec();
        pages.retain_mut(|page| match page.key {
            PageKey::Fine(tile) => keep(tile),
            PageKey::Coarse(region) => {
                let lost: Vec<usize> =
                    (0..TILE_CELLS).filter(|n| !keep(region.middle(*n).tile())).collect();
                let times = page.arrivals.times;
                for index in lost.iter().filter(|index| times[**index] != NEVER) {
                    Arc::make_mut(&mut page.arrivals).set(*index, NEVER, false);
                    self.changed.insert(region);
                }
                lost.len() < TILE_CELLS
            }
        });
        self.grid = Grid::new(Arc::clone(&self.grid.terrain), pages);
    }
}
