use std::time::Duration;

use crate::sim::TICKS_PER_SECOND;

/// Below four frames a second the game slows down, rather than make each frame longer still.
const MOST_TICKS_PER_FRAME: f64 = 15.0;

/// Turns frames of any length into whole ticks.
#[derive(Default)]
pub struct Pacer {
    owed_ticks: f64,
}

impl Pacer {
    pub fn ticks_due(&mut self, frame: Duration) -> u32 {
        let owed = self.owed_ticks
            + (frame.as_secs_f64() * TICKS_PER_SECOND as f64).min(MOST_TICKS_PER_FRAME);
        self.owed_ticks = owed.fract();
        owed as u32
    }

    /// How far real time is from the last tick to the next.
    pub fn blend(&self) -> f32 {
        self.owed_ticks as f32
    }
}
