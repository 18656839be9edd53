//! Choosing which loads to start, and what to evict to make room for them.
//!
//! Resources that lack detail are tried from the highest rank down. If one does not fit, the
//! lowest-ranked resident levels are taken from a heap until their bytes would be enough. That is
//! only a plan at first, so nothing is evicted for a load that would not fit anyway. A victim that
//! is still wanted drops to a coarser level, and any other is evicted. Freed bytes come back only
//! after a few frames, so the load starts in a later frame, and nothing less important may take its
//! room meanwhile.

use std::collections::BinaryHeap;
use std::hash::Hash;

use super::entry::{HALF_LIFE_SECONDS, Victim};
use super::state::{Order, Scheduler};

/// To take a resident level's room, a load must be this many doublings more important. Otherwise
/// two resources of similar priority would keep evicting each other.
const HYSTERESIS: f64 = 1.5;
/// One part in this many of the budget is kept free, so a coarser level can be loaded before the
/// finer one is dropped.
const RESERVE_PARTS: u64 = 16;

/// The result of looking for room for one load.
enum Room {
    /// There is enough now.
    Free,
    /// There will be enough once evicted bytes are freed.
    Coming,
    /// No more than this many bytes could be had.
    Short(u64),
}

impl<K: Clone + Eq + Hash> Scheduler<K> {
    pub(super) fn fill_fetch_queue(&mut self) {
        let (now, prioritised) = (self.now, self.settings.prioritised);
        let mut candidates = Vec::new();
        self.waiting.retain(|key| {
            let Some(entry) = self.entries.get_mut(key) else { return false };
            entry.is_waiting = entry.lacks_detail() && entry.is_wanted(now);
            if entry.is_waiting && entry.loading.is_none() && entry.retry_at <= now {
                // A resource that is absent first gets the level below its ideal, which is quicker
                // and good enough.
                let level =
                    entry.ideal.saturating_sub(u8::from(prioritised && entry.resident.is_none()));
                // It queues at the rank of the least that would improve it, which is also the rank
                // at which it may evict. Otherwise its victims would queue ahead of it and take
                // their room back.
                let next = entry.resident.map_or(0, |resident| resident + 1);
                candidates.push((entry.rank(next), key.clone(), level));
            }
            entry.is_waiting
        });
        if self.stats.total_bytes() > self.settings.budget_bytes {
            self.make_room(f64::MAX, 0, self.settings.budget_bytes, true);
            return;
        }
        if prioritised && !self.is_queue_full() {
            candidates.sort_by(|a, b| b.0.total_cmp(&a.0));
        }
        // A rank, and the most bytes that could be found for it. No lower rank can find more.
        let mut shortage = (f64::MIN, 0);
        for (_, key, level) in candidates {
            if self.is_queue_full() || !self.admit(&key, level, &mut shortage) {
                break;
            }
        }
    }

    fn is_queue_full(&self) -> bool {
        let is_long =
            self.settings.prioritised && self.stats.in_flight_bytes > self.throughput.queue_bytes();
        is_long || self.stats.in_flight >= self.settings.fetch_queue.max(1)
    }

    /// Starts the finest level up to `finest` that there is room for. Returns whether the
    /// candidates after this one may be tried.
    fn admit(&mut self, key: &K, finest: u8, shortage: &mut (f64, u64)) -> bool {
        let budget = self.settings.budget_bytes;
        for level in (0..=finest).rev() {
            let Some(entry) = self
                .entries
                .get_mut(key)
                .filter(|entry| entry.loading.is_none() && entry.resident < Some(level))
            else {
                break;
            };
            let (bytes, held, rank) =
                (entry.bound(level), entry.bytes(entry.resident), entry.rank(level));
            if bytes.saturating_add(held) > budget {
                if !std::mem::replace(&mut entry.reported_too_large, true) {
                    self.orders.push(Order::TooLarge(key.clone(), bytes.saturating_add(held)));
                }
                continue;
            }
            let limit = (budget - budget / RESERVE_PARTS).max(bytes + held);
            if rank <= shortage.0 && bytes > shortage.1 && limit > bytes + held {
                continue;
            }
            // It must not make room by evicting itself.
            entry.loading = Some(level);
            let room = self.make_room(rank, bytes, limit, false);
            if let Some(entry) = self.entries.get_mut(key) {
                entry.loading = None;
            }
            match room {
                Room::Free => self.start_load(key, level),
                Room::Coming => return false,
                Room::Short(max) => *shortage = (rank, max),
            }
        }
        true
    }

    /// Finds `bytes` under `limit`, at the cost of what ranks well below `rank`. Unless `partly`
    /// is set, it drops nothing if it cannot find them all.
    fn make_room(&mut self, rank: f64, bytes: u64, limit: u64, partly: bool) -> Room {
        if self.stats.total_bytes() + bytes <= limit {
            return Room::Free;
        }
        let below = rank - if self.settings.prioritised { HYSTERESIS } else { 0.0 };
        let mut settled =
            self.stats.resident_bytes + self.stats.in_flight_bytes - self.replaced_bytes;
        // The plan is made before anything is evicted. `further` holds the coarser levels that it
        // would leave, which can be victims in their turn.
        let mut plan: Vec<(K, Option<u8>)> = Vec::new();
        let mut further: BinaryHeap<Victim<K>> = BinaryHeap::new();
        let mut popped = Vec::new();
        while settled + bytes > limit {
            let next_further = further.peek().map_or(below, |victim| victim.rank.min(below));
            let victim =
                self.pop_victim(next_further).inspect(|victim| popped.push(victim.key.clone()));
            let Some(victim) =
                victim.or_else(|| further.pop().filter(|victim| victim.rank < below))
            else {
                break;
            };
            let entry = &self.entries[&victim.key];
            let coarsen = self.settings.prioritised && entry.is_wanted(self.now);
            // A pinned resource frees room only by loading a coarser level, so not while its loads
            // are failing.
            let is_able = entry.loading.is_none() && !(entry.pinned && entry.retry_at > self.now);
            let Some(left) = entry.below(victim.level, coarsen).filter(|_| is_able) else {
                continue;
            };
            settled = settled + entry.bytes(left) - entry.bytes(Some(victim.level));
            plan.push((victim.key.clone(), left));
            further.extend(left.map(|level| Victim { rank: entry.rank(level), level, ..victim }));
        }
        for key in &popped {
            self.list_victim(key);
        }
        if settled + bytes > limit && !partly {
            return Room::Short(limit.saturating_sub(settled));
        }
        // The last step planned for a resource is its lowest. Once that is taken, the earlier ones
        // do nothing.
        for (key, left) in plan.into_iter().rev() {
            self.downgrade(&key, left);
        }
        Room::Coming
    }

    /// The resident with the lowest rank, if that is under `below`.
    fn pop_victim(&mut self, below: f64) -> Option<Victim<K>> {
        while self.victims.peek()?.rank < below {
            let victim = self.victims.pop()?;
            match self.entries.get(&victim.key).filter(|entry| entry.stamp == victim.stamp) {
                Some(entry) if entry.rank(victim.level) == victim.rank => return Some(victim),
                Some(entry) => {
                    self.victims.push(Victim { rank: entry.rank(victim.level), ..victim })
                }
                None => {}
            }
        }
        None
    }

    /// Coarsens `key` to `left` or further, or evicts it.
    fn downgrade(&mut self, key: &K, left: Option<u8>) {
        let Some(entry) =
            self.entries.get(key).filter(|entry| entry.loading.is_none() && entry.resident > left)
        else {
            return;
        };
        // Just after the budget is lowered, the total is over it. Loading a smaller level is then
        // the only way down, so it is allowed.
        let free =
            self.settings.budget_bytes.checked_sub(self.stats.total_bytes()).unwrap_or(u64::MAX);
        let fits = |level: &u8| entry.retry_at <= self.now && entry.bound(*level) <= free;
        let room_is_coming = self.stats.dying_bytes + self.replaced_bytes > 0;
        match left.filter(fits).or_else(|| (0..left.filter(|_| !room_is_coming)?).rev().find(fits))
        {
            Some(level) if !self.is_queue_full() => self.start_load(key, level),
            None if left.is_none() || !(entry.pinned || room_is_coming) => self.evict(key),
            // It stays listed, and is asked again in a later frame.
            _ => {}
        }
    }

    /// Evicts what has not been requested for a long time, even if there is room.
    pub(super) fn drop_idle(&mut self) {
        let below = (self.now - self.settings.idle_limit.as_secs_f64()) / HALF_LIFE_SECONDS;
        let idle: Vec<Victim<K>> = std::iter::from_fn(|| self.pop_victim(below)).collect();
        for Victim { key, level, .. } in idle {
            let entry = &self.entries[&key];
            let left = entry.below(level, false).filter(|_| !entry.is_wanted(self.now));
            self.list_victim(&key);
            if let Some(left) = left {
                self.downgrade(&key, left);
            }
        }
    }
}
