//! The scheduler's public face and its bookkeeping: requests come in, orders go out, and every byte
//! is counted as resident, in flight or dying. The decisions are in `eviction.rs`.

use std::collections::{BinaryHeap, VecDeque};
use std::hash::Hash;
use std::time::Duration;

use bevy::platform::collections::HashMap;
use bevy::reflect::{Reflect, TypePath};

use super::entry::{Entry, HALF_LIFE_SECONDS, RANK_FOR_PRESENCE, RANK_PER_LEVEL, Victim};
use super::throughput::Throughput;
use crate::streaming::settings::{StreamingSettings, StreamingStats};
use crate::streaming::want::Want;

/// A load counts as a reload if the same detail was dropped within this time.
const RELOAD_SECONDS: f64 = 5.0;
/// The record of something absent and unwanted is kept this long, so that reloads are counted.
const FORGET_SECONDS: f64 = 2.0 * RELOAD_SECONDS;

/// What a [`Scheduler`] tells its loader to do.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Order<K> {
    /// Load this level, then call [`Scheduler::finish`]. The old level stays until then.
    Load(K, u8),
    /// Free whatever is held of this resource.
    Evict(K),
    /// The level asked for needs this many bytes, counting the one that it would replace, and the
    /// budget is smaller. Said once.
    TooLarge(K, u64),
}

/// What a [`Scheduler`] must know of a resource before it is loaded.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LevelSizes {
    bytes: Vec<u64>,
    is_pinned: bool,
}

impl LevelSizes {
    /// From the most bytes that each level can take, coarsest first.
    pub fn new(bytes: impl IntoIterator<Item = u64>) -> Self {
        Self { bytes: bytes.into_iter().collect(), is_pinned: false }
    }

    /// Says whether level 0, once loaded, stays for good.
    #[must_use]
    pub fn pinned(self, is_pinned: bool) -> Self {
        Self { is_pinned, ..self }
    }
}

/// Decides what to load and what to drop. It does no I/O and reads no clock.
#[derive(Reflect, Debug)]
#[reflect(from_reflect = false, type_path = false)]
#[doc(alias("eviction policy", "residency", "cache"))]
pub struct Scheduler<K> {
    pub(super) settings: StreamingSettings,
    #[reflect(ignore)]
    pub(super) entries: HashMap<K, Entry>,
    /// Those that lack detail, in the order they first asked.
    #[reflect(ignore)]
    pub(super) waiting: Vec<K>,
    #[reflect(ignore)]
    pub(super) victims: BinaryHeap<Victim<K>>,
    /// The frame in which each lot of evicted bytes stops counting, and those bytes.
    #[reflect(ignore)]
    dying: VecDeque<(u64, u64)>,
    /// When to look again at each resource whose record may no longer be needed.
    #[reflect(ignore)]
    forgettable: VecDeque<(f64, K)>,
    #[reflect(ignore)]
    pub(super) orders: Vec<Order<K>>,
    pub(super) stats: StreamingStats,
    /// Resident bytes that will be dropped when the loads in flight land.
    #[reflect(ignore)]
    pub(super) replaced_bytes: u64,
    #[reflect(ignore)]
    pub(super) throughput: Throughput,
    /// The clock, in seconds.
    #[reflect(ignore)]
    pub(super) now: f64,
    #[reflect(ignore)]
    frame: u64,
    /// The last stamp that was given to a victim.
    #[reflect(ignore)]
    stamps: u64,
}

/// By hand, so that `K` need not have a type path of its own.
impl<K: 'static> TypePath for Scheduler<K> {
    fn type_path() -> &'static str {
        std::any::type_name::<Self>()
    }

    fn short_type_path() -> &'static str {
        Self::type_path()
    }
}

impl<K: Clone + Eq + Hash> Scheduler<K> {
    /// A scheduler that holds nothing.
    pub fn new(settings: StreamingSettings) -> Self {
        Self {
            settings,
            entries: HashMap::new(),
            waiting: Vec::new(),
            victims: BinaryHeap::new(),
            dying: VecDeque::new(),
            forgettable: VecDeque::new(),
            orders: Vec::new(),
            stats: StreamingStats::default(),
            replaced_bytes: 0,
            throughput: Throughput::default(),
            now: 0.0,
            frame: 0,
            stamps: 0,
        }
    }

    /// Its settings.
    pub fn settings(&self) -> &StreamingSettings {
        &self.settings
    }

    /// Its settings, which may be changed at any time.
    pub fn settings_mut(&mut self) -> &mut StreamingSettings {
        &mut self.settings
    }

    /// Its figures.
    pub fn stats(&self) -> StreamingStats {
        StreamingStats { known: self.entries.len(), waiting: self.waiting.len(), ..self.stats }
    }

    /// The level of `key` that is resident.
    pub fn level(&self, key: &K) -> Option<u8> {
        self.entries.get(key)?.resident
    }

    /// The decayed priority of `key` at its ideal level, if it is known.
    pub fn priority(&self, key: &K) -> Option<f32> {
        let entry = self.entries.get(key)?;
        let presence =
            if entry.ideal == 0 && self.settings.prioritised { RANK_FOR_PRESENCE } else { 0.0 };
        Some((entry.rank(entry.ideal) - presence - self.now / HALF_LIFE_SECONDS).exp2() as f32)
    }

    /// Evicts `key` and forgets its sizes, because its content has changed. The next prod describes
    /// and loads it anew. Returns false, and does nothing, while a load of it is in flight.
    pub fn invalidate(&mut self, key: &K) -> bool {
        match self.entries.get(key).map(|entry| (entry.loading, entry.resident)) {
            Some((Some(_), _)) => return false,
            Some((None, Some(_))) => self.evict(key),
            _ => {}
        }
        self.entries.remove(key);
        self.waiting.retain(|waiting| waiting != key);
        true
    }

    pub(in crate::streaming) fn failures(&self, key: &K) -> u32 {
        self.entries.get(key).map_or(0, |entry| entry.failures)
    }

    /// Asks for `key`. This takes constant time and sorts nothing.
    ///
    /// `describe` is called only for a resource not yet known.
    #[doc(alias("request"))]
    pub fn prod(&mut self, key: &K, want: Want, describe: impl FnOnce() -> LevelSizes) {
        if want.priority.is_nan() || want.priority <= 0.0 {
            return;
        }
        let entry = self.entries.entry(key.clone()).or_insert_with(|| {
            self.forgettable.push_back((self.now + FORGET_SECONDS, key.clone()));
            let LevelSizes { bytes, is_pinned } = describe();
            Entry::new(bytes, is_pinned)
        });
        let ideal = want.level.min(entry.levels.len() as u8 - 1);
        // Without priorities, the rank is only the time of the request, which gives least recently
        // used.
        let weight = f64::from(u8::from(self.settings.prioritised));
        let rank =
            self.now / HALF_LIFE_SECONDS + weight * f64::from(want.priority.min(f32::MAX).log2());
        for (level, own) in entry.levels.iter_mut().enumerate() {
            let presence = if level == 0 { RANK_FOR_PRESENCE } else { 0.0 };
            own.rank = own.rank.max(
                rank + weight * (presence + RANK_PER_LEVEL * (f64::from(ideal) - level as f64)),
            );
        }
        entry.ideal = if entry.prodded_at == self.now { entry.ideal.max(ideal) } else { ideal };
        entry.prodded_at = self.now;
        if entry.lacks_detail() && !std::mem::replace(&mut entry.is_waiting, true) {
            self.waiting.push(key.clone());
        }
    }

    /// Ends a frame whose prods are all in, and moves the clock on to `now`.
    pub fn update(&mut self, now: Duration) -> Vec<Order<K>> {
        self.frame += 1;
        while let Some((_, bytes)) = self.dying.pop_front_if(|(frame, _)| *frame <= self.frame) {
            self.stats.dying_bytes -= bytes;
        }
        self.throughput.end_frame(now.as_secs_f64() - self.now, self.stats.in_flight > 0);
        self.forget();
        self.drop_idle();
        self.fill_fetch_queue();
        self.now = self.now.max(now.as_secs_f64());
        // An inspector reads the field.
        self.stats = self.stats();
        std::mem::take(&mut self.orders)
    }

    /// Reports the end of an [`Order::Load`]: the bytes it took, or `None` if it failed. A failed
    /// load is tried again after a wait that doubles each time, up to a minute.
    ///
    /// Returns whether to keep the data. It is refused if it is larger than was described.
    pub fn finish(&mut self, key: &K, bytes: Option<u64>) -> bool {
        let Some(entry) = self.entries.get_mut(key) else { return false };
        let Some(level) = entry.loading.take() else { return false };
        let (reserved, old) = (entry.bound(level), entry.resident);
        self.stats.in_flight -= 1;
        self.stats.in_flight_bytes -= reserved;
        self.throughput.count(reserved);
        self.replaced_bytes -= entry.bytes(old);
        let Some(bytes) = bytes.filter(|bytes| *bytes <= reserved) else {
            entry.retry_at = self.now + f64::from(1 << entry.failures.min(6));
            entry.failures += 1;
            self.list_victim(key);
            return false;
        };
        entry.failures = 0;
        entry.levels[usize::from(level)].bytes = bytes;
        self.stats.loads += 1;
        self.stats.reloads +=
            u64::from(Some(level) > old && self.now - entry.dropped_at < RELOAD_SECONDS);
        self.set_resident(key, Some(level));
        true
    }

    pub(super) fn start_load(&mut self, key: &K, level: u8) {
        let Some(entry) = self.entries.get_mut(key) else { return };
        entry.loading = Some(level);
        self.stats.in_flight += 1;
        self.stats.in_flight_bytes += entry.bound(level);
        self.stats.peak_bytes = self.stats.peak_bytes.max(self.stats.total_bytes());
        self.replaced_bytes += entry.bytes(entry.resident);
        self.orders.push(Order::Load(key.clone(), level));
    }

    pub(super) fn evict(&mut self, key: &K) {
        self.set_resident(key, None);
        self.forgettable.push_back((self.now + FORGET_SECONDS, key.clone()));
        self.orders.push(Order::Evict(key.clone()));
    }

    fn set_resident(&mut self, key: &K, level: Option<u8>) {
        let Some(entry) = self.entries.get_mut(key) else { return };
        let old = std::mem::replace(&mut entry.resident, level);
        if level < old {
            entry.dropped_at = self.now;
        }
        self.stats.resident_bytes =
            self.stats.resident_bytes + entry.bytes(level) - entry.bytes(old);
        self.stats.dying_bytes += entry.bytes(old);
        self.dying.push_back((self.frame + self.settings.dying_frames, entry.bytes(old)));
        self.list_victim(key);
    }

    /// Puts the resident level in the heap of victims, in place of any earlier listing.
    pub(super) fn list_victim(&mut self, key: &K) {
        let Some(entry) = self.entries.get_mut(key) else { return };
        self.stamps += 1;
        entry.stamp = self.stamps;
        if let Some(level) = entry.resident.filter(|level| entry.below(*level, false).is_some()) {
            self.victims.push(Victim {
                rank: entry.rank(level),
                stamp: entry.stamp,
                level,
                key: key.clone(),
            });
        }
    }

    /// Drops the records of resources that have been absent and unwanted for a while.
    fn forget(&mut self) {
        while let Some((_, key)) = self.forgettable.pop_front_if(|(due, _)| *due < self.now) {
            match self.entries.get(&key).filter(|entry| entry.resident.is_none()) {
                Some(entry) if entry.is_waiting || entry.loading.is_some() => {
                    self.forgettable.push_back((self.now + FORGET_SECONDS, key));
                }
                // A later eviction has put it in the queue again.
                Some(entry) if self.now - entry.dropped_at < FORGET_SECONDS => {}
                Some(_) => drop(self.entries.remove(&key)),
                None => {}
            }
        }
    }
}
