//! The fixed time step. The simulation counts time in ticks, and there is one frame for each.

use std::time::Duration;

pub const TICKS_PER_SECOND: u64 = 60;
pub const TICK_SECONDS: f32 = 1.0 / TICKS_PER_SECOND as f32;
pub const TICK: Duration = Duration::from_nanos(1_000_000_000 / TICKS_PER_SECOND);

/// The nearest whole number of ticks.
pub fn ticks(seconds: f64) -> u64 {
    (seconds * TICKS_PER_SECOND as f64).round() as u64
}
