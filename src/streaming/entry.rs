//! What the scheduler knows of one resource.
//!
//! A *rank* is log2 of a priority plus the time of the prod in half-lives. Comparing ranks is
//! comparing decayed priorities, and no rank ever needs updating as time passes.

use std::cmp::Ordering;

pub(super) const HALF_LIFE_SECONDS: f64 = 0.5;
/// Each level below the ideal ranks four times as high, and each above a quarter as high.
pub(super) const RANK_PER_LEVEL: f64 = 2.0;
/// Level 0 ranks this much higher again: being there at all comes before any detail.
pub(super) const RANK_FOR_PRESENCE: f64 = 4.0;
/// A resource is loaded, and worth coarsening rather than evicting, for this long after a prod.
pub(super) const WANTED_SECONDS: f64 = 1.0;

#[derive(Clone, Copy, Debug)]
pub(super) struct Level {
    /// The most that it can take, which is set aside while it loads.
    pub bound: u64,
    /// What it took when it was last loaded.
    pub bytes: u64,
    pub rank: f64,
}

#[derive(Debug)]
pub(super) struct Entry {
    /// Coarsest first, and never empty.
    pub levels: Vec<Level>,
    /// Level 0 is never evicted.
    pub pinned: bool,
    /// The finest level asked for in the frame of the last prod.
    pub ideal: u8,
    pub prodded_at: f64,
    pub resident: Option<u8>,
    pub loading: Option<u8>,
    /// Tells this entry's [`Victim`] from outdated ones.
    pub stamp: u64,
    pub is_waiting: bool,
    pub reported_too_large: bool,
    pub failures: u32,
    pub retry_at: f64,
    pub dropped_at: f64,
}

impl Entry {
    pub fn new(level_bytes: Vec<u64>, pinned: bool) -> Self {
        let level = |bytes| Level { bound: bytes, bytes, rank: f64::MIN };
        let mut levels: Vec<Level> =
            level_bytes.into_iter().take(u8::MAX.into()).map(level).collect();
        if levels.is_empty() {
            levels.push(level(0));
        }
        Self {
            levels,
            pinned,
            ideal: 0,
            prodded_at: f64::MIN,
            resident: None,
            loading: None,
            stamp: 0,
            is_waiting: false,
            reported_too_large: false,
            failures: 0,
            retry_at: f64::MIN,
            dropped_at: f64::MIN,
        }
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

    /// What it would hold after giving way once from `level`, if it can give way.
    pub fn below(&self, level: u8, coarsen: bool) -> Option<Option<u8>> {
        match (level, self.pinned) {
            (0, true) => None,
            _ if coarsen => Some(level.checked_sub(1)),
            (_, pinned) => Some(pinned.then_some(0)),
        }
    }
}

/// A resident level in a heap that has the lowest rank on top. A prod does not touch the heap, so
/// `rank` may be too low; it is corrected when it comes to the top.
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
