//! When the simulation's snapshots are taken, and how much memory they may have.
//!
//! Snapshots are 75 ticks apart for the last minute, and thin out with age, so resuming far back shows a
//! progress bar. They share every tile of fire that has not changed. Those of a very large fire are thinned
//! further, to keep its copies within 300 MB.

use crate::rewind::{History, HistorySettings};
use crate::sim::Simulation;

/// A resume simulates at most this many ticks, within the last minute and unless the fire is very large.
pub const SNAPSHOT_TICKS: u64 = 75;
/// A snapshot shares cold tiles with the next, and has its own copy of each that is warm.
const BYTES_PER_WARM_TILE: usize = 6 << 10;

/// It keeps every snapshot of a little over the last minute, unless those of a large fire would pass 300 MB.
pub(super) fn new_history() -> History {
    let mut settings = HistorySettings::default();
    (settings.spacing_ticks, settings.recent_snapshots, settings.max_bytes) =
        (SNAPSHOT_TICKS, 49, 300 << 20);
    History::new(settings)
}

/// Call at the start and after every tick.
pub(super) fn keep_if_due(history: &mut History, simulation: &mut Simulation) {
    if history.is_due(simulation.tick()) {
        let heap_bytes = simulation.frame().fire.live_tiles as usize * BYTES_PER_WARM_TILE;
        history.keep(simulation.tick(), simulation.snapshot(), heap_bytes);
    }
}
