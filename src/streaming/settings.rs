//! A streamer's settings, and the figures that it reports.

use std::time::Duration;

use bevy::prelude::*;

/// How a [`Scheduler`](super::Scheduler) behaves.
#[derive(Reflect, Clone, Debug, PartialEq)]
#[reflect(Default)]
#[non_exhaustive]
#[doc(alias("memory budget", "config"))]
pub struct StreamingSettings {
    /// When false, loads go first come, first served, and the least recently used are evicted.
    pub prioritised: bool,
    /// Resident, in-flight and dying bytes together never pass this. If it is lowered, only
    /// coarser levels are loaded until enough has been dropped.
    pub budget_bytes: u64,
    /// The most loads in flight. A short queue keeps new priorities from waiting behind old ones,
    /// so it is also held to the bytes that the loader finishes in a quarter of a second.
    pub fetch_queue: usize,
    /// The frames for which evicted bytes still count, since the GPU may be using them.
    pub dying_frames: u64,
    /// No more loads are handed over in a frame once they add up to this.
    pub upload_bytes_per_frame: u64,
    /// What has not been prodded for about this long is evicted even when there is room.
    pub idle_limit: Duration,
}

impl Default for StreamingSettings {
    fn default() -> Self {
        Self {
            prioritised: true,
            budget_bytes: 256 << 20,
            fetch_queue: 20,
            dying_frames: 3,
            upload_bytes_per_frame: 4 << 20,
            idle_limit: Duration::from_secs(60),
        }
    }
}

/// A [`Scheduler`](super::Scheduler)'s figures.
#[derive(Reflect, Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
#[doc(alias("diagnostics", "statistics"))]
pub struct StreamingStats {
    /// Bytes in use.
    pub resident_bytes: u64,
    /// Bytes set aside for loads under way.
    pub in_flight_bytes: u64,
    /// Bytes that were evicted in the last few frames, and that the GPU may still be using.
    pub dying_bytes: u64,
    /// The most that those three have ever added up to.
    pub peak_bytes: u64,
    /// The resources that it has a record of.
    pub known: usize,
    /// Loads under way.
    pub in_flight: usize,
    /// Resources that are wanted in more detail than they have.
    pub waiting: usize,
    /// Loads finished.
    pub loads: u64,
    /// Loads of what had been evicted or coarsened under five seconds before.
    pub reloads: u64,
}

impl StreamingStats {
    /// All that counts against the budget.
    pub fn total_bytes(&self) -> u64 {
        self.resident_bytes + self.in_flight_bytes + self.dying_bytes
    }
}
