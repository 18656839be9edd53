//! The snapshots of the simulation that a rewind resumes from. Recent ones are all kept, and older ones are
//! thinned out, so going further back takes longer to resume but memory stays small.

use crate::sim::{Simulation, Snapshot};

/// A resume simulates at most this many ticks, within the last minute and unless the fire is very large.
pub const SNAPSHOT_TICKS: u64 = 75;
/// Every snapshot is kept until it is this many spacings old: a little over a minute.
const RECENT: u64 = 49;
/// Older ones are thinned to about this many in each doubling of age, so their number grows with
/// the logarithm of the session's length.
const PER_DOUBLING: u64 = 4;

/// A snapshot shares cold tiles with the next, and has its own copy of each that is warm.
const BYTES_PER_WARM_TILE: u64 = 6 << 10;
/// A large fire's snapshots are thinned further, so that together they take no more than this.
const MAX_BYTES: u64 = 300 << 20;

struct Kept<S> {
    /// Its tick, in spacings.
    index: u64,
    bytes: u64,
    snapshot: S,
}

#[derive(Default)]
pub(super) struct History(Vec<Kept<Snapshot>>);

/// The first and the last always stay. Of the rest, one goes sooner the older it is, and later the
/// higher the power of two that its index is a multiple of.
fn thin<S>(all: &mut Vec<Kept<S>>) {
    let Some(now) = all.last().map(|last| last.index) else { return };
    all.retain(|Kept { index, .. }| {
        now - index <= RECENT
            || index.is_multiple_of(((now - index) / PER_DOUBLING).next_power_of_two())
    });
    while all.iter().map(|kept| kept.bytes).sum::<u64>() > MAX_BYTES {
        let worth = |index: u64| (1 << (32 + index.trailing_zeros().min(31))) / (now - index);
        let inner = 1..all.len() - 1;
        let Some(least) = inner.min_by_key(|place| worth(all[*place].index)) else { return };
        all.remove(least);
    }
}

impl History {
    /// Call at the start and after every tick.
    pub fn keep(&mut self, simulation: &mut Simulation) {
        if simulation.tick().is_multiple_of(SNAPSHOT_TICKS) {
            self.0.push(Kept {
                index: simulation.tick() / SNAPSHOT_TICKS,
                bytes: simulation.frame().fire.live_tiles as u64 * BYTES_PER_WARM_TILE,
                snapshot: simulation.snapshot(),
            });
            thin(&mut self.0);
        }
    }

    /// Forgets what is after `tick`, and restores the latest snapshot left.
    pub fn go_back(&mut self, simulation: &mut Simulation, tick: u64) {
        self.0.retain(|kept| kept.index * SNAPSHOT_TICKS <= tick);
        if let Some(latest) = self.0.last() {
            simulation.restore(&latest.snapshot);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The ages of those that are left after an hour, from the youngest.
    fn ages(warm_tiles: u64) -> Vec<u64> {
        let (mut all, bytes) = (Vec::new(), warm_tiles * BYTES_PER_WARM_TILE);
        for index in 0..=2880 {
            all.push(Kept { index, bytes, snapshot: () });
            thin(&mut all);
            assert!(all.len() as u64 * bytes <= MAX_BYTES);
        }
        all.iter().rev().map(|kept| 2880 - kept.index).collect()
    }

    #[test]
    fn a_large_fire_has_fewer_snapshots_within_the_same_memory_and_they_still_thin_with_age() {
        assert!(ages(160).starts_with(&Vec::from_iter(0..=RECENT)));
        let few = ages(2000);
        assert_eq!((few.len(), few[0], few[24]), (25, 0, 2880));
        assert!(few.windows(2).all(|pair| pair[1] <= 2 * pair[0] + 2), "{few:?}");
        assert_eq!(ages(16_000).len(), 3);
    }
}
