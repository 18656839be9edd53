//! The snapshots that a rewind starts from. Those near the present are all kept, and the rest are thinned
//! out, so a longer jump has more ticks to simulate but memory stays small.

use super::state::Snapshot;

/// Far snapshots are thinned to about this many in each doubling of their distance, so their number grows
/// with the logarithm of the recording's length.
const PER_DOUBLING: u64 = 4;

/// How many snapshots a [`History`] keeps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct HistorySettings {
    /// The ticks between snapshots, 30 by default. A short rewind simulates up to this many.
    pub spacing_ticks: u64,
    /// Every snapshot is kept while it is within this many spacings of the present. The default is 32.
    pub recent_snapshots: u64,
    /// Past this they are thinned further, down to the first, the last and the present one. The default is 256 MiB.
    pub max_bytes: usize,
}

impl Default for HistorySettings {
    fn default() -> Self {
        Self { spacing_ticks: 30, recent_snapshots: 32, max_bytes: 256 << 20 }
    }
}

#[derive(Debug)]
struct Kept {
    tick: u64,
    bytes: usize,
    snapshot: Snapshot,
}

/// Snapshots of one line of play, which thin out with their distance from the present.
///
/// [`RewindPlugin`](super::RewindPlugin) has one. Make your own if you run the ticks yourself.
#[derive(Debug, Default)]
pub struct History {
    settings: HistorySettings,
    /// In the order of their ticks.
    kept: Vec<Kept>,
}

impl History {
    /// An empty one.
    pub fn new(settings: HistorySettings) -> Self {
        let spacing_ticks = settings.spacing_ticks.max(1);
        Self { settings: HistorySettings { spacing_ticks, ..settings }, kept: Vec::new() }
    }

    /// Whether it wants a snapshot of the state after this many ticks.
    pub fn is_due(&self, tick: u64) -> bool {
        let spacing = self.settings.spacing_ticks.max(1);
        tick.is_multiple_of(spacing) && self.latest_at(tick).is_none_or(|(at, _)| at != tick)
    }

    /// Adds a snapshot of the present, and thins the others. `heap_bytes` is what it takes beyond
    /// [`Snapshot::bytes`], if you know.
    pub fn keep(&mut self, tick: u64, snapshot: Snapshot, heap_bytes: usize) {
        let place = self.kept.partition_point(|kept| kept.tick < tick);
        self.kept.insert(place, Kept { tick, bytes: snapshot.bytes() + heap_bytes, snapshot });
        self.thin(tick);
    }

    /// The last snapshot at or before `tick`, with its own tick.
    pub fn latest_at(&self, tick: u64) -> Option<(u64, &Snapshot)> {
        let kept = self.kept.iter().rfind(|kept| kept.tick <= tick)?;
        Some((kept.tick, &kept.snapshot))
    }

    /// Forgets those after `tick`. Call it when what happened after that is undone for good.
    pub fn cut(&mut self, tick: u64) {
        self.kept.retain(|kept| kept.tick <= tick);
    }

    /// The ticks of the snapshots that it has, in order.
    pub fn ticks(&self) -> impl DoubleEndedIterator<Item = u64> {
        self.kept.iter().map(|kept| kept.tick)
    }

    /// The first and the last always stay. Of the rest, one goes sooner the further off it is, and later the
    /// higher the power of two that its number is a multiple of.
    fn thin(&mut self, now: u64) {
        let HistorySettings { spacing_ticks, recent_snapshots, max_bytes } = self.settings;
        let ends = [self.ticks().next(), self.ticks().next_back(), Some(now)];
        let measure =
            |tick: u64| (tick / spacing_ticks, now.abs_diff(tick).div_ceil(spacing_ticks));
        self.kept.retain(|kept| {
            let (number, distance) = measure(kept.tick);
            distance <= recent_snapshots
                || number.is_multiple_of((distance / PER_DOUBLING).next_power_of_two())
                || ends.contains(&Some(kept.tick))
        });
        while self.kept.iter().map(|kept| kept.bytes).sum::<usize>() > max_bytes {
            let worth = |tick: &u64| {
                let (number, distance) = measure(*tick);
                (1 << (32 + number.trailing_zeros().min(31))) / distance
            };
            let inner = self.ticks().filter(|tick| !ends.contains(&Some(*tick)));
            let Some(least) = inner.min_by_key(worth) else { return };
            self.kept.retain(|kept| kept.tick != least);
        }
    }
}

#[cfg(test)]
mod tests {
    use bevy::prelude::World;

    use super::*;

    fn play(history: &mut History, ticks: impl Iterator<Item = u64>, bytes: usize) {
        let mut world = World::new();
        for tick in ticks {
            if history.is_due(tick) {
                history.keep(tick, Snapshot::take(&mut world), bytes);
            }
            assert!(history.ticks().count() * bytes <= history.settings.max_bytes);
        }
    }

    /// The ages, in spacings, of those that are left after 2,880 snapshots, from the youngest.
    fn ages(bytes: usize) -> Vec<u64> {
        let mut history = History::default();
        play(&mut history, (0..=2880).map(|n| n * 30), bytes);
        history.ticks().rev().map(|tick| 2880 - tick / 30).collect()
    }

    #[test]
    fn larger_snapshots_are_fewer_within_the_same_memory_and_still_thin_with_age() {
        let many = ages(1 << 20);
        assert!(many.starts_with(&Vec::from_iter(0..=32)) && many.len() < 70, "{many:?}");
        let few = ages(10 << 20);
        assert_eq!((few.len(), few[0], few[24]), (25, 0, 2880));
        assert!(few.windows(2).all(|pair| pair[1] <= 2 * pair[0] + 2), "{few:?}");
        assert_eq!(ages(80 << 20).len(), 3);
    }

    #[test]
    fn after_a_seek_they_are_dense_round_the_new_place_and_the_end_is_still_there() {
        let mut history = History::default();
        play(&mut history, (0..=90_030).chain(3000..=3600), 0);
        assert_eq!(history.latest_at(3599).unwrap().0, 3570);
        assert_eq!(history.ticks().next_back(), Some(90_030));
        assert!(history.ticks().is_sorted_by(|a, b| a < b));
    }
}
