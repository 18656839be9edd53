//! What the scheduler knows of one resource, and how it ranks that resource's levels.
//!
//! Priority decays exponentially from the moment of a request. Rather than update every priority in
//! every frame, each is stored as a *rank*: log2 of the priority, plus the time of the request in
//! half-lives. Comparing two ranks then compares the decayed priorities, at any later time.

use std::cmp::Ordering;

use bevy::utils::default;

/// The time in which a priority halves.
pub(super) const HALF_LIFE_SECONDS: f64 = 0.5;
/// Each level below the ideal ranks four times as high, and each above a quarter as high.
pub(super) const RANK_PER_LEVEL: f64 = 2.0;
/// Level 0 ranks this much higher again: being there at all comes before any detail.
pub(super) const RANK_FOR_PRESENCE: f64 = 4.0;
/// A resource counts as wanted for this long after a request. While it does, it is loaded, and
/// under pressure it is made coarser rather than evicted.
pub(super) const WANTED_SECONDS: f64 = 1.0;

#[derive(Clone, Copy, Debug)]
pub(super) struct LevelRecord {
    /// The most bytes that it can take, which are set aside while it loads.
    pub bound: u64,
    /// The bytes that it took when it was last loaded.
    pub bytes: u64,
    pub rank: f64,
}

#[derive(Debug, Default)]
pub(super) struct Entry {
    /// Coarsest first, and never empty.
    pub levels: Vec<LevelRecord>,
    /// Level 0 is never evicted.
    pub pinned: bool,
    /// The finest level asked for in the frame of the last prod.
    pub ideal: u8,
    /// When it was last requested. This and the other times are in seconds.
    pub prodded_at: f64,
    pub resident: Option<u8>,
    pub loading: Option<u8>,
    /// Changes whenever it is listed as a [`Victim`], so that its older listings can be ignored.
    pub stamp: u64,
    /// Whether it is in the scheduler's list of those that lack detail.
    pub is_waiting: bool,
    pub reported_too_large: bool,
    /// The loads in a row that have failed.
    pub failures: u32,
    pub retry_at: f64,
    /// When it was last evicted or made coarser.
    pub dropped_at: f64,
}

impl Entry {
    pub fn new(level_bytes: Vec<u64>, pinned: bool) -> Self {
        let level = |bytes| LevelRecord { bound: bytes, bytes, rank: f64::MIN };
        let mut levels: Vec<LevelRecord> =
            level_bytes.into_iter().take(u8::MAX.into()).map(level).collect();
        if levels.is_empty() {
            levels.push(level(0));
        }
        let never = f64::MIN;
        Self { levels, pinned, prodded_at: never, retry_at: never, dropped_at: never, ..default() }
    }

    pub fn bytes(&self, level: Option<u8>) -> u64 {
        level.map_or(0, |level| self.levels[usize::from(level)].bytes)
    }

    pub fn bound(&self, level: u8) -> u64 {
        self.levels[usize::from(level)].bound
    }

    pub fn rank(&self, level: u8) -> f64 {
        self.levels[usize::from(level)].rank
    }

    pub fn is_wanted(&self, now: f64) -> bool {
        now - self.prodded_at <= WANTED_SECONDS
    }

    pub fn lacks_detail(&self) -> bool {
        self.resident < Some(self.ideal)
    }

    /// What is left if `level` is given up: `Some(None)` for nothing, or `None` if it is pinned and
    /// cannot be given up. With `coarsen` it goes down one level, and otherwise all the way.
    pub fn below(&self, level: u8, coarsen: bool) -> Option<Option<u8>> {
        match (level, self.pinned) {
            (0, true) => None,
            _ if coarsen => Some(level.checked_sub(1)),
            (_, pinned) => Some(pinned.then_some(0)),
        }
    }
}

/// A candidate for eviction: a resident level, in a heap with the lowest rank on top. A request
/// does not touch the heap, so `rank` may be too low. It is corrected when it reaches the top.
#[derive(Debug)]
pub(super) struct Victim<K> {
    pub rank: f64,
    pub stamp: u64,
    pub level: u8,
    pub key: K,
}

impl<K> Ord for Victim<K> {
    fn cmp(&self, other: &Self) -> Ordering {
        other.rank.total_cmp(&self.rank).then(other.stamp.cmp(&self.stamp))
    }
}

impl<K> PartialOrd for Victim<K> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<K> PartialEq for Victim<K> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<K> Eq for Victim<K> {}
