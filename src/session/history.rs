//! The snapshots that a rewind resumes from.

use crate::sim::{Simulation, Snapshot};

/// A resume simulates at most this many ticks, within the last minute.
pub const SNAPSHOT_TICKS: u64 = 75;
/// Every snapshot is kept until it is this many spacings old: a little over a minute.
const RECENT: u64 = 49;
/// Older ones are thinned to about this many in each doubling of age, so their number grows with
/// the logarithm of the session's length.
const PER_DOUBLING: u64 = 4;

#[derive(Default)]
pub(super) struct History(Vec<(u64, Snapshot)>);

impl History {
    /// Call at the start and after every tick.
    pub fn keep(&mut self, simulation: &mut Simulation) {
        if !simulation.tick().is_multiple_of(SNAPSHOT_TICKS) {
            return;
        }
        let now = simulation.tick() / SNAPSHOT_TICKS;
        self.0.retain(|(tick, _)| {
            let index = tick / SNAPSHOT_TICKS;
            now - index <= RECENT
                || index.is_multiple_of(((now - index) / PER_DOUBLING).next_power_of_two())
        });
        self.0.push((simulation.tick(), simulation.snapshot()));
    }

    /// Forgets what is after `tick`, and restores the latest snapshot left.
    pub fn go_back(&mut self, simulation: &mut Simulation, tick: u64) {
        self.0.retain(|(taken, _)| *taken <= tick);
        if let Some((_, snapshot)) = self.0.last() {
            simulation.restore(snapshot);
        }
    }
}
