//! Throttles a camera's automatic occlusion culling when it is not worth its cost.
//!
//! Two feedback loops run on each frame's figures. One raises the least size of an occluder while
//! drawing is over its budget, and slowly lowers it again. The other estimates the time that the
//! hidden meshes saved. If that stays below the time that culling took, the camera stops picking
//! occluders, and tries again with exponential backoff.

use std::time::Duration;

use bevy::prelude::*;

use super::settings::{AutomaticOccluders, OcclusionStats};

/// An occluder's least size is multiplied by the first after a frame over the budget, and by the
/// second after any other.
const SIZE_STEPS: [f32; 2] = [1.2, 0.98];
/// A mesh that covers this share of the screen's height is always picked. Only the deadline then
/// keeps drawing within the budget.
const ALWAYS_LARGE_ENOUGH: f32 = 0.5;
/// The least size never falls below this, since from zero it could not be multiplied up again.
const SMALLEST_SIZE: f32 = 0.001;
/// A camera rests after this many frames in a row that cost more than they saved.
const LOSSES_BEFORE_REST: u32 = 8;
/// Its first rest is this many frames, and each further one twice as long, up to the second figure.
const REST_FRAMES: [u32; 2] = [4, 32];

/// Holds one camera's picking to its budget, and rests it while it does not pay.
#[derive(Component, Debug, Default)]
pub(super) struct Throttle {
    /// The least width of an occluder, as a share of the screen's height.
    pub min_size: f32,
    /// The frames in a row that cost more than they saved.
    losses: u32,
    /// The frames until it tries again.
    rest_left: u32,
}

impl Throttle {
    pub fn is_resting(&self) -> bool {
        self.rest_left > 0
    }

    /// Ends any rest. It is called while occluders are being prepared, since they have not yet
    /// shown what they save.
    pub fn wake(&mut self) {
        (self.losses, self.rest_left) = (0, 0);
    }

    /// Takes in the figures of one frame, in which the hidden meshes had this many `vertices`.
    pub fn review(
        &mut self,
        settings: &AutomaticOccluders,
        stats: &OcclusionStats,
        vertices: usize,
        frame_time: Duration,
    ) {
        if self.is_resting() || !settings.enabled {
            self.rest_left = self.rest_left.saturating_sub(1);
            return;
        }
        let step = SIZE_STEPS[usize::from(stats.draw_time < settings.budget)];
        self.min_size =
            (self.min_size.max(settings.min_size) * step).clamp(SMALLEST_SIZE, ALWAYS_LARGE_ENOUGH);

        let excess = frame_time.saturating_sub(settings.smooth_frame).as_secs_f64();
        let per_mesh = settings.cost_per_mesh.as_secs_f64() + excess / stats.drawn.max(1) as f64;
        let saved = per_mesh * stats.occluded as f64
            + settings.cost_per_thousand_vertices.as_secs_f64() * vertices as f64 / 1000.0;
        let has_paid = saved >= (stats.draw_time + stats.test_time).as_secs_f64();
        self.losses = if has_paid { 0 } else { self.losses.saturating_add(1) };
        if let Some(rests) = self.losses.checked_sub(LOSSES_BEFORE_REST) {
            self.rest_left =
                REST_FRAMES[0].saturating_mul(2u32.saturating_pow(rests)).min(REST_FRAMES[1]);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn frame(micros: u64, occluded: usize) -> OcclusionStats {
        OcclusionStats { draw_time: Duration::from_micros(micros), occluded, ..default() }
    }

    /// How many of 1,000 frames were culled.
    fn work(throttle: &mut Throttle, stats: OcclusionStats, vertices: usize) -> usize {
        let works = |_: &u32| {
            let works = !throttle.is_resting();
            throttle.review(&default(), &stats, vertices, Duration::from_millis(16));
            works
        };
        (0..1000).filter(works).count()
    }

    #[test]
    fn culling_rests_while_it_saves_less_than_it_costs_and_soon_comes_back() {
        let mut throttle = Throttle::default();
        assert_eq!(work(&mut throttle, frame(100, 60), 0), 1000);
        assert_eq!(work(&mut throttle, frame(100, 1), 60_000), 1000);
        assert!((30..50).contains(&work(&mut throttle, frame(100, 40), 0)));
        assert!(work(&mut throttle, frame(100, 60), 0) >= 1000 - 32);
    }

    #[test]
    fn hiding_a_few_meshes_pays_when_frames_are_slow() {
        for (millis, rests) in [(16, true), (40, false)] {
            let (mut throttle, stats) =
                (Throttle::default(), OcclusionStats { drawn: 100, ..frame(900, 10) });
            (0..LOSSES_BEFORE_REST).for_each(|_| {
                throttle.review(&default(), &stats, 0, Duration::from_millis(millis))
            });
            assert_eq!(throttle.is_resting(), rests);
        }
    }

    #[test]
    fn frames_over_the_budget_raise_the_least_size_and_others_lower_it() {
        let mut throttle = Throttle::default();
        work(&mut throttle, frame(2000, 9999), 0);
        assert_eq!(throttle.min_size, ALWAYS_LARGE_ENOUGH);
        work(&mut throttle, frame(500, 9999), 0);
        assert!(throttle.min_size <= AutomaticOccluders::default().min_size);
    }
}
